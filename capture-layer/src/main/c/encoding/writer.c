#include "encoding/writer.h"

#include <string.h>

enum { LONGEST_NUMBER = 10 };

static __attribute__((noinline)) void grow(struct writer *w, size_t more) {
    size_t used = (size_t)(w->at - w->start), capacity = used + more + used / 2 + 4096;
    w->start = reallocate(w->start, capacity);
    w->at = w->start + used;
    w->end = w->start + capacity;
}

static inline void reserve(struct writer *w, size_t more) {
    if ((size_t)(w->end - w->at) < more) grow(w, more);
}

static inline void put_raw(struct writer *w, const void *data, size_t size) {
    if (size == 0) return;
    reserve(w, size);
    memcpy(w->at, data, size);
    w->at += size;
}

/* Handles are pointers of six or seven groups, which are spread into bytes all at once. */
static inline uint8_t *put_groups(uint8_t *at, uint64_t value) {
    unsigned last = (63u - (unsigned)__builtin_clzll(value)) / 7;
    value = (value & 0xfffffff) | (value & 0xfffffff0000000) << 4;
    value = (value & 0x00003fff00003fff) | (value & 0x0fffc0000fffc000) << 2;
    value = (value & 0x007f007f007f007f) | (value & 0x3f803f803f803f80) << 1;
    value |= 0x8080808080808080 & ((UINT64_C(1) << 8 * last) - 1);
    memcpy(at, &value, sizeof value);
    return at + last + 1;
}

static __attribute__((noinline)) void put_any_number(struct writer *w, uint64_t value) {
    reserve(w, LONGEST_NUMBER);
    uint8_t *at = w->at;
    for (; value > 0x7f; value >>= 7) *at++ = (uint8_t)(value | 0x80);
    *at = (uint8_t)value;
    w->at = at + 1;
}

void put_number(struct writer *w, uint64_t value) {
    if (w->end - w->at < LONGEST_NUMBER || value >> 56) put_any_number(w, value);
    else if (value <= 0x7f) *w->at++ = (uint8_t)value;
    else w->at = put_groups(w->at, value);
}

void put_fixed32(struct writer *w, uint32_t value) { put_raw(w, &value, sizeof value); }

void put_float(struct writer *w, float value) { put_raw(w, &value, sizeof value); }

void put_bytes(struct writer *w, const void *data, size_t size) {
    put_number(w, size << 1);
    put_raw(w, data, size);
}

void put_characters(struct writer *w, const char *text, size_t capacity) {
    size_t length = strnlen(text, capacity);
    put_number(w, length + 1);
    put_raw(w, text, length);
}

void put_text(struct writer *w, const char *text) {
    if (text) put_characters(w, text, strlen(text));
    else put_number(w, 0);
}

const void *find_link(const void *chain, VkStructureType type) {
    const struct link *link = chain;
    while (link && link->sType != type) link = link->pNext;
    return link;
}

void put_chain(struct writer *w, const void *chain) {
    for (const struct link *link = chain; link; link = link->pNext) {
        /* The loader's own structs are not the program's, and a type of 0 would read as the end. */
        if (link->sType == VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO ||
            link->sType == VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO || link->sType == 0)
            continue;
        put_number(w, link->sType);
        put_fixed32(w, 0);
        members_encoder *put_members = encoder_of(link->sType);
        if (!put_members) {
            w->unknown = link->sType;
            continue;
        }
        ptrdiff_t first = w->at - w->start;
        put_members(w, link);
        uint32_t length_and_one = (uint32_t)(w->at - w->start - first) + 1;
        memcpy(w->start + first - sizeof length_and_one, &length_and_one, sizeof length_and_one);
    }
    put_number(w, 0);
}
