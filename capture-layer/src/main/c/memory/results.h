/*
 * What the GPU has written: the program gets the bytes, and the trace a checksum, at points where a replay must have
 * the same. The device's lock must be held.
 */
#pragma once
#include "memory/submissions.h"

void fetch_transfers(struct dispatch *d, const struct submission *submission);
/* For a submission that is proven complete, and no longer among the pending. */
void record_transfers(struct dispatch *d, const struct submission *submission);
/* Brings a mapped memory up to date, and records the results in it that no pending work can change. */
void show_results(struct dispatch *d, struct memory *memory);
