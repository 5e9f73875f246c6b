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
#include <sys/prctl.h>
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

/*
 * The next two functions share the program's memory until the exec. So they make bare system calls: the program may
 * have wrapped libc's functions, as a sanitizer does, and a wrapper would take the child's doings for the program's.
 */
#define IN_CHILD __attribute__((no_sanitize("address", "thread", "undefined")))

/* glibc's other name for clone, which nothing wraps. */
extern int __clone(int (*run)(void *), void *stack, int flags, void *argument, ...);

IN_CHILD static int become_recorder(void *argument) {
    struct launch *launch = argument;
    /* None of the program's variables: they are the program's business, and some would change a JVM. */
    static char *const environment[] = {"LC_ALL=C.UTF-8", "MALLOC_ARENA_MAX=2", NULL};
    /* As the kernel lays them out, zeros are the default action and the empty set of signals. */
    static const uint64_t zeros[4];
    syscall(SYS_setsid);
    long memory = syscall(SYS_fcntl, launch->memory, F_DUPFD, FIRST_UNUSED_DESCRIPTOR);
    long file = syscall(SYS_fcntl, launch->file, F_DUPFD, FIRST_UNUSED_DESCRIPTOR);
    /* It is moved up like the others, as it may get one of the numbers that are about to be taken. */
    long opened = syscall(SYS_openat, AT_FDCWD, "/dev/null", O_WRONLY | O_CLOEXEC);
    long nowhere = syscall(SYS_fcntl, opened, F_DUPFD, FIRST_UNUSED_DESCRIPTOR);
    syscall(SYS_dup3, nowhere, STDOUT_FILENO, 0);
    if (syscall(SYS_fcntl, STDERR_FILENO, F_GETFD) != 0) syscall(SYS_dup3, nowhere, STDERR_FILENO, 0);
    syscall(SYS_dup3, memory, MEMORY_DESCRIPTOR, 0);
    syscall(SYS_dup3, file, FILE_DESCRIPTOR, 0);
    if (syscall(SYS_close_range, FIRST_UNUSED_DESCRIPTOR, UINT_MAX, 0) != 0)
        for (int descriptor = FIRST_UNUSED_DESCRIPTOR; descriptor < 4096; descriptor++) syscall(SYS_close, descriptor);
    for (int number = 1; number < NSIG; number++) syscall(SYS_rt_sigaction, number, zeros, NULL, sizeof *zeros);
    syscall(SYS_rt_sigprocmask, SIG_SETMASK, zeros, NULL, sizeof *zeros);
    if (syscall(SYS_chdir, layer_folder) == 0) syscall(SYS_execve, "./java", launch->arguments, environment);
    launch->error = errno;
    return EXIT_FAILURE;
}

IN_CHILD static int detach(void *argument) {
    struct launch *launch = argument;
    launch->recorder = __clone(become_recorder, launch->stack + STACK_BYTES, CLONE_VM | CLONE_VFORK | SIGCHLD, launch);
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
    /* A program that adopts orphans would get the recorder as a child, and might wait for it. */
    int adopts = 0;
    prctl(PR_GET_CHILD_SUBREAPER, &adopts);
    if (adopts) prctl(PR_SET_CHILD_SUBREAPER, 0);
    /* With no exit signal, the go-between raises no SIGCHLD and is invisible to the program's wait calls. */
    pid_t go_between = __clone(detach, launch.stack + 2 * STACK_BYTES, CLONE_VM | CLONE_VFORK, &launch);
    if (go_between < 0) launch.error = errno;
    else waitpid(go_between, NULL, (int)__WCLONE);
    if (adopts) prctl(PR_SET_CHILD_SUBREAPER, 1);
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
