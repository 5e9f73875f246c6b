/* A map from handles to pointers. All zero is an empty one. The caller does the locking. */
#pragma once
#include <stddef.h>
#include <stdint.h>

struct map_entry {
    uint64_t key;
    void *value;
};

struct map {
    struct map_entry *entries;
    size_t capacity, count;
};

void *map_get(const struct map *map, uint64_t key);
/* Both return the value that the key had, or null. */
void *map_put(struct map *map, uint64_t key, void *value);
void *map_remove(struct map *map, uint64_t key);
/* Empties the map, and passes each value to release unless that is null. */
void map_clear(struct map *map, void (*release)(void *));

#define EACH_ENTRY(entry, map)                                                                                         \
    for (struct map_entry *entry = (map).entries; entry && entry < (map).entries + (map).capacity; entry++)            \
        if (entry->key)
