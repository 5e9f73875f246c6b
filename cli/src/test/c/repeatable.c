/*
 * Preloaded into a program that animates by the clock or by chance, so that it draws the same frames in every run. Only
 * the executable's own calls are answered here: drivers, layers and toolkits keep the real clock.
 */
#include <dlfcn.h>
#include <link.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/time.h>
#include <time.h>

#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))
#define FROM_PROGRAM() is_in_program((uintptr_t)__builtin_return_address(0))

enum { START_SECONDS = 1000, MICROSECONDS_PER_CALL = 4000 };

/* The first object is the executable. */
static int holds(struct dl_phdr_info *object, size_t size, void *address) {
    (void)size;
    for (int i = 0; i < object->dlpi_phnum; i++) {
        const ElfW(Phdr) *part = &object->dlpi_phdr[i];
        if (part->p_type == PT_LOAD && *(uintptr_t *)address - object->dlpi_addr - part->p_vaddr < part->p_memsz)
            return 1;
    }
    return -1;
}

static bool is_in_program(uintptr_t address) { return dl_iterate_phdr(holds, &address) == 1; }

static struct timeval tick(void) {
    static atomic_long calls;
    long passed = ++calls * MICROSECONDS_PER_CALL;
    return (struct timeval){START_SECONDS + passed / 1000000, passed % 1000000};
}

static __typeof__(&clock_gettime) real_clock_gettime;
static __typeof__(&gettimeofday) real_gettimeofday;

/* Looking up takes the dynamic linker's lock, which a thread that reads the clock must not wait for. */
__attribute__((constructor)) static void find_clocks(void) {
    real_clock_gettime = REAL(clock_gettime);
    real_gettimeofday = REAL(gettimeofday);
}

int clock_gettime(clockid_t clock, struct timespec *now) {
    if (!real_clock_gettime) find_clocks();
    if (!FROM_PROGRAM()) return real_clock_gettime(clock, now);
    struct timeval ticked = tick();
    TIMEVAL_TO_TIMESPEC(&ticked, now);
    return 0;
}

int gettimeofday(struct timeval *restrict now, void *restrict zone) {
    if (!real_gettimeofday) find_clocks();
    if (!FROM_PROGRAM()) return real_gettimeofday(now, zone);
    *now = tick();
    return 0;
}

/* A seed. */
time_t time(time_t *also) {
    struct timespec now = {START_SECONDS, 0};
    if (!real_clock_gettime) find_clocks();
    if (!FROM_PROGRAM()) real_clock_gettime(CLOCK_REALTIME, &now);
    if (also) *also = now.tv_sec;
    return now.tv_sec;
}

/* QRandomGenerator::_fillRange of Qt 5. */
void _ZN16QRandomGenerator10_fillRangeEPvS0_(void *generator, uint32_t *word, uint32_t *end) {
    static _Atomic uint32_t state;
    if (!FROM_PROGRAM()) {
        REAL(_ZN16QRandomGenerator10_fillRangeEPvS0_)(generator, word, end);
        return;
    }
    for (; word < end; word++) *word = state = state * 1664525 + 1013904223;
}
