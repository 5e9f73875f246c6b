#include "containers/heap.h"

#include <stdio.h>

static void *checked(void *memory) {
    if (!memory) {
        fputs("vkreel: the capture layer is out of memory\n", stderr);
        abort();
    }
    return memory;
}

void *allocate_zeroed(size_t count, size_t size) { return checked(calloc(count ? count : 1, size)); }

void *reallocate(void *old, size_t size) { return checked(realloc(old, size)); }
