/*
 * Which bytes of host-visible memory the GPU may write. Transfers are known exactly, by command buffer. A buffer that a
 * shader can reach for writing, and a linear image that is not read-only, may be written by any submission.
 */
#pragma once
#include "memory/resources.h"

struct gpu_write {
    VkBuffer buffer;
    uint64_t buffer_serial;
    VkDeviceMemory memory;
    struct range place;
    /* Has rows if it copies an image. */
    struct texels picture;
};

typedef LIST(struct gpu_write) gpu_write_list;

/* Appends the transfers of a command buffer. The device's lock must be held. */
void append_gpu_writes(struct dispatch *d, VkCommandBuffer handle, gpu_write_list *writes);
bool is_secondary(struct dispatch *d, VkCommandBuffer handle);
void forget_command_buffers(struct dispatch *d);
