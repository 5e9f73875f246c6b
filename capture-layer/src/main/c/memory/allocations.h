/*
 * Host-visible memory, which exists three times. The program writes and reads a mapping of its own, the GPU uses the
 * driver's, and a baseline holds what both last agreed on. So a byte that differs from the baseline tells who wrote it.
 */
#pragma once
#include "containers/ranges.h"
#include "loader/dispatch.h"

struct memory {
    VkDeviceMemory handle;
    uint64_t size;
    uint8_t *driver;
    /* Null until the program first maps it. */
    uint8_t *program, *baseline;
    /* On a CPU driver the baseline is the driver's memory itself, and this lies unused, until the GPU may write. */
    uint8_t *own_baseline;
    bool gpu_may_write;
    bool coherent, mapped, program_is_watched;
    /* How many separate runs of written pages the scans have found. */
    uint64_t runs_written;
    /* The program's copy is its own memory, which it asked to import. The driver imported ours. */
    bool imported;
    /* It is exportable or came from a file descriptor, so its pages may be mapped elsewhere too. */
    bool shared;

    /* Bytes that the GPU is known to have written at some time, and bytes that any submission may write. */
    range_set gpu_written, gpu_writable;
    /* The writable bytes that no resource here accounts for: those of sparse buffers, or of other processes. */
    range_set unowned;
    /* Bytes that the GPU may have written while the memory was not mapped. */
    range_set unseen;
    /* The number of submissions when writable bytes were last fetched with none pending. */
    uint64_t settled;
    /* Bytes that an image in the driver's own layout has lain on. */
    range_set opaque;
    /* On a CPU driver, the pages of its mapping that the kernel watches, and what may have changed in them. */
    struct range driver_watched;
    range_set driver_changed;
    bool driver_watch_tried;

    /* All that is bound to it, and those of them that any submission may write or that have a result to record. */
    LIST(struct resource *) resources, results;
};

static inline struct range all_of(const struct memory *memory) { return (struct range){0, memory->size}; }

/* Must come before anything but the host can write the driver's memory. */
void expect_gpu_writes(struct memory *memory);

static inline void let_anyone_write(struct memory *memory, struct range range) {
    expect_gpu_writes(memory);
    range_set_add(&memory->gpu_writable, range);
    range_set_add(&memory->unowned, range);
}

void forget_memories(struct dispatch *d);
