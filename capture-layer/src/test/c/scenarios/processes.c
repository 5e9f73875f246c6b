/* What a process may do around its Vulkan calls, and the ways in which it may end. */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>

#include "gpu.h"

static void work(void) {
    open_device(NULL, NULL);
    copy_a_word(1);
}

SCENARIO(leaves_without_cleaning_up) { work(); }

SCENARIO(several_instances) {
    work();
    struct gpu first = gpu;
    gpu = (struct gpu){0};
    open_device(NULL, INFO(VkPhysicalDeviceFeatures2, PHYSICAL_DEVICE_FEATURES_2, .features.robustBufferAccess = true));
    copy_a_word(2);
    close_gpu();
    gpu = first;
    copy_a_word(3);
    close_gpu();
    work();
    close_gpu();
}

static volatile sig_atomic_t children_ended;

static void count_child(int number) { children_ended += number == SIGCHLD; }

static void run_in_child(void (*action)(void)) {
    pid_t child = fork();
    if (child == 0) {
        action();
        exit(0);
    }
    int status;
    EXPECT(waitpid(child, &status, 0) == child && status == 0);
}

static void do_nothing(void) {}

static void work_anew(void) {
    gpu = (struct gpu){0};
    work();
}

static void become_other_program(void) { execl("/proc/self/exe", "other", "leaves_without_cleaning_up", NULL); }

SCENARIO(has_children) {
    signal(SIGCHLD, count_child);
    work();
    close_gpu();
    EXPECT(children_ended == 0);
    run_in_child(do_nothing);
    run_in_child(work_anew);
    run_in_child(become_other_program);
    EXPECT(wait(NULL) < 0 && errno == ECHILD);
    work();
}

SCENARIO(runs_as_a_daemon) {
    EXPECT(prctl(PR_SET_CHILD_SUBREAPER, 1) == 0);
    close(STDIN_FILENO);
    work();
    new_buffer(1 << 20);
    EXPECT(open("/dev/null", O_RDONLY) == STDIN_FILENO);
    EXPECT(waitpid(-1, NULL, WNOHANG) < 0 && errno == ECHILD);
}

SCENARIO(closes_descriptors) {
    work();
    struct buffer buffer = new_buffer(1 << 20);
    EXPECT(chdir("/") == 0);
    for (int descriptor = 3; descriptor < 256; descriptor++) close(descriptor);
    for (int reused = 0; reused < 8; reused++) EXPECT(open("/dev/zero", O_RDWR) >= 0);
    buffer.words[5000] = 5;
    EXPECT(*read_buffer(buffer.handle, 20000, 4) == 5);
}

static bool works_in_destructor;

__attribute__((destructor)) static void last_words(void) {
    if (!works_in_destructor) return;
    copy_a_word(3);
    close_gpu();
}

static void at_exit(void) { copy_a_word(2); }

SCENARIO(calls_while_exiting) {
    atexit(at_exit);
    work();
    works_in_destructor = true;
}

SCENARIO(aborts) {
    prctl(PR_SET_DUMPABLE, 0);
    work();
    abort();
}

SCENARIO(is_killed) {
    work();
    raise(SIGKILL);
}

SCENARIO(becomes_other_program) {
    work();
    execlp("true", "true", NULL);
}

/* The layer does not follow these handles, so it is the driver that trips over them. */
SCENARIO(crashes_in_void_call) {
    prctl(PR_SET_DUMPABLE, 0);
    work();
    vkResetQueryPool(gpu.device, JUNK, 3, 4);
}

SCENARIO(crashes_in_submit) {
    prctl(PR_SET_DUMPABLE, 0);
    work();
    vkQueueSubmit(gpu.queue, 1, INFO(VkSubmitInfo, SUBMIT_INFO, .signalSemaphoreCount = 1, &(VkSemaphore){JUNK}),
                  VK_NULL_HANDLE);
}

SCENARIO(hangs_in_driver) {
    work();
    VkSemaphore never_signalled = new_timeline();
    alarm(1);
    await_value(never_signalled, 42);
}

/* The recorder is the process that was started with the trace's name, in which the test has put a unique folder. */
static pid_t find_recorder(void) {
    char wanted[4096], path[300], arguments[4096];
    int size =
        snprintf(wanted, sizeof wanted, "vkreel-recorder%c@recorder.options%c%s", 0, 0, getenv("VKREEL_OUTPUT")) + 1;
    pid_t recorder = 0;
    DIR *processes = opendir("/proc");
    for (struct dirent *entry; !recorder && (entry = readdir(processes));) {
        snprintf(path, sizeof path, "/proc/%s/cmdline", entry->d_name);
        int file = open(path, O_RDONLY);
        if (read(file, arguments, sizeof arguments) >= size && memcmp(arguments, wanted, (size_t)size) == 0)
            recorder = atoi(entry->d_name);
        close(file);
    }
    closedir(processes);
    EXPECT(recorder > 0);
    return recorder;
}

/* Sends more than the ring holds, so the recorder has written some of it when this returns. */
static void stream_noise(void) {
    enum { WORDS = 1 << 20 };
    struct buffer buffer = new_buffer(4 * WORDS);
    for (uint32_t round = 0, noise = 1; round < 6; round++) {
        for (uint32_t i = 0; i < WORDS; i++) buffer.words[i] = noise = noise * 1664525 + 1013904223;
        EXPECT(*read_buffer(buffer.handle, 4 * WORDS - 4, 4) == noise);
    }
}

SCENARIO(loses_recorder) {
    work();
    stream_noise();
    kill(find_recorder(), SIGKILL);
    stream_noise();
}

/* A limit on the size of the recorder's files fails its writes as a full disk would. */
SCENARIO(fills_disk) {
    work();
    EXPECT(prlimit(find_recorder(), RLIMIT_FSIZE, &(struct rlimit){2 << 20, 2 << 20}, NULL) == 0);
    stream_noise();
}
