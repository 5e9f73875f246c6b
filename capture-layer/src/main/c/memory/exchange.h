/* Carries bytes between the program's copy of a memory and the driver's. The device's lock must be held. */
#pragma once
#include "memory/allocations.h"

/* Gives what the host wrote to the driver and to the trace. */
void send_host_writes(struct dispatch *d, struct memory *memory);
void send_all_host_writes(struct dispatch *d);
void send_flushed(struct dispatch *d, struct memory *memory, struct range range);
/* Replaces a range, in the driver and in the trace, with what the program takes it to hold. */
void resend(struct dispatch *d, struct memory *memory, struct range range);

/* Gives what the GPU wrote in a range to the program. Returns the smallest range that holds all changes. */
struct range fetch_gpu_writes(struct dispatch *d, struct memory *memory, struct range range);

void flush_driver(struct dispatch *d, const struct memory *memory);
void invalidate_driver(struct dispatch *d, const struct memory *memory);
