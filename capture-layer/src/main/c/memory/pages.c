#include "memory/pages.h"

#include <fcntl.h>
#include <linux/userfaultfd.h>
#include <pthread.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "transport/session.h"

/* Asynchronous write protection and PAGEMAP_SCAN came with Linux 6.7, which the installed headers may predate. */
enum {
    USER_MODE_ONLY = 1,
    PROTECT_UNPOPULATED = 1 << 13,
    PROTECT_ASYNCHRONOUSLY = 1 << 15,
    SCAN_PROTECTS_AGAIN = 1 << 0,
    SCAN_REQUIRES_PROTECTION = 1 << 1,
    PAGE_WAS_WRITTEN = 1 << 1,
    POPULATE_WITH_ZERO_PAGE = 22,
};

struct scan {
    uint64_t size, flags, start, end, walk_end, regions, region_count, max_pages;
    uint64_t category_inverted, category_mask, category_anyof_mask, return_mask;
};

struct region {
    uint64_t start, end, categories;
};

#define SCAN_PAGEMAP _IOWR('f', 16, struct scan)
#define PRESENT_OR_SWAPPED (UINT64_C(3) << 62)

static pthread_once_t once = PTHREAD_ONCE_INIT;
/* A program may close these and reuse their numbers. Our requests then fail, and memory is compared instead. */
static int faults = -1, pagemap = -1;

size_t page_size(void) { return (size_t)getpagesize(); }

static int open_pagemap(void) { return beyond_standard_streams(open("/proc/self/pagemap", O_RDONLY | O_CLOEXEC)); }

static void open_descriptors(void) {
    const char *way = setting("VKREEL_MEMORY");
    if (way && strcmp(way, "compare") == 0) return;
    if (way && strcmp(way, "pages") != 0) reject_setting("VKREEL_MEMORY", "pages or compare");
    faults = beyond_standard_streams((int)syscall(SYS_userfaultfd, O_CLOEXEC | USER_MODE_ONLY));
    if (faults < 0) return;
    struct uffdio_api api = {.api = UFFD_API, .features = PROTECT_UNPOPULATED | PROTECT_ASYNCHRONOUSLY};
    if (ioctl(faults, UFFDIO_API, &api) == 0) pagemap = open_pagemap();
    if (pagemap < 0) close(faults);
}

void pages_forget(void) {
    once = (pthread_once_t)PTHREAD_ONCE_INIT;
    faults = pagemap = -1;
}

bool pages_watch(void *start, size_t size) {
    pthread_once(&once, open_descriptors);
    struct uffdio_register registration = {.range = {(uintptr_t)start, size}, .mode = UFFDIO_REGISTER_MODE_WP};
    struct uffdio_writeprotect protection = {.range = registration.range, .mode = UFFDIO_WRITEPROTECT_MODE_WP};
    return pagemap >= 0 && ioctl(faults, UFFDIO_REGISTER, &registration) == 0 &&
           ioctl(faults, UFFDIO_WRITEPROTECT, &protection) == 0;
}

/* A scan that meets used and unused pages at random mispredicts its branches, and takes three times as long. */
void pages_even_out(void *start, size_t size) { madvise(start, size, POPULATE_WITH_ZERO_PAGE); }

void pages_unwatch(void *start, size_t size) {
    ioctl(faults, UFFDIO_UNREGISTER, &(struct uffdio_range){(uintptr_t)start, size});
}

bool pages_written(const uint8_t *base, struct range watched, range_set *written) {
    struct region regions[128];
    struct scan scan = {
        .size = sizeof scan,
        .flags = SCAN_PROTECTS_AGAIN | SCAN_REQUIRES_PROTECTION,
        .start = (uintptr_t)base + watched.start,
        .end = (uintptr_t)base + watched.end,
        .regions = (uintptr_t)regions,
        .region_count = sizeof regions / sizeof *regions,
        .category_mask = PAGE_WAS_WRITTEN,
        .return_mask = PAGE_WAS_WRITTEN,
    };
    for (; scan.start < scan.end; scan.start = scan.walk_end) {
        int found = ioctl(pagemap, SCAN_PAGEMAP, &scan);
        if (found < 0) return false;
        for (int i = 0; i < found; i++)
            range_set_add(written,
                          (struct range){regions[i].start - (uintptr_t)base, regions[i].end - (uintptr_t)base});
    }
    return true;
}

void pages_touched(const uint8_t *base, size_t size, range_set *touched) {
    enum { WORTH_ASKING = 256 << 10, BATCH = 1024 };
    uint64_t entries[BATCH], page = page_size(), address = (uintptr_t)base, known = 0;
    int file = size >= WORTH_ASKING ? open_pagemap() : -1;
    while (file >= 0 && known < size) {
        uint64_t first = (address + known) / page, count = smaller(BATCH, divide_up(address + size, page) - first);
        size_t bytes = count * sizeof *entries;
        if (pread(file, entries, bytes, (off_t)(first * sizeof *entries)) != (ssize_t)bytes) break;
        for (uint64_t i = 0; i < count; i++) {
            uint64_t end = smaller(size, (first + i + 1) * page - address);
            if (entries[i] & PRESENT_OR_SWAPPED) range_set_add(touched, (struct range){known, end});
            known = end;
        }
    }
    range_set_add(touched, (struct range){known, size});
    if (file >= 0) close(file);
}

/* For `vkreel doctor`: whether the kernel reports a write to a watched page. */
__attribute__((visibility("default"))) bool vkreel_kernel_reports_writes(void) {
    uint8_t *page = mmap(NULL, page_size(), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (page == MAP_FAILED) return false;
    range_set written = {0};
    if (pages_watch(page, page_size())) {
        *(volatile uint8_t *)page = 1;
        pages_written(page, (struct range){0, page_size()}, &written);
    }
    munmap(page, page_size());
    free(written.items);
    return written.count > 0;
}
