#include "containers/ranges.h"

#include <string.h>

static size_t first_ending_after(const range_set *set, uint64_t offset) {
    size_t low = 0, high = set->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (set->items[middle].end > offset) high = middle;
        else low = middle + 1;
    }
    return low;
}

/* Puts one range, unless it is empty, in place of those from first up to last. */
static void splice(range_set *set, size_t first, size_t last, struct range range) {
    size_t added = !is_empty(range), following = set->count - last;
    APPEND(*set, range);
    memmove(set->items + first + added, set->items + last, following * sizeof range);
    if (added) set->items[first] = range;
    set->count = first + added + following;
}

void range_set_add(range_set *set, struct range range) {
    if (is_empty(range)) return;
    size_t first = range.start ? first_ending_after(set, range.start - 1) : 0, last = first;
    while (last < set->count && set->items[last].start <= range.end) range = hull(range, set->items[last++]);
    splice(set, first, last, range);
}

void range_set_remove(range_set *set, struct range range) {
    size_t first = first_ending_after(set, range.start), last = first;
    while (last < set->count && set->items[last].start < range.end) last++;
    if (is_empty(range) || first == last) return;
    struct range before = {set->items[first].start, range.start}, after = {range.end, set->items[last - 1].end};
    splice(set, first, last, after);
    splice(set, first, first, before);
}

struct range range_set_first(const range_set *set, struct range range) {
    size_t first = first_ending_after(set, range.start);
    return first < set->count ? intersection(set->items[first], range) : (struct range){0, 0};
}
