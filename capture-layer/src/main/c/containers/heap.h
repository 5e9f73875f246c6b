/* Allocation, and arrays that grow. Running out of memory for these small things ends the program. */
#pragma once
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

void *allocate_zeroed(size_t count, size_t size);
void *reallocate(void *old, size_t size);

#define NEW(type) ((type *)allocate_zeroed(1, sizeof(type)))

#define LIST(type)                                                                                                     \
    struct {                                                                                                           \
        type *items;                                                                                                   \
        size_t count, capacity;                                                                                        \
    }

#define APPEND(list, ...)                                                                                              \
    do {                                                                                                               \
        if ((list).count == (list).capacity) {                                                                         \
            (list).capacity = (list).capacity * 2 + 4;                                                                 \
            (list).items = reallocate((list).items, (list).capacity * sizeof *(list).items);                           \
        }                                                                                                              \
        (list).items[(list).count++] = (__VA_ARGS__);                                                                  \
    } while (0)

#define EACH(item, list) for (__auto_type item = (list).items; item && item < (list).items + (list).count; item++)

/* Takes a value out of a list whose order does not matter. */
#define DISCARD(list, value)                                                                                           \
    for (size_t at_ = (list).count; at_-- > 0;)                                                                        \
        if ((list).items[at_] == (value)) {                                                                            \
            (list).items[at_] = (list).items[--(list).count];                                                          \
            break;                                                                                                     \
        }

static inline uint64_t smaller(uint64_t a, uint64_t b) { return a < b ? a : b; }
static inline uint64_t larger(uint64_t a, uint64_t b) { return a > b ? a : b; }
static inline uint64_t divide_up(uint64_t value, uint64_t divisor) { return (value + divisor - 1) / divisor; }
