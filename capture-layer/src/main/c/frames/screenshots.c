#include "frames/screenshots.h"

#include "frames/frames.h"
#include "memory/resources.h"
#include "tables.h"
#include "transport/messages.h"

struct swapchain {
    VkFormat format;
    VkExtent2D extent;
    VkImageLayout layout;
    bool readable;
    uint32_t image_count;
    VkImage images[];
};

/* What one screenshot needs. */
struct camera {
    VkBuffer buffer;
    VkDeviceMemory memory;
    VkCommandPool pool;
    VkCommandBuffer commands;
    VkFence fence;
    void *texels;
};

static void remember_queue(struct dispatch *d, VkQueue queue, uint32_t family) {
    LOCK(d);
    if (queue) map_put(&d->queue_families, queue, (void *)((uintptr_t)family + 1));
}

void after_vkGetDeviceQueue(struct dispatch *d, const vkGetDeviceQueue_call *call) {
    remember_queue(d, *call->pQueue, call->queueFamilyIndex);
}

void after_vkGetDeviceQueue2(struct dispatch *d, const vkGetDeviceQueue2_call *call) {
    remember_queue(d, *call->pQueue, call->pQueueInfo->queueFamilyIndex);
}

static bool can_be_read(struct dispatch *d, const VkSwapchainCreateInfoKHR *info) {
    VkSurfaceCapabilitiesKHR surface = {0};
    NEXT(d->instance, vkGetPhysicalDeviceSurfaceCapabilitiesKHR)(d->physical_device, info->surface, &surface);
    return (surface.supportedUsageFlags & VK_IMAGE_USAGE_TRANSFER_SRC_BIT) &&
           !(info->flags & VK_SWAPCHAIN_CREATE_PROTECTED_BIT_KHR) &&
           find_format_aspect(info->imageFormat, VK_IMAGE_ASPECT_COLOR_BIT);
}

/* A retired swapchain may give up its images, and its successor gets the same handles. */
static void disown_images(struct swapchain *retired, const struct swapchain *successor) {
    for (uint32_t old = 0; retired && old < retired->image_count; old++)
        for (uint32_t i = 0; i < successor->image_count; i++)
            if (retired->images[old] == successor->images[i]) retired->images[old] = VK_NULL_HANDLE;
}

VkResult instead_vkCreateSwapchainKHR(struct dispatch *d, const vkCreateSwapchainKHR_call *call) {
    VkSwapchainCreateInfoKHR info = *call->pCreateInfo;
    bool readable = wants_screenshots() && can_be_read(d, &info);
    if (readable) info.imageUsage |= VK_IMAGE_USAGE_TRANSFER_SRC_BIT;
    VkResult result = call->next(call->device, &info, call->pAllocator, call->pSwapchain);
    if (result != VK_SUCCESS) return result;

    uint32_t count = 0;
    NEXT(d, vkGetSwapchainImagesKHR)(d->handle, *call->pSwapchain, &count, NULL);
    struct swapchain *swapchain = allocate_zeroed(1, sizeof *swapchain + count * sizeof(VkImage));
    bool shared = info.presentMode == VK_PRESENT_MODE_SHARED_DEMAND_REFRESH_KHR ||
                  info.presentMode == VK_PRESENT_MODE_SHARED_CONTINUOUS_REFRESH_KHR;
    *swapchain = (struct swapchain){info.imageFormat, info.imageExtent,
                                    shared ? VK_IMAGE_LAYOUT_SHARED_PRESENT_KHR : VK_IMAGE_LAYOUT_PRESENT_SRC_KHR,
                                    readable, count};
    NEXT(d, vkGetSwapchainImagesKHR)(d->handle, *call->pSwapchain, &swapchain->image_count, swapchain->images);
    LOCK(d);
    disown_images(map_get(&d->swapchains, info.oldSwapchain), swapchain);
    for (uint32_t i = 0; i < swapchain->image_count; i++)
        if (swapchain->images[i]) add_swapchain_image(d, swapchain->images[i], info.imageFormat, info.imageArrayLayers);
    free(map_put(&d->swapchains, *call->pSwapchain, swapchain));
    return result;
}

void before_vkDestroySwapchainKHR(struct dispatch *d, const vkDestroySwapchainKHR_call *call) {
    LOCK(d);
    struct swapchain *swapchain = map_remove(&d->swapchains, call->swapchain);
    for (uint32_t i = 0; swapchain && i < swapchain->image_count; i++)
        if (swapchain->images[i]) remove_resource(&d->images, swapchain->images[i]);
    free(swapchain);
}

void forget_swapchains(struct dispatch *d) {
    map_clear(&d->swapchains, free);
    map_clear(&d->queue_families, NULL);
}

/* Coherent, and cached if there is such a type. */
static uint32_t readable_memory_type(const struct dispatch *d, uint32_t allowed) {
    uint32_t best = 0;
    bool cached = false;
    for (uint32_t i = d->memory_properties.memoryTypeCount; i-- > 0;) {
        VkMemoryPropertyFlags flags = d->memory_properties.memoryTypes[i].propertyFlags;
        if (!(allowed >> i & 1) || !(flags & VK_MEMORY_PROPERTY_HOST_COHERENT_BIT)) continue;
        if (cached && !(flags & VK_MEMORY_PROPERTY_HOST_CACHED_BIT)) continue;
        best = i;
        cached = flags & VK_MEMORY_PROPERTY_HOST_CACHED_BIT;
    }
    return best;
}

static bool set_up(struct dispatch *d, struct camera *camera, uint32_t family, uint64_t size) {
    VkDevice device = d->handle;
    VkBufferCreateInfo buffer = {
        .sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = size, .usage = VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    if (NEXT(d, vkCreateBuffer)(device, &buffer, NULL, &camera->buffer)) return false;
    VkMemoryRequirements needs;
    NEXT(d, vkGetBufferMemoryRequirements)(device, camera->buffer, &needs);
    VkMemoryAllocateInfo memory = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, NULL, needs.size,
                                   readable_memory_type(d, needs.memoryTypeBits)};
    VkCommandPoolCreateInfo pool = {VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, NULL, 0, family};
    VkFenceCreateInfo fence = {.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    if (NEXT(d, vkAllocateMemory)(device, &memory, NULL, &camera->memory) ||
        NEXT(d, vkBindBufferMemory)(device, camera->buffer, camera->memory, 0) ||
        NEXT(d, vkMapMemory)(device, camera->memory, 0, VK_WHOLE_SIZE, 0, &camera->texels) ||
        NEXT(d, vkCreateCommandPool)(device, &pool, NULL, &camera->pool) ||
        NEXT(d, vkCreateFence)(device, &fence, NULL, &camera->fence))
        return false;
    VkCommandBufferAllocateInfo commands = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, NULL, camera->pool,
                                            VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1};
    /* The loader sets up only those dispatchable objects that pass through it. */
    return NEXT(d, vkAllocateCommandBuffers)(device, &commands, &camera->commands) == VK_SUCCESS &&
           d->set_loader_data && d->set_loader_data(device, (void *)camera->commands) == VK_SUCCESS;
}

static void tear_down(struct dispatch *d, const struct camera *camera) {
    NEXT(d, vkDestroyFence)(d->handle, camera->fence, NULL);
    NEXT(d, vkDestroyCommandPool)(d->handle, camera->pool, NULL);
    NEXT(d, vkDestroyBuffer)(d->handle, camera->buffer, NULL);
    NEXT(d, vkFreeMemory)(d->handle, camera->memory, NULL);
}

static void change_layout(struct dispatch *d, VkCommandBuffer commands, VkImage image, VkImageLayout from,
                          VkImageLayout to) {
    VkMemoryBarrier memory = {VK_STRUCTURE_TYPE_MEMORY_BARRIER, NULL, VK_ACCESS_MEMORY_WRITE_BIT,
                              VK_ACCESS_HOST_READ_BIT};
    VkImageMemoryBarrier barrier = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
        .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
        .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT,
        .oldLayout = from,
        .newLayout = to,
        .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
        .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
        .image = image,
        .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1},
    };
    NEXT(d, vkCmdPipelineBarrier)
    (commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT | VK_PIPELINE_STAGE_HOST_BIT, 0,
     1, &memory, 0, NULL, 1, &barrier);
}

static bool record_copy(struct dispatch *d, const struct camera *camera, const struct swapchain *swapchain,
                        VkImage image) {
    VkCommandBufferBeginInfo begin = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    if (NEXT(d, vkBeginCommandBuffer)(camera->commands, &begin)) return false;
    VkImageLayout layout =
        swapchain->layout == VK_IMAGE_LAYOUT_PRESENT_SRC_KHR ? VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL : swapchain->layout;
    VkBufferImageCopy region = {.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                .imageExtent = {swapchain->extent.width, swapchain->extent.height, 1}};
    change_layout(d, camera->commands, image, swapchain->layout, layout);
    NEXT(d, vkCmdCopyImageToBuffer)(camera->commands, image, layout, camera->buffer, 1, &region);
    change_layout(d, camera->commands, image, layout, swapchain->layout);
    return NEXT(d, vkEndCommandBuffer)(camera->commands) == VK_SUCCESS;
}

/* The copy waits for the present's semaphores and signals them again, so the present goes down unchanged. */
static bool run_copy(struct dispatch *d, const struct camera *camera, VkQueue queue, const VkPresentInfoKHR *present) {
    uint32_t count = present->waitSemaphoreCount;
    VkPipelineStageFlags *stages = allocate_zeroed(count, sizeof *stages);
    for (uint32_t i = 0; i < count; i++) stages[i] = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    VkSubmitInfo submit = {
        VK_STRUCTURE_TYPE_SUBMIT_INFO, NULL, count, present->pWaitSemaphores, stages, 1, &camera->commands, count,
        present->pWaitSemaphores};
    bool done = NEXT(d, vkQueueSubmit)(queue, 1, &submit, camera->fence) == VK_SUCCESS &&
                NEXT(d, vkWaitForFences)(d->handle, 1, &camera->fence, VK_TRUE, UINT64_MAX) == VK_SUCCESS;
    free(stages);
    return done;
}

static void *find(struct dispatch *d, const struct map *map, uint64_t handle) {
    LOCK(d);
    return map_get(map, handle);
}

static bool take_screenshot(struct dispatch *d, VkQueue queue, const VkPresentInfoKHR *present, uint32_t which,
                            bool only_if_last) {
    const struct swapchain *swapchain = find(d, &d->swapchains, present->pSwapchains[which]);
    uintptr_t family_and_one = (uintptr_t)find(d, &d->queue_families, queue);
    uint32_t index = present->pImageIndices[which];
    if (!swapchain || !swapchain->readable || !family_and_one || index >= swapchain->image_count) return false;
    uint64_t size = (uint64_t)swapchain->extent.width * swapchain->extent.height *
                    find_format_aspect(swapchain->format, VK_IMAGE_ASPECT_COLOR_BIT)->block_bytes;
    struct camera camera = {0};
    bool taken = set_up(d, &camera, (uint32_t)family_and_one - 1, size) &&
                 record_copy(d, &camera, swapchain, swapchain->images[index]) && run_copy(d, &camera, queue, present);
    if (taken) {
        struct writer *w = begin_message(only_if_last ? MESSAGE_IF_LAST_FRAME : MESSAGE_SCREENSHOT);
        put_number(w, d->handle);
        put_number(w, present->pSwapchains[which]);
        put_number(w, swapchain->format);
        put_number(w, swapchain->extent.width);
        put_number(w, swapchain->extent.height);
        put_bytes(w, camera.texels, size);
        publish(w);
    }
    tear_down(d, &camera);
    return taken;
}

void take_screenshots(struct dispatch *d, VkQueue queue, const VkPresentInfoKHR *present, bool only_if_last) {
    for (uint32_t i = 0; i < present->swapchainCount; i++)
        if (!take_screenshot(d, queue, present, i, only_if_last))
            publish_note("a presented image could not be read, so its screenshot is missing");
}
