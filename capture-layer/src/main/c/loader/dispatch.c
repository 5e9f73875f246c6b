#include "loader/dispatch.h"

#include <stdatomic.h>

/* Every call searches this list, so it takes no lock: entries are never freed, only used again. */
struct entry {
    void *_Atomic key;
    struct dispatch *dispatch;
    struct entry *next;
};

static struct entry *_Atomic entries;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

/* A dispatchable object starts with the loader's table, which is that of its instance or device. */
static void *key_of(uint64_t handle) { return *(void **)handle; }

static struct entry *find(const void *key) {
    struct entry *entry = entries;
    while (entry && entry->key != key) entry = entry->next;
    return entry;
}

struct dispatch *dispatch_of(uint64_t handle) {
    return find(key_of(handle))->dispatch;
}

struct dispatch *dispatch_create(uint64_t handle) {
    struct dispatch *d = NEW(struct dispatch);
    d->handle = handle;
    /* Recursive, for a signal handler or a debug callback that calls exit, and so the program's clean-up. */
    d->lock = (pthread_mutex_t)PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
    pthread_mutex_lock(&lock);
    /* The key is still there if a layer above failed after this one had succeeded. */
    struct entry *entry = find(key_of(handle));
    if (!entry) entry = find(NULL);
    if (!entry) {
        entry = NEW(struct entry);
        entry->next = entries;
        entries = entry;
    }
    entry->dispatch = d;
    entry->key = key_of(handle);
    pthread_mutex_unlock(&lock);
    return d;
}

void dispatch_destroy(struct dispatch *d) {
    pthread_mutex_lock(&lock);
    for (struct entry *entry = entries; entry; entry = entry->next)
        if (entry->dispatch == d) entry->key = NULL;
    pthread_mutex_unlock(&lock);
    free(d);
}
