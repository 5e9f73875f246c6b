/* Work that was submitted, until a wait or a poll proves it complete. */
#pragma once
#include "memory/gpu_writes.h"

/* The value is 0 for a binary semaphore. */
struct semaphore_point {
    VkSemaphore semaphore;
    uint64_t value;
};

/* One batch. */
struct submission {
    VkQueue queue;
    VkFence fence;
    LIST(struct semaphore_point) waits, signals;
    gpu_write_list writes;
    bool has_commands, complete;
};

void forget_submissions(struct dispatch *d);
