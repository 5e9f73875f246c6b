/* Threads, polling and windows: programs whose order of calls is not theirs to decide. */
#include "gpu.h"

enum { THREADS = 4, ROUNDS = 500 };

/* Each gets its number, from 1. */
static void run_on_threads(void (*run)(void *)) {
    pthread_t threads[THREADS];
    for (uintptr_t i = 0; i < THREADS; i++) threads[i] = start_thread(run, (void *)(i + 1));
    for (int i = 0; i < THREADS; i++) pthread_join(threads[i], NULL);
}

/* Each buffer's size says which thread made it. */
static void churn(void *number) {
    for (int round = 0; round < ROUNDS; round++) {
        VkBuffer buffer = unbound_buffer(256 * (uintptr_t)number);
        VkMemoryRequirements needs;
        vkGetBufferMemoryRequirements(gpu.device, buffer, &needs);
        vkDestroyBuffer(gpu.device, buffer, NULL);
    }
}

SCENARIO(threads_reuse_handles) {
    open_device(NULL, NULL);
    run_on_threads(churn);
    copy_a_word(1);
}

/* One thread's submit or wait makes the layer look at the mappings that the others are writing to. */
static void compute_and_check(void *number) {
    enum { WORDS = 1 << 15, TIMES = 6 };
    static pthread_mutex_t queue_lock = PTHREAD_MUTEX_INITIALIZER;
    OK(vkCreateCommandPool(gpu.device, INFO(VkCommandPoolCreateInfo, COMMAND_POOL_CREATE_INFO), NULL, &gpu.pool));
    for (uint32_t round = 0; round < TIMES; round++) {
        struct buffer source = new_buffer(4 * WORDS), result = new_buffer(4 * WORDS);
        uint32_t mark = (uint32_t)(uintptr_t)number << 24 | round << 16;
        for (uint32_t i = 0; i < WORDS; i++) source.words[i] = mark + i;
        VkCommandBuffer commands = begin();
        copy(commands, source.handle, result.handle, 0, 4 * WORDS);
        barrier(commands);
        if (round == 0) dispatch_numbers(commands, result.handle, WORDS, 2);
        VkFence fence = new_fence();
        pthread_mutex_lock(&queue_lock);
        submit(commands, fence);
        pthread_mutex_unlock(&queue_lock);
        OK(vkWaitForFences(gpu.device, 1, &fence, true, UINT64_MAX));
        for (uint32_t i = 0; i < WORDS; i++)
            EXPECT(result.words[i] == (round == 0 && i % 2 == 0 ? 3 * i + 1 : mark + i));
        vkFreeCommandBuffers(gpu.device, gpu.pool, 1, &commands);
        vkDestroyFence(gpu.device, fence, NULL);
        vkDestroyBuffer(gpu.device, source.handle, NULL);
        vkFreeMemory(gpu.device, source.memory, NULL);
    }
    vkDestroyCommandPool(gpu.device, gpu.pool, NULL);
}

SCENARIO(threads_share_a_queue) {
    open_device(NULL, NULL);
    run_on_threads(compute_and_check);
}

static void use_own_device(void *number) {
    open_device(NULL, NULL);
    copy_a_word((uint32_t)(uintptr_t)number);
    vkDestroyDevice(gpu.device, NULL);
}

SCENARIO(threads_make_devices) {
    open_instance();
    run_on_threads(use_own_device);
}

SCENARIO(polls_then_overwrites) {
    enum { BY_FENCE, BY_EVENT, BY_QUERY, BY_COUNTER, BY_RESET, BY_AVAILABILITY, WAYS, BYTES = 4 << 20 };
    open_device(NULL, NULL);
    struct buffer source = new_buffer(BYTES), results[WAYS];
    VkFence fence = new_fence();
    VkEvent event = new_event();
    VkSemaphore timeline = new_timeline();
    VkQueryPool queries;
    OK(vkCreateQueryPool(
        gpu.device,
        INFO(VkQueryPoolCreateInfo, QUERY_POOL_CREATE_INFO, .queryType = VK_QUERY_TYPE_TIMESTAMP, .queryCount = 3),
        NULL, &queries));
    VkCommandBuffer commands = begin();
    vkCmdResetQueryPool(commands, queries, 0, 3);
    finish(commands);
    for (uint32_t way = 0; way < WAYS; way++) {
        results[way] = new_buffer(BYTES);
        source.words[BYTES / 4 - 1] = way + 1;
        copy(commands = begin(), source.handle, results[way].handle, 0, BYTES);
        if (way == BY_EVENT) vkCmdSetEvent(commands, event, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT);
        if (way == BY_RESET) vkCmdResetEvent(commands, event, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT);
        if (way == BY_QUERY) vkCmdWriteTimestamp(commands, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, queries, 0);
        if (way == BY_AVAILABILITY) vkCmdWriteTimestamp(commands, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, queries, 1);
        if (way == BY_COUNTER) submit_between(commands, timeline, 0);
        else submit(commands, way == BY_FENCE ? fence : VK_NULL_HANDLE);
        uint64_t value = 0;
        while (way == BY_FENCE && vkGetFenceStatus(gpu.device, fence) != VK_SUCCESS) usleep(100);
        while (way == BY_EVENT && vkGetEventStatus(gpu.device, event) != VK_EVENT_SET) usleep(100);
        while (way == BY_RESET && vkGetEventStatus(gpu.device, event) != VK_EVENT_RESET) usleep(100);
        while (way == BY_QUERY &&
               vkGetQueryPoolResults(gpu.device, queries, 0, 1, 8, &value, 8, VK_QUERY_RESULT_64_BIT) != VK_SUCCESS)
            usleep(100);
        while (way == BY_COUNTER && vkGetSemaphoreCounterValue(gpu.device, timeline, &value) == VK_SUCCESS &&
               value == 0)
            usleep(100);
        for (uint32_t two[4] = {0}; way == BY_AVAILABILITY && !two[1]; usleep(100))
            vkGetQueryPoolResults(gpu.device, queries, 1, 2, sizeof two, two, 8, VK_QUERY_RESULT_WITH_AVAILABILITY_BIT);
        EXPECT(results[way].words[BYTES / 4 - 1] == way + 1);
    }
    for (uint32_t way = 0; way < WAYS; way++) EXPECT(*read_buffer(results[way].handle, BYTES - 4, 4) == way + 1);
}

/* The event is set for a moment only, and nothing holds the GPU back from resetting it. */
SCENARIO(sees_transient_state) {
    open_device(NULL, NULL);
    struct buffer large = new_buffer(16 << 20);
    vkUnmapMemory(gpu.device, large.memory);
    VkEvent event = new_event();
    VkFence fence = new_fence();
    VkCommandBuffer commands = begin();
    vkCmdSetEvent(commands, event, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT);
    for (uint32_t i = 0; i < 4; i++) {
        vkCmdFillBuffer(commands, large.handle, 0, VK_WHOLE_SIZE, i);
        barrier(commands);
    }
    vkCmdResetEvent(commands, event, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT);
    submit(commands, fence);
    while (vkGetFenceStatus(gpu.device, fence) != VK_SUCCESS) {
        vkGetEventStatus(gpu.device, event);
        usleep(1000);
    }
    copy_a_word(1);
}

static void signal_later(void *timeline) {
    usleep(20000);
    signal_value(timeline, 1);
    usleep(20000);
    submit_between(VK_NULL_HANDLE, timeline, 2);
}

SCENARIO(waits_for_other_thread) {
    open_device(NULL, NULL);
    struct buffer result = new_buffer(256);
    VkSemaphore timeline = new_timeline();
    VkCommandBuffer commands = begin();
    vkCmdFillBuffer(commands, result.handle, 0, VK_WHOLE_SIZE, 9);
    barrier(commands);
    submit_between(commands, timeline, 1);
    pthread_t thread = start_thread(signal_later, timeline);
    await_value(timeline, 3);
    pthread_join(thread, NULL);
    EXPECT(result.words[0] == 9);
}

/* For SwiftShader, which can share semaphores. The one that is waited on is signalled only through the other. */
SCENARIO(waits_on_imported_semaphore) {
    const VkExternalSemaphoreHandleTypeFlagBits kind = VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_OPAQUE_FD_BIT;
    open_device("VK_KHR_external_semaphore_fd", NULL);
    VkSemaphore exported, imported;
    OK(vkCreateSemaphore(gpu.device,
                         INFO(VkSemaphoreCreateInfo, SEMAPHORE_CREATE_INFO,
                              .pNext = INFO(VkExportSemaphoreCreateInfo, EXPORT_SEMAPHORE_CREATE_INFO, NULL, kind)),
                         NULL, &exported));
    OK(vkCreateSemaphore(gpu.device, INFO(VkSemaphoreCreateInfo, SEMAPHORE_CREATE_INFO), NULL, &imported));
    int descriptor;
    OK(FUNCTION(vkGetSemaphoreFdKHR)(
        gpu.device, INFO(VkSemaphoreGetFdInfoKHR, SEMAPHORE_GET_FD_INFO_KHR, NULL, exported, kind), &descriptor));
    OK(FUNCTION(vkImportSemaphoreFdKHR)(gpu.device, INFO(VkImportSemaphoreFdInfoKHR, IMPORT_SEMAPHORE_FD_INFO_KHR, NULL,
                                                         imported, 0, kind, descriptor)));
    OK(vkQueueSubmit(gpu.queue, 1, INFO(VkSubmitInfo, SUBMIT_INFO, .signalSemaphoreCount = 1, &exported),
                     VK_NULL_HANDLE));
    OK(vkQueueSubmit(gpu.queue, 1,
                     INFO(VkSubmitInfo, SUBMIT_INFO, .waitSemaphoreCount = 1, &imported,
                          &(VkPipelineStageFlags){VK_PIPELINE_STAGE_ALL_COMMANDS_BIT}),
                     VK_NULL_HANDLE));
    copy_a_word(1);
}

static void present_two_in_reverse(VkSwapchainKHR swapchain, const VkImage *images, float green) {
    uint32_t indices[2];
    for (int i = 0; i < 2; i++) {
        VkFence fence = new_fence();
        EXPECT(vkAcquireNextImageKHR(gpu.device, swapchain, UINT64_MAX, VK_NULL_HANDLE, fence, &indices[i]) >= 0);
        OK(vkWaitForFences(gpu.device, 1, &fence, true, UINT64_MAX));
    }
    for (int i = 1; i >= 0; i--) {
        VkCommandBuffer commands = begin();
        make_general(commands, images[indices[i]], VK_IMAGE_LAYOUT_UNDEFINED);
        clear_image(commands, images[indices[i]], (float)i, green);
        VkImageMemoryBarrier *shown =
            INFO(VkImageMemoryBarrier, IMAGE_MEMORY_BARRIER, .oldLayout = VK_IMAGE_LAYOUT_GENERAL,
                 .newLayout = VK_IMAGE_LAYOUT_PRESENT_SRC_KHR, .image = images[indices[i]],
                 .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1});
        vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0,
                             NULL, 0, NULL, 1, shown);
        finish(commands);
        EXPECT(vkQueuePresentKHR(gpu.queue, INFO(VkPresentInfoKHR, PRESENT_INFO_KHR, .swapchainCount = 1, &swapchain,
                                                 &indices[i])) >= 0);
    }
}

/* Shows red and black at 64 by 64 pixels, then yellow and green at 96 by 96. */
SCENARIO(resizes_window) {
    open_device("VK_KHR_swapchain", NULL);
    xcb_connection_t *connection = xcb_connect(NULL, NULL);
    EXPECT(!xcb_connection_has_error(connection));
    xcb_screen_t *screen = xcb_setup_roots_iterator(xcb_get_setup(connection)).data;
    xcb_window_t window = xcb_generate_id(connection);
    xcb_create_window(connection, 0, window, screen->root, 0, 0, 64, 64, 0, XCB_WINDOW_CLASS_INPUT_OUTPUT,
                      screen->root_visual, 0, NULL);
    VkSurfaceKHR surface;
    OK(vkCreateXcbSurfaceKHR(gpu.instance,
                             INFO(VkXcbSurfaceCreateInfoKHR, XCB_SURFACE_CREATE_INFO_KHR, NULL, 0, connection, window),
                             NULL, &surface));
    VkSwapchainKHR old = VK_NULL_HANDLE, swapchain;
    for (uint32_t side = 64; side <= 96; side += 32, old = swapchain) {
        xcb_configure_window(connection, window, XCB_CONFIG_WINDOW_WIDTH | XCB_CONFIG_WINDOW_HEIGHT,
                             (uint32_t[]){side, side});
        VkSurfaceCapabilitiesKHR offered;
        OK(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(gpu.physical, surface, &offered));
        VkSwapchainCreateInfoKHR *info = INFO(
            VkSwapchainCreateInfoKHR, SWAPCHAIN_CREATE_INFO_KHR, .surface = surface,
            .minImageCount = offered.minImageCount + 1, .imageFormat = VK_FORMAT_B8G8R8A8_UNORM,
            .imageExtent = offered.currentExtent, .imageArrayLayers = 1, .imageUsage = VK_IMAGE_USAGE_TRANSFER_DST_BIT,
            .queueFamilyIndexCount = 99, .pQueueFamilyIndices = JUNK, .preTransform = offered.currentTransform,
            .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR, .presentMode = VK_PRESENT_MODE_FIFO_KHR,
            .oldSwapchain = old);
        OK(vkCreateSwapchainKHR(gpu.device, info, NULL, &swapchain));
        /* A driver may give the new images the handles of the old. */
        VkImage images[8];
        OK(vkGetSwapchainImagesKHR(gpu.device, swapchain, &(uint32_t){8}, images));
        vkDestroySwapchainKHR(gpu.device, old, NULL);
        present_two_in_reverse(swapchain, images, old != VK_NULL_HANDLE);
    }
}
