/* Packs values as the Java Encoder does, but with the driver's handles in place of ids. */
#pragma once
#include "api.h"
#include "containers/heap.h"
#include "encoding/ignored.h"

struct writer {
    uint8_t *start, *at, *end;
    struct dispatch *dispatch;
    struct scope scope;
    /* The type of a chained struct in the message that the table does not know, or 0. */
    VkStructureType unknown;
};

/* How every struct of a pNext chain begins. */
struct link {
    VkStructureType sType;
    const struct link *pNext;
};

const void *find_link(const void *chain, VkStructureType type);

void put_number(struct writer *w, uint64_t value);
void put_fixed32(struct writer *w, uint32_t value);
void put_float(struct writer *w, float value);
void put_bytes(struct writer *w, const void *data, size_t size);
void put_text(struct writer *w, const char *text);
void put_characters(struct writer *w, const char *text, size_t capacity);
void put_chain(struct writer *w, const void *chain);

static inline size_t put_count(struct writer *w, size_t count) {
    put_number(w, count);
    return count;
}

static inline bool put_present(struct writer *w, const void *pointer) { return put_count(w, pointer != NULL); }

/* Generated. Null for a type that the table does not know. */
typedef void members_encoder(struct writer *w, const void *link);
members_encoder *encoder_of(VkStructureType type);
/* Generated. 0 for a type that the table does not know. */
size_t chained_size(VkStructureType type);
