/* Ranges of bytes, and sets of them. */
#pragma once
#include <stdbool.h>

#include "containers/heap.h"

struct range {
    uint64_t start, end;
};

static inline bool is_empty(struct range range) { return range.start >= range.end; }

static inline struct range intersection(struct range a, struct range b) {
    return (struct range){larger(a.start, b.start), smaller(a.end, b.end)};
}

static inline bool overlap(struct range a, struct range b) { return !is_empty(intersection(a, b)); }

static inline struct range hull(struct range a, struct range b) {
    return is_empty(a) ? b : is_empty(b) ? a : (struct range){smaller(a.start, b.start), larger(a.end, b.end)};
}

/* The size may be VK_WHOLE_SIZE. */
static inline struct range range_within(uint64_t limit, uint64_t offset, uint64_t size) {
    return offset < limit ? (struct range){offset, offset + smaller(size, limit - offset)} : (struct range){0, 0};
}

/* In order, and apart from each other. All zero is an empty set. */
typedef LIST(struct range) range_set;

void range_set_add(range_set *set, struct range range);
void range_set_remove(range_set *set, struct range range);
/* The first part of the range that is in the set; empty when there is none. */
struct range range_set_first(const range_set *set, struct range range);
