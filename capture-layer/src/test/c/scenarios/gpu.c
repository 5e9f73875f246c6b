#include "gpu.h"

_Thread_local struct gpu gpu;

void open_instance(void) {
    const char *extensions[] = {"VK_EXT_debug_utils", "VK_KHR_surface", "VK_KHR_xcb_surface"};
    OK(vkCreateInstance(
        INFO(VkInstanceCreateInfo, INSTANCE_CREATE_INFO,
             .pApplicationInfo = INFO(VkApplicationInfo, APPLICATION_INFO, .apiVersion = VK_API_VERSION_1_3),
             .enabledExtensionCount = 3, .ppEnabledExtensionNames = extensions),
        NULL, &gpu.instance));
    EXPECT(vkEnumeratePhysicalDevices(gpu.instance, &(uint32_t){1}, &gpu.physical) >= 0);
}

void open_device(const char *extension, void *features) {
    if (!gpu.instance) open_instance();
    VkDeviceCreateInfo *info =
        INFO(VkDeviceCreateInfo, DEVICE_CREATE_INFO,
             .pNext = INFO(VkPhysicalDeviceTimelineSemaphoreFeatures, PHYSICAL_DEVICE_TIMELINE_SEMAPHORE_FEATURES,
                           .pNext = features, .timelineSemaphore = true),
             .queueCreateInfoCount = 1,
             .pQueueCreateInfos = INFO(VkDeviceQueueCreateInfo, DEVICE_QUEUE_CREATE_INFO, .queueCount = 1,
                                       .pQueuePriorities = &(float){1}),
             .enabledExtensionCount = extension != NULL, .ppEnabledExtensionNames = &extension);
    OK(vkCreateDevice(gpu.physical, info, NULL, &gpu.device));
    vkGetDeviceQueue(gpu.device, 0, 0, &gpu.queue);
    OK(vkCreateCommandPool(gpu.device, INFO(VkCommandPoolCreateInfo, COMMAND_POOL_CREATE_INFO), NULL, &gpu.pool));
}

void close_gpu(void) {
    vkDestroyCommandPool(gpu.device, gpu.pool, NULL);
    vkDestroyDevice(gpu.device, NULL);
    vkDestroyInstance(gpu.instance, NULL);
    gpu = (struct gpu){0};
}

struct start {
    struct gpu gpu;
    void (*run)(void *);
    void *argument;
};

static void *begin_thread(void *given) {
    struct start start = *(struct start *)given;
    free(given);
    gpu = start.gpu;
    start.run(start.argument);
    return NULL;
}

pthread_t start_thread(void (*run)(void *), void *argument) {
    struct start *start = malloc(sizeof *start);
    *start = (struct start){gpu, run, argument};
    pthread_t thread;
    EXPECT(pthread_create(&thread, NULL, begin_thread, start) == 0);
    return thread;
}

/* Both CPU drivers have one memory type, which is coherent. */
VkDeviceMemory allocate(VkDeviceSize size) {
    VkDeviceMemory memory;
    OK(vkAllocateMemory(gpu.device, INFO(VkMemoryAllocateInfo, MEMORY_ALLOCATE_INFO, .allocationSize = size), NULL,
                        &memory));
    return memory;
}

uint32_t *map(VkDeviceMemory memory, VkDeviceSize offset) {
    void *data;
    OK(vkMapMemory(gpu.device, memory, offset, VK_WHOLE_SIZE, 0, &data));
    return data;
}

VkBuffer unbound_buffer(VkDeviceSize size) {
    VkBuffer buffer;
    VkBufferUsageFlags usage =
        VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT;
    OK(vkCreateBuffer(gpu.device, INFO(VkBufferCreateInfo, BUFFER_CREATE_INFO, .size = size, .usage = usage), NULL,
                      &buffer));
    return buffer;
}

struct buffer new_buffer(VkDeviceSize size) {
    struct buffer buffer = {.handle = unbound_buffer(size)};
    VkMemoryRequirements needs;
    vkGetBufferMemoryRequirements(gpu.device, buffer.handle, &needs);
    buffer.memory = allocate(needs.size);
    OK(vkBindBufferMemory(gpu.device, buffer.handle, buffer.memory, 0));
    buffer.words = map(buffer.memory, 0);
    return buffer;
}

VkImage unbound_image(uint32_t width, VkImageTiling tiling, VkImageUsageFlags usage) {
    VkImage image;
    VkImageCreateInfo *info = INFO(
        VkImageCreateInfo, IMAGE_CREATE_INFO, .imageType = VK_IMAGE_TYPE_2D, .format = VK_FORMAT_R8G8B8A8_UNORM,
        .extent = {width, SIDE, 1}, .mipLevels = 1, .arrayLayers = 1, .samples = 1, .tiling = tiling,
        .usage = usage | VK_IMAGE_USAGE_TRANSFER_SRC_BIT,
        .initialLayout = tiling == VK_IMAGE_TILING_LINEAR ? VK_IMAGE_LAYOUT_PREINITIALIZED : VK_IMAGE_LAYOUT_UNDEFINED);
    OK(vkCreateImage(gpu.device, info, NULL, &image));
    return image;
}

VkDeviceSize size_of(VkImage image) {
    VkMemoryRequirements needs;
    vkGetImageMemoryRequirements(gpu.device, image, &needs);
    return needs.size;
}

VkSemaphore new_timeline(void) {
    VkSemaphore timeline;
    VkSemaphoreTypeCreateInfo *type =
        INFO(VkSemaphoreTypeCreateInfo, SEMAPHORE_TYPE_CREATE_INFO, .semaphoreType = VK_SEMAPHORE_TYPE_TIMELINE);
    OK(vkCreateSemaphore(gpu.device, INFO(VkSemaphoreCreateInfo, SEMAPHORE_CREATE_INFO, .pNext = type), NULL,
                         &timeline));
    return timeline;
}

VkFence new_fence(void) {
    VkFence fence;
    OK(vkCreateFence(gpu.device, INFO(VkFenceCreateInfo, FENCE_CREATE_INFO), NULL, &fence));
    return fence;
}

VkEvent new_event(void) {
    VkEvent event;
    OK(vkCreateEvent(gpu.device, INFO(VkEventCreateInfo, EVENT_CREATE_INFO), NULL, &event));
    return event;
}

VkCommandBuffer begin(void) {
    VkCommandBuffer commands;
    OK(vkAllocateCommandBuffers(gpu.device,
                                INFO(VkCommandBufferAllocateInfo, COMMAND_BUFFER_ALLOCATE_INFO, .commandPool = gpu.pool,
                                     .commandBufferCount = 1),
                                &commands));
    OK(vkBeginCommandBuffer(commands, INFO(VkCommandBufferBeginInfo, COMMAND_BUFFER_BEGIN_INFO)));
    return commands;
}

void barrier(VkCommandBuffer commands) {
    VkMemoryBarrier *all = INFO(VkMemoryBarrier, MEMORY_BARRIER, .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
                                .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT);
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                         VK_PIPELINE_STAGE_ALL_COMMANDS_BIT | VK_PIPELINE_STAGE_HOST_BIT, 0, 1, all, 0, NULL, 0, NULL);
}

void make_general(VkCommandBuffer commands, VkImage image, VkImageLayout from) {
    VkImageMemoryBarrier *change = INFO(VkImageMemoryBarrier, IMAGE_MEMORY_BARRIER,
                                        .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
                                        .oldLayout = from, .newLayout = VK_IMAGE_LAYOUT_GENERAL, .image = image,
                                        .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1});
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0, NULL,
                         0, NULL, 1, change);
}

void copy(VkCommandBuffer commands, VkBuffer from, VkBuffer to, VkDeviceSize offset, VkDeviceSize size) {
    vkCmdCopyBuffer(commands, from, to, 1, &(VkBufferCopy){offset, 0, size});
    barrier(commands);
}

void clear_image(VkCommandBuffer commands, VkImage image, float red, float green) {
    vkCmdClearColorImage(commands, image, VK_IMAGE_LAYOUT_GENERAL, &(VkClearColorValue){{red, green, 0, 1}}, 1,
                         &(VkImageSubresourceRange){VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1});
    barrier(commands);
}

void submit(VkCommandBuffer commands, VkFence fence) {
    OK(vkEndCommandBuffer(commands));
    OK(vkQueueSubmit(gpu.queue, 1,
                     INFO(VkSubmitInfo, SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands), fence));
}

void submit_between(VkCommandBuffer commands, VkSemaphore timeline, uint64_t value) {
    if (commands) OK(vkEndCommandBuffer(commands));
    VkSubmitInfo *info = INFO(VkSubmitInfo, SUBMIT_INFO,
                              .pNext = INFO(VkTimelineSemaphoreSubmitInfo, TIMELINE_SEMAPHORE_SUBMIT_INFO, NULL, 1,
                                            &value, 1, &(uint64_t){value + 1}),
                              1, &timeline, &(VkPipelineStageFlags){VK_PIPELINE_STAGE_ALL_COMMANDS_BIT},
                              commands != NULL, &commands, 1, &timeline);
    OK(vkQueueSubmit(gpu.queue, 1, info, VK_NULL_HANDLE));
}

void signal_value(VkSemaphore timeline, uint64_t value) {
    OK(vkSignalSemaphore(gpu.device,
                         INFO(VkSemaphoreSignalInfo, SEMAPHORE_SIGNAL_INFO, .semaphore = timeline, .value = value)));
}

void await_value(VkSemaphore timeline, uint64_t value) {
    OK(vkWaitSemaphores(gpu.device,
                        INFO(VkSemaphoreWaitInfo, SEMAPHORE_WAIT_INFO, .semaphoreCount = 1, &timeline, &value),
                        UINT64_MAX));
}

void finish(VkCommandBuffer commands) {
    barrier(commands);
    submit(commands, VK_NULL_HANDLE);
    OK(vkQueueWaitIdle(gpu.queue));
}

const uint32_t *read_buffer(VkBuffer buffer, VkDeviceSize offset, VkDeviceSize size) {
    struct buffer result = new_buffer(size);
    VkCommandBuffer commands = begin();
    copy(commands, buffer, result.handle, offset, size);
    finish(commands);
    return result.words;
}

const uint32_t *read_image(VkImage image, uint32_t width) {
    struct buffer result = new_buffer(width * SIDE * sizeof(uint32_t));
    VkCommandBuffer commands = begin();
    vkCmdCopyImageToBuffer(commands, image, VK_IMAGE_LAYOUT_GENERAL, result.handle, 1,
                           &(VkBufferImageCopy){.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                                .imageExtent = {width, SIDE, 1}});
    finish(commands);
    return result.words;
}

void copy_a_word(uint32_t word) {
    struct buffer source = new_buffer(1 << 16);
    source.words[0] = word;
    EXPECT(*read_buffer(source.handle, 0, sizeof word) == word);
}
