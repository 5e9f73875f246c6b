/* Asks the kernel which pages were written, with no signal handler. */
#pragma once
#include "containers/ranges.h"

size_t page_size(void);

/* Starts to watch whole pages. False where the kernel or the mapping refuses, or the user forbids it. */
bool pages_watch(void *start, size_t size);
/* Speeds up the scans of a watched private mapping that is written here and there. It takes no memory. */
void pages_even_out(void *start, size_t size);
void pages_unwatch(void *start, size_t size);
/* Adds the pages written since the last call, as offsets from base. False if they are no longer watched. */
bool pages_written(const uint8_t *base, struct range watched, range_set *written);
/* Adds the parts of anonymous memory that were ever touched; all of it, if the kernel does not tell. */
void pages_touched(const uint8_t *base, size_t size, range_set *touched);
/* For the child of a fork, whose descriptors speak of the parent's pages. */
void pages_forget(void);
