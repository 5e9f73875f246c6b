#include "transport/messages.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "transport/ring.h"

/* A buffer that one large message has grown is given back. */
enum { KEPT_BYTES = 2 << 20 };

struct thread {
    struct writer writer;
    uint32_t number;
    bool numbered, cleans_up;
};

static __thread struct thread this_thread;
static _Atomic uint32_t threads;
static pthread_key_t cleanup;

static void release_buffer(struct writer *w) {
    free(w->start);
    w->start = w->at = w->end = NULL;
}

static void thread_ends(void *ending) {
    struct thread *thread = ending;
    release_buffer(&thread->writer);
    thread->cleans_up = false;
}

__attribute__((constructor)) static void create_cleanup(void) { pthread_key_create(&cleanup, thread_ends); }

static __attribute__((noinline)) void meet(struct thread *thread) {
    if (!thread->numbered) thread->number = threads++;
    thread->numbered = thread->cleans_up = true;
    pthread_setspecific(cleanup, thread);
}

static struct thread *owner(struct writer *w) { return (struct thread *)w; }

/* The length is filled in at the end. A buffer always has room for it and the kind. */
static void restart(struct writer *w, enum message kind) {
    if (!w->start) put_fixed32(w, 0);
    w->at = w->start + sizeof(uint32_t);
    *w->at++ = (uint8_t)kind;
}

struct writer *begin_message(enum message kind) {
    struct thread *thread = &this_thread;
    if (!thread->cleans_up) meet(thread);
    restart(&thread->writer, kind);
    return &thread->writer;
}

static size_t seal(struct writer *w) {
    size_t size = (size_t)(w->at - w->start);
    uint32_t length = (uint32_t)smaller(size - sizeof length, UINT32_MAX);
    memcpy(w->start, &length, sizeof length);
    return size;
}

static __attribute__((noinline)) void report_unknown(struct writer *w) {
    VkStructureType type = w->unknown;
    w->unknown = 0;
    publish_note("the program chained a struct of type %u, which vkreel does not record; the driver got it, but the "
                 "trace lacks its members",
                 type);
}

void publish(struct writer *w) {
    size_t size = seal(w);
    ring_write(w->start, size);
    if (size > KEPT_BYTES) release_buffer(w);
    if (w->unknown) report_unknown(w);
}

char *publish_question(struct writer *w) { return ring_ask(w->start, seal(w)); }

void publish_last(struct writer *w) { ring_close(w->start, seal(w)); }

struct writer *begin_call(struct dispatch *d, enum message kind, uint32_t command) {
    struct writer *w = begin_message(kind);
    w->dispatch = d;
    w->scope = (struct scope){0};
    put_number(w, owner(w)->number);
    put_number(w, command);
    return w;
}

void enter_driver(struct writer *w) {
    publish(w);
    ring_set_in_driver(owner(w)->number, true);
}

void begin_outputs(struct writer *w) {
    restart(w, MESSAGE_OUTPUTS);
    put_number(w, owner(w)->number);
}

void leave_driver(struct writer *w) { ring_set_in_driver(owner(w)->number, false); }

void publish_note(const char *format, ...) {
    char text[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    struct writer *w = begin_message(MESSAGE_NOTE);
    put_text(w, text);
    publish(w);
}
