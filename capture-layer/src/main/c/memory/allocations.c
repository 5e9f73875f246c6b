#include "memory/allocations.h"

#include <string.h>
#include <sys/mman.h>

#include "encoding/writer.h"
#include "memory/exchange.h"
#include "memory/pages.h"
#include "memory/resources.h"
#include "memory/results.h"
#include "memory/sharing.h"
#include "transport/messages.h"

/* Up to here, comparing costs less than a page fault and a system call. */
enum { COMPARED_BYTES = 32 << 10 };

static uint8_t *map_zeros(uint64_t size) {
    void *start = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (start == MAP_FAILED) return NULL;
    madvise(start, size, MADV_NOHUGEPAGE);
    return start;
}

/* A write of what the baseline already holds is invisible, so a capture and its replay both start from zeros. */
static void clear(struct dispatch *d, struct memory *memory) {
    range_set used = {0};
    if (d->is_cpu) pages_touched(memory->driver, memory->size, &used);
    else range_set_add(&used, all_of(memory));
    EACH(range, used) memset(memory->driver + range->start, 0, range->end - range->start);
    free(used.items);
    flush_driver(d, memory);
}

void expect_gpu_writes(struct memory *memory) {
    memory->gpu_may_write = true;
    if (memory->baseline == memory->own_baseline) return;
    range_set used = {0};
    pages_touched(memory->driver, memory->size, &used);
    EACH(range, used)
        memcpy(memory->own_baseline + range->start, memory->driver + range->start, range->end - range->start);
    free(used.items);
    memory->baseline = memory->own_baseline;
}

static void release(void *value) {
    struct memory *memory = value;
    EACH(resource, memory->resources) (*resource)->memory = NULL;
    uint8_t *own = memory->imported ? memory->driver : memory->program;
    if (own) munmap(own, memory->size);
    if (memory->own_baseline) munmap(memory->own_baseline, memory->size);
    free(memory->gpu_written.items);
    free(memory->gpu_writable.items);
    free(memory->unowned.items);
    free(memory->unseen.items);
    free(memory->opaque.items);
    free(memory->driver_changed.items);
    free(memory->resources.items);
    free(memory->results.items);
    free(memory);
}

static void unwatch_driver(struct memory *memory) {
    struct range watched = memory->driver_watched;
    if (!is_empty(watched)) pages_unwatch(memory->driver + watched.start, watched.end - watched.start);
}

void forget_memories(struct dispatch *d) {
    stop_sharing(d);
    EACH_ENTRY(entry, d->memories) unwatch_driver(entry->value);
    map_clear(&d->memories, release);
    free(d->mapped.items);
}

static VkResult import_host_memory(const vkAllocateMemory_call *call, const VkImportMemoryHostPointerInfoEXT *import,
                                   struct memory *memory) {
    memory->imported = memory->mapped = memory->coherent = true;
    memory->program = import->pHostPointer;
    memory->driver = map_zeros(memory->size);
    memory->baseline = memory->own_baseline = map_zeros(memory->size);
    if (!memory->driver || !memory->baseline) return VK_ERROR_OUT_OF_HOST_MEMORY;
    /* The chain belongs to the program, so the links up to the import are copied. */
    union {
        struct link link;
        VkImportMemoryHostPointerInfoEXT import;
        uint64_t room[8];
    } copies[16];
    VkMemoryAllocateInfo info = *call->pAllocateInfo;
    struct link *last = (struct link *)&info;
    for (size_t i = 0; i < sizeof copies / sizeof *copies; last = &copies[i++].link) {
        const struct link *link = last->pNext;
        size_t size = chained_size(link->sType);
        if (size == 0 || size > sizeof *copies) break;
        memcpy(&copies[i], link, size);
        last->pNext = &copies[i].link;
        if (link == (const void *)import) {
            copies[i].import.pHostPointer = memory->driver;
            return call->next(call->device, &info, call->pAllocator, call->pMemory);
        }
    }
    return VK_ERROR_INVALID_EXTERNAL_HANDLE;
}

static bool imports_file(const VkMemoryAllocateInfo *info) {
    const VkImportMemoryFdInfoKHR *import = find_link(info->pNext, VK_STRUCTURE_TYPE_IMPORT_MEMORY_FD_INFO_KHR);
    return import && import->handleType;
}

static VkResult allocate_and_map(struct dispatch *d, const vkAllocateMemory_call *call, struct memory *memory) {
    VkResult result = call->next(call->device, call->pAllocateInfo, call->pAllocator, call->pMemory);
    if (result != VK_SUCCESS) return result;
    memory->handle = *call->pMemory;
    /* Memory that cannot be mapped is left alone; the program's own attempt would fail too. */
    if (NEXT(d, vkMapMemory)(d->handle, memory->handle, 0, VK_WHOLE_SIZE, 0, (void **)&memory->driver) != VK_SUCCESS) {
        memory->driver = NULL;
    } else if (imports_file(call->pAllocateInfo)) {
        range_set_add(&memory->unseen, all_of(memory));
        memory->shared = true;
    } else {
        clear(d, memory);
        const VkExportMemoryAllocateInfo *export =
            find_link(call->pAllocateInfo->pNext, VK_STRUCTURE_TYPE_EXPORT_MEMORY_ALLOCATE_INFO);
        memory->shared = export && export->handleTypes;
    }
    if (memory->shared) let_anyone_write(memory, all_of(memory));
    return result;
}

VkResult instead_vkAllocateMemory(struct dispatch *d, const vkAllocateMemory_call *call) {
    const VkMemoryAllocateInfo *info = call->pAllocateInfo;
    const VkImportMemoryHostPointerInfoEXT *import =
        find_link(info->pNext, VK_STRUCTURE_TYPE_IMPORT_MEMORY_HOST_POINTER_INFO_EXT);
    if (import && !import->handleType) import = NULL;
    VkMemoryPropertyFlags flags = info->memoryTypeIndex < d->memory_properties.memoryTypeCount
                                      ? d->memory_properties.memoryTypes[info->memoryTypeIndex].propertyFlags
                                      : 0;
    if (imports_file(info)) share_memories_of(d, true);
    if (!import && !(flags & VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT))
        return call->next(call->device, info, call->pAllocator, call->pMemory);

    struct memory *memory = NEW(struct memory);
    memory->size = info->allocationSize;
    memory->coherent = flags & VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
    VkResult result = import ? import_host_memory(call, import, memory) : allocate_and_map(d, call, memory);
    if (result != VK_SUCCESS || !memory->driver) {
        release(memory);
        return result;
    }
    memory->handle = *call->pMemory;
    if (memory->shared) share_memories_of(d, false);
    LOCK(d);
    map_put(&d->memories, memory->handle, memory);
    return result;
}

/* Only now does the trace know the memory, so that another thread's submission may record its contents. */
void after_vkAllocateMemory(struct dispatch *d, const vkAllocateMemory_call *call) {
    if (call->result != VK_SUCCESS) return;
    if (imports_file(call->pAllocateInfo))
        publish_note("the program imported memory from a file descriptor; what others wrote there is not in the trace");
    LOCK(d);
    struct memory *memory = map_get(&d->memories, *call->pMemory);
    if (memory && memory->imported) APPEND(d->mapped, memory);
}

void instead_vkFreeMemory(struct dispatch *d, const vkFreeMemory_call *call) {
    LOCK(d);
    struct memory *memory = map_remove(&d->memories, call->memory);
    if (memory) {
        DISCARD(d->mapped, memory);
        unwatch_driver(memory);
    }
    call->next(call->device, call->memory, call->pAllocator);
    if (memory) release(memory);
}

/* False for memory that the layer does not follow. */
static bool map_for_program(struct dispatch *d, VkDeviceMemory handle, VkDeviceSize offset, void **data) {
    LOCK(d);
    struct memory *memory = map_get(&d->memories, handle);
    if (!memory) return false;
    if (!memory->baseline) {
        memory->own_baseline = map_zeros(memory->size);
        bool shared = memory->own_baseline && d->is_cpu && !memory->gpu_may_write;
        memory->baseline = shared ? memory->driver : memory->own_baseline;
    }
    if (memory->baseline && !memory->program) {
        memory->program = map_zeros(memory->size);
        memory->program_is_watched = memory->program && memory->size > COMPARED_BYTES &&
                                     pages_watch(memory->program, divide_up(memory->size, page_size()) * page_size());
    }
    *data = memory->program ? memory->program + offset : NULL;
    return true;
}

VkResult instead_vkMapMemory(struct dispatch *d, const vkMapMemory_call *call) {
    if (map_for_program(d, call->memory, call->offset, call->ppData))
        return *call->ppData ? VK_SUCCESS : VK_ERROR_MEMORY_MAP_FAILED;
    return call->next(call->device, call->memory, call->offset, call->size, call->flags, call->ppData);
}

VkResult instead_vkMapMemory2(struct dispatch *d, const vkMapMemory2_call *call) {
    if (map_for_program(d, call->pMemoryMapInfo->memory, call->pMemoryMapInfo->offset, call->ppData))
        return *call->ppData ? VK_SUCCESS : VK_ERROR_MEMORY_MAP_FAILED;
    return call->next(call->device, call->pMemoryMapInfo, call->ppData);
}

static void begin_mapping(struct dispatch *d, VkDeviceMemory handle) {
    LOCK(d);
    struct memory *memory = map_get(&d->memories, handle);
    if (!memory || memory->mapped) return;
    memory->mapped = true;
    APPEND(d->mapped, memory);
    show_results(d, memory);
}

void after_vkMapMemory(struct dispatch *d, const vkMapMemory_call *call) {
    if (call->result == VK_SUCCESS) begin_mapping(d, call->memory);
}

void after_vkMapMemory2(struct dispatch *d, const vkMapMemory2_call *call) {
    if (call->result == VK_SUCCESS) begin_mapping(d, call->pMemoryMapInfo->memory);
}

static void end_mapping(struct dispatch *d, VkDeviceMemory handle) {
    LOCK(d);
    struct memory *memory = map_get(&d->memories, handle);
    if (!memory || !memory->mapped) return;
    send_host_writes(d, memory);
    if (memory->imported) return;
    memory->mapped = false;
    DISCARD(d->mapped, memory);
}

void before_vkUnmapMemory(struct dispatch *d, const vkUnmapMemory_call *call) { end_mapping(d, call->memory); }

void before_vkUnmapMemory2(struct dispatch *d, const vkUnmapMemory2_call *call) {
    end_mapping(d, call->pMemoryUnmapInfo->memory);
}

/* The driver's mapping belongs to the layer, which flushes and invalidates it, and keeps it to the end. */
static bool is_followed(struct dispatch *d, VkDeviceMemory handle) {
    LOCK(d);
    return map_get(&d->memories, handle);
}

void instead_vkUnmapMemory(struct dispatch *d, const vkUnmapMemory_call *call) {
    if (!is_followed(d, call->memory)) call->next(call->device, call->memory);
}

VkResult instead_vkUnmapMemory2(struct dispatch *d, const vkUnmapMemory2_call *call) {
    return is_followed(d, call->pMemoryUnmapInfo->memory) ? VK_SUCCESS
                                                          : call->next(call->device, call->pMemoryUnmapInfo);
}

void before_vkFlushMappedMemoryRanges(struct dispatch *d, const vkFlushMappedMemoryRanges_call *call) {
    LOCK(d);
    for (uint32_t i = 0; i < call->memoryRangeCount; i++) {
        const VkMappedMemoryRange *range = &call->pMemoryRanges[i];
        struct memory *memory = map_get(&d->memories, range->memory);
        if (memory && memory->mapped) send_flushed(d, memory, range_within(memory->size, range->offset, range->size));
    }
}
