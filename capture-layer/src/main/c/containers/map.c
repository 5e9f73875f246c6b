#include "containers/map.h"

#include "containers/heap.h"

static size_t home(const struct map *map, uint64_t key) {
    return (size_t)(key * 0x9E3779B97F4A7C15u >> 32) & (map->capacity - 1);
}

static struct map_entry *slot(const struct map *map, uint64_t key) {
    size_t at = home(map, key);
    while (map->entries[at].key && map->entries[at].key != key) at = (at + 1) & (map->capacity - 1);
    return &map->entries[at];
}

static void grow(struct map *map) {
    struct map old = *map;
    map->capacity = larger(16, old.capacity * 2);
    map->entries = allocate_zeroed(map->capacity, sizeof *map->entries);
    EACH_ENTRY(entry, old) *slot(map, entry->key) = *entry;
    free(old.entries);
}

void *map_get(const struct map *map, uint64_t key) { return map->count ? slot(map, key)->value : NULL; }

void *map_put(struct map *map, uint64_t key, void *value) {
    if (map->count * 2 >= map->capacity) grow(map);
    struct map_entry *entry = slot(map, key);
    void *old = entry->value;
    if (!entry->key) map->count++;
    *entry = (struct map_entry){key, value};
    return old;
}

void *map_remove(struct map *map, uint64_t key) {
    void *removed = map_get(map, key);
    if (!removed) return NULL;
    /* Close the gap, or the entries that probed past it would be lost. */
    size_t mask = map->capacity - 1, gap = (size_t)(slot(map, key) - map->entries);
    for (size_t next = (gap + 1) & mask; map->entries[next].key; next = (next + 1) & mask) {
        if (((next - home(map, map->entries[next].key)) & mask) >= ((next - gap) & mask)) {
            map->entries[gap] = map->entries[next];
            gap = next;
        }
    }
    map->entries[gap] = (struct map_entry){0};
    map->count--;
    return removed;
}

void map_clear(struct map *map, void (*release)(void *)) {
    if (release)
        EACH_ENTRY(entry, *map) release(entry->value);
    free(map->entries);
    *map = (struct map){0};
}
