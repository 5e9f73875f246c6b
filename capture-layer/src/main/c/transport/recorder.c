#include "transport/recorder.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "containers/heap.h"

enum { STACK_BYTES = 64 << 10, MEMORY_DESCRIPTOR = 0, FILE_DESCRIPTOR = 3, FIRST_UNUSED_DESCRIPTOR = 4 };

/* Holds `java`, a link to the runtime that the recorder was built for, and `recorder.options`. */
static char layer_folder[PATH_MAX];

/* Found on loading: the path may be relative, and the program may change its directory later. */
__attribute__((constructor)) static void find_layer_folder(void) {
    Dl_info library;
    if (dladdr(layer_folder, &library) && realpath(library.dli_fname, layer_folder)) *strrchr(layer_folder, '/') = '\0';
}

struct launch {
    int memory, file;
    char **arguments;
    char *stack;
    pid_t recorder;
    int error;
};

/* This and detach share the program's memory until the exec, so they make system calls and nothing else. */
static int become_recorder(void *argument) {
    struct launch *launch = argument;
    /* None of the program's variables: they are the program's business, and some would change a JVM. */
    char *environment[] = {"LC_ALL=C.UTF-8", NULL};
    setsid();
    int memory = fcntl(launch->memory, F_DUPFD, FIRST_UNUSED_DESCRIPTOR);
    int file = fcntl(launch->file, F_DUPFD, FIRST_UNUSED_DESCRIPTOR);
    int nowhere = open("/dev/null", O_WRONLY);
    dup2(nowhere, STDOUT_FILENO);
    if (fcntl(STDERR_FILENO, F_GETFD) != 0) dup2(nowhere, STDERR_FILENO);
    dup2(memory, MEMORY_DESCRIPTOR);
    dup2(file, FILE_DESCRIPTOR);
    if (syscall(SYS_close_range, FIRST_UNUSED_DESCRIPTOR, UINT_MAX, 0) != 0)
        for (int descriptor = FIRST_UNUSED_DESCRIPTOR; descriptor < 4096; descriptor++) close(descriptor);
    for (int number = 1; number < NSIG; number++) signal(number, SIG_DFL);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    if (chdir(layer_folder) == 0) execve("./java", launch->arguments, environment);
    launch->error = errno;
    return EXIT_FAILURE;
}

static int detach(void *argument) {
    struct launch *launch = argument;
    launch->recorder = clone(become_recorder, launch->stack + STACK_BYTES, CLONE_VM | CLONE_VFORK | SIGCHLD, launch);
    if (launch->recorder < 0) launch->error = errno;
    return EXIT_SUCCESS;
}

pid_t recorder_start(int memory, int file, const char *file_name) {
    char *arguments[] = {"vkreel-recorder", "@recorder.options", (char *)file_name, program_invocation_short_name,
                         NULL};
    struct launch launch = {memory, file, arguments, allocate_zeroed(2, STACK_BYTES), -1, 0};
    sigset_t all, programs;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &programs);
    /* With no exit signal, the go-between raises no SIGCHLD and is invisible to the program's wait calls. */
    pid_t go_between = clone(detach, launch.stack + 2 * STACK_BYTES, CLONE_VM | CLONE_VFORK, &launch);
    if (go_between < 0) launch.error = errno;
    else waitpid(go_between, NULL, (int)__WCLONE);
    pthread_sigmask(SIG_SETMASK, &programs, NULL);
    free(launch.stack);
    errno = launch.error;
    return launch.error ? -1 : launch.recorder;
}

/* A dead process that nobody has reaped still answers to kill, so its state is read instead. */
bool recorder_is_alive(pid_t recorder) {
    char text[128];
    snprintf(text, sizeof text, "/proc/%d/stat", recorder);
    int file = open(text, O_RDONLY | O_CLOEXEC);
    if (file < 0) return kill(recorder, 0) == 0 || errno != ESRCH;
    ssize_t size = read(file, text, sizeof text - 1);
    close(file);
    if (size <= 0) return false;
    text[size] = '\0';
    const char *name_end = strrchr(text, ')');
    return name_end && name_end[2] != 'Z' && name_end[2] != 'X';
}
