#include "transport/ring.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

#include "containers/heap.h"
#include "transport/recorder.h"

enum { PREFETCHED = 512 };

/* It reports a second lock by its owner: a signal handler that calls exit must not hang the program. */
static pthread_mutex_t lock = PTHREAD_ERRORCHECK_MUTEX_INITIALIZER_NP;
static struct shared *shared;
static _Atomic bool recording;
static pid_t recorder;
static char *trace_name;
/* Our own copies, so that the recorder's cache line is read only when the ring seems full. */
static uint64_t written, room_until;

/*
 * The mapping keeps a lock on the memory alive with no descriptor that the program could close. The kernel drops both
 * when the process dies or runs another program, which is how the recorder learns of that.
 */
static struct shared *map_and_lock(int memory) {
    char path[40];
    snprintf(path, sizeof path, "/proc/self/fd/%d", memory);
    int own = open(path, O_RDWR | O_CLOEXEC);
    if (own < 0) return NULL;
    void *mapping = MAP_FAILED;
    if (fcntl(own, F_OFD_SETLK, &(struct flock){.l_type = F_WRLCK, .l_len = 1}) == 0)
        mapping = mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED, own, 0);
    close(own);
    if (mapping == MAP_FAILED) return NULL;
    madvise(mapping, sizeof *shared, MADV_DONTFORK);
    return mapping;
}

bool ring_open(int file, const char *file_name) {
    struct rlimit file_size;
    if (getrlimit(RLIMIT_FSIZE, &file_size) == 0 && file_size.rlim_cur < sizeof *shared) {
        errno = EFBIG; /* Growing the memory past the limit would raise a fatal signal. */
        return false;
    }
    int memory = memfd_create("vkreel-ring", MFD_CLOEXEC);
    if (memory < 0) return false;
    struct shared *mapping = ftruncate(memory, sizeof *shared) == 0 ? map_and_lock(memory) : NULL;
    recorder = mapping ? recorder_start(memory, file, file_name) : -1;
    int cause = errno;
    close(memory);
    if (recorder < 0) {
        if (mapping) munmap(mapping, sizeof *shared);
        errno = cause;
        return false;
    }
    trace_name = strdup(file_name);
    written = room_until = 0;
    shared = mapping;
    recording = true;
    return true;
}

bool ring_is_open(void) { return recording; }

/* Waits a moment. False when there is no recorder to wait for; one that gave up has said why. */
static bool await_recorder(void) {
    int programs_errno = errno;
    bool alive = recorder_is_alive(recorder);
    if (shared->recorder_state == RECORDER_DONE) {
        recording = false;
    } else if (!alive) {
        dprintf(STDERR_FILENO, "vkreel: the recorder has died, so %s ends early; the program runs on\n", trace_name);
        recording = false;
    } else {
        /* A thread must not be cancelled while it holds the lock. */
        int cancellation;
        pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancellation);
        nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
        pthread_setcancelstate(cancellation, NULL);
    }
    errno = programs_errno;
    return recording;
}

static void append(const uint8_t *bytes, size_t size) {
    while (size > 0 && recording) {
        if (written == room_until) {
            room_until = atomic_load_explicit(&shared->read, memory_order_acquire) + RING_BYTES;
            if (written == room_until) await_recorder();
            continue;
        }
        size_t at = written % RING_BYTES, part = smaller(size, smaller(room_until - written, RING_BYTES - at));
        /* The recorder's core has these lines, and the lock's release would wait for them. */
        __builtin_prefetch(shared->ring + (at + PREFETCHED) % RING_BYTES, 1);
        memcpy(shared->ring + at, bytes, part);
        bytes += part;
        size -= part;
        written += part;
        atomic_store_explicit(&shared->written, written, memory_order_release);
    }
}

void ring_write(const void *message, size_t size) {
    if (!recording || pthread_mutex_lock(&lock) != 0) return;
    append(message, size);
    pthread_mutex_unlock(&lock);
}

char *ring_ask(const void *message, size_t size) {
    if (!recording || pthread_mutex_lock(&lock) != 0) return NULL;
    shared->answered = false;
    append(message, size);
    while (recording && !shared->answered) await_recorder();
    char *answer = recording ? strndup(shared->answer, ANSWER_BYTES) : NULL;
    pthread_mutex_unlock(&lock);
    return answer;
}

void ring_close(const void *message, size_t size) {
    if (!recording || pthread_mutex_lock(&lock) != 0) return;
    append(message, size);
    while (recording) await_recorder();
    pthread_mutex_unlock(&lock);
}

void ring_forget(void) {
    lock = (pthread_mutex_t)PTHREAD_ERRORCHECK_MUTEX_INITIALIZER_NP;
    recording = false;
    shared = NULL;
}

void ring_set_in_driver(uint32_t thread, bool inside) {
    if (recording)
        atomic_store_explicit(&shared->in_driver[thread % THREAD_SLOTS].thread, inside ? thread + 1 : 0,
                              memory_order_relaxed);
}
