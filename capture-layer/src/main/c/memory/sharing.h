/*
 * Memory that a program exports and imports again by file descriptor. Work on one device may then read and write what
 * the program has mapped through another.
 */
#pragma once
#include "memory/allocations.h"

/* The caller of each holds no device's lock. */
void share_memories_of(struct dispatch *d, bool imports);
void stop_sharing(struct dispatch *d);
/* Brings every shared mapping and its driver up to date. It does nothing until a descriptor has been imported. */
void exchange_shared(void);
