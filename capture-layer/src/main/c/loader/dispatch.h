/* What the layer keeps for each instance and device: the next layer's functions, and the objects that it follows. */
#pragma once
#include <pthread.h>

#include "api.h"
#include "containers/heap.h"
#include "containers/map.h"

#define LAYER_NAME "VK_LAYER_VKREEL_capture"

typedef PFN_vkVoidFunction get_proc_address(uint64_t handle, const char *name);

struct dispatch {
    uint64_t handle;
    /* By command id, as the next layer gave them. */
    PFN_vkVoidFunction next[COMMAND_IDS];
    /* For the layer's own calls: by the id of a command's first spelling, whichever spelling is there. */
    PFN_vkVoidFunction any[COMMAND_IDS];
    get_proc_address *get_next, *get_next_of_physical_device;
    /* Guards all below. It is never held across a call that waits. */
    pthread_mutex_t lock;

    /* An instance has these. */
    bool has_properties2;
    struct map physical_devices;

    /* A device has these. */
    struct dispatch *instance;
    VkPhysicalDevice physical_device;
    VkResult (*set_loader_data)(VkDevice device, void *object);
    VkPhysicalDeviceMemoryProperties memory_properties;
    bool is_cpu, advanced_blending;
    struct map render_passes, templates, memories, buffers, images, buffer_views, command_buffers;
    struct map timeline_semaphores, queue_families, swapchains;
    LIST(struct memory *) mapped;
    /* Submissions that are not known to be complete, oldest first, and how many there have ever been. */
    LIST(struct submission *) pending;
    uint64_t submissions;
    /* The event that the last poll found reset, and the number of submissions then. */
    VkEvent reset_event;
    uint64_t reset_event_seen_at;
};

/* Of any dispatchable handle. */
struct dispatch *dispatch_of(uint64_t handle);
struct dispatch *dispatch_create(uint64_t handle);
void dispatch_destroy(struct dispatch *d);

#define NEXT(d, command) ((PFN_##command)(d)->any[ID_##command])

static inline void unlock_on_leaving(pthread_mutex_t **lock) { pthread_mutex_unlock(*lock); }

/* Holds the lock to the end of the block. */
#define LOCK(d)                                                                                                        \
    __attribute__((cleanup(unlock_on_leaving))) pthread_mutex_t *held_lock = &(d)->lock;                               \
    pthread_mutex_lock(held_lock)
