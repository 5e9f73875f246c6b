#include "transport/session.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "frames/frames.h"
#include "memory/pages.h"
#include "transport/messages.h"
#include "transport/ring.h"

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static bool started;

const char *setting(const char *name) {
    const char *value = getenv(name);
    return value && *value ? value : NULL;
}

void reject_setting(const char *name, const char *expected) {
    dprintf(STDERR_FILENO, "vkreel: ignoring %s=%s; it takes %s\n", name, setting(name), expected);
}

int beyond_standard_streams(int descriptor) {
    if (descriptor < 0 || descriptor > STDERR_FILENO) return descriptor;
    int moved = fcntl(descriptor, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    close(descriptor);
    return moved;
}

/* Creates the file with the wanted name, or else with -2, -3 and so on before its ending. */
static int create_trace_file(const char *wanted, char name[PATH_MAX]) {
    const char *slash = strrchr(wanted, '/'), *base = slash ? slash + 1 : wanted, *ending = strrchr(base, '.');
    if (!ending || ending == base) ending = base + strlen(base);
    snprintf(name, PATH_MAX, "%s", wanted);
    for (int attempt = 2;; attempt++) {
        int file = open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (file >= 0 || errno != EEXIST) return beyond_standard_streams(file);
        if (snprintf(name, PATH_MAX, "%.*s-%d%s", (int)(ending - wanted), wanted, attempt, ending) >= PATH_MAX) {
            errno = ENAMETOOLONG;
            return -1;
        }
    }
}

static void start(void) {
    char fallback[PATH_MAX], name[PATH_MAX];
    snprintf(fallback, sizeof fallback, "%s.reel", program_invocation_short_name);
    const char *wanted = setting("VKREEL_OUTPUT");
    int file = create_trace_file(wanted ? wanted : fallback, name);
    if (file < 0) {
        dprintf(STDERR_FILENO, "vkreel: cannot write %s: %m; the program runs without capture\n", name);
        return;
    }
    /* The recorder inherits this lock, by which a reader knows to wait for it (WriterLock.java). */
    fcntl(file, F_OFD_SETLK, &(struct flock){.l_type = F_WRLCK, .l_start = 2, .l_len = 1});
    if (ring_open(file, name)) {
        if (!wanted || strcmp(wanted, name) != 0) dprintf(STDERR_FILENO, "vkreel: capturing to %s\n", name);
        frames_start();
    } else {
        dprintf(STDERR_FILENO, "vkreel: cannot start the recorder: %m; the program runs without capture\n");
        unlink(name);
    }
    close(file);
}

void before_vkCreateInstance(struct dispatch *d, const vkCreateInstance_call *call) {
    (void)d, (void)call;
    pthread_mutex_lock(&lock);
    if (!started && !setting("VKREEL_DISABLE")) start();
    started = true;
    pthread_mutex_unlock(&lock);
}

void session_end(const char *ending) {
    struct writer *w = begin_message(MESSAGE_END);
    put_text(w, ending);
    publish_last(w);
}

/* A child that makes an instance gets a trace of its own. */
static void forget_parent(void) {
    lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    started = false;
    ring_forget();
    pages_forget();
}

__attribute__((constructor)) static void watch_forks(void) { pthread_atfork(NULL, NULL, forget_parent); }

static void end_at_exit(int status, void *unused) {
    (void)status, (void)unused;
    session_end("EXITED");
}

/*
 * Exit handlers and the destructors of other libraries may still call Vulkan. A handler that is registered while
 * destructors run comes after them all. The library is linked so that it is never unloaded.
 */
__attribute__((destructor)) static void await_last_destructor(void) {
    if (on_exit(end_at_exit, NULL) != 0) end_at_exit(0, NULL);
}
