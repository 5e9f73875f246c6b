/* Ways of using mapped memory. The buffers are large enough for the kernel to be asked about their pages. */
#include <signal.h>

#include "gpu.h"

enum { WORDS = 1 << 15, BYTES = 4 * WORDS, PAGE = 4096 };

static bool gpu_sees(struct buffer buffer) {
    return memcmp(read_buffer(buffer.handle, 0, BYTES), buffer.words, BYTES) == 0;
}

static void rewrite_three_times(void) {
    open_device(NULL, NULL);
    struct buffer buffer = new_buffer(BYTES);
    for (uint32_t round = 1; round <= 3; round++) {
        for (uint32_t i = 0; i < WORDS; i += round * 7) buffer.words[i] = i * round;
        VkMappedMemoryRange *part = INFO(VkMappedMemoryRange, MAPPED_MEMORY_RANGE, NULL, buffer.memory, PAGE, PAGE);
        if (round == 2) OK(vkFlushMappedMemoryRanges(gpu.device, 1, part));
        EXPECT(gpu_sees(buffer));
    }
}

SCENARIO(never_flushes) { rewrite_three_times(); }

static void on_fault(int number) { _exit(number); }

SCENARIO(own_fault_handler) {
    signal(SIGSEGV, on_fault);
    sigset_t faults;
    sigemptyset(&faults);
    sigaddset(&faults, SIGSEGV);
    sigaddset(&faults, SIGBUS);
    sigprocmask(SIG_BLOCK, &faults, NULL);
    rewrite_three_times();
    EXPECT(signal(SIGSEGV, SIG_DFL) == on_fault);
}

SCENARIO(kernel_writes) {
    open_device(NULL, NULL);
    struct buffer buffer = new_buffer(BYTES);
    int ends[2];
    EXPECT(pipe(ends) == 0);
    for (char round = 1; round <= 2; round++) {
        char data[2 * PAGE];
        memset(data, round, sizeof data);
        EXPECT(write(ends[1], data, sizeof data) == sizeof data);
        EXPECT(read(ends[0], buffer.words + 1000, sizeof data) == sizeof data);
        EXPECT(gpu_sees(buffer));
    }
}

SCENARIO(shares_pages_with_gpu) {
    open_device(NULL, NULL);
    struct buffer buffer = new_buffer(BYTES);
    VkCommandBuffer commands = begin();
    dispatch_numbers(commands, buffer.handle, WORDS, 2);
    VkFence fence = new_fence();
    submit(commands, fence);
    for (uint32_t i = 1; i < WORDS; i += 2) buffer.words[i] = ~0u;
    submit(begin(), VK_NULL_HANDLE);
    OK(vkWaitForFences(gpu.device, 1, &fence, true, UINT64_MAX));
    for (uint32_t i = 0; i < WORDS; i++) EXPECT(buffer.words[i] == (i % 2 ? ~0u : 3 * i + 1));
    EXPECT(gpu_sees(buffer));
}

SCENARIO(gpu_fills) {
    enum { MANY = 1 << 20 };
    open_device(NULL, NULL);
    struct buffer filled = new_buffer(4 * MANY), computed = new_buffer(4 * MANY), mapped_later = new_buffer(BYTES);
    vkUnmapMemory(gpu.device, mapped_later.memory);
    for (uint32_t step = 2; step >= 1; step--) {
        VkCommandBuffer commands = begin();
        vkCmdFillBuffer(commands, filled.handle, 0, VK_WHOLE_SIZE, step);
        dispatch_numbers(commands, computed.handle, MANY, step);
        dispatch_numbers(commands, mapped_later.handle, WORDS, step);
        finish(commands);
        for (uint32_t i = 0; i < MANY; i += step) EXPECT(filled.words[i] == step && computed.words[i] == 3 * i + 1);
    }
    EXPECT(map(mapped_later.memory, 0)[WORDS - 1] == 3 * (WORDS - 1) + 1);
    finish(begin());
}

SCENARIO(writes_same_bytes_again) {
    open_device(NULL, NULL);
    struct buffer buffer = new_buffer(BYTES);
    for (int round = 0; round < 2; round++) {
        memset(buffer.words, 0x11, BYTES);
        EXPECT(*read_buffer(buffer.handle, 0, BYTES) == 0x11111111);
        VkCommandBuffer commands = begin();
        vkCmdFillBuffer(commands, buffer.handle, 0, VK_WHOLE_SIZE, 0x22222222);
        finish(commands);
    }
}

SCENARIO(writes_before_semaphore) {
    open_device(NULL, NULL);
    struct buffer source = new_buffer(BYTES), result = new_buffer(BYTES);
    VkSemaphore timeline = new_timeline();
    VkCommandBuffer commands = begin();
    copy(commands, source.handle, result.handle, 0, BYTES);
    submit_between(commands, timeline, 1);
    source.words[5] = 55;
    signal_value(timeline, 1);
    await_value(timeline, 2);
    EXPECT(result.words[5] == 55);
}

SCENARIO(writes_before_event) {
    open_device(NULL, NULL);
    struct buffer source = new_buffer(BYTES), result = new_buffer(BYTES);
    VkEvent event = new_event();
    VkCommandBuffer commands = begin();
    VkMemoryBarrier *host =
        INFO(VkMemoryBarrier, MEMORY_BARRIER, NULL, VK_ACCESS_HOST_WRITE_BIT, VK_ACCESS_TRANSFER_READ_BIT);
    vkCmdWaitEvents(commands, 1, &event, VK_PIPELINE_STAGE_HOST_BIT, VK_PIPELINE_STAGE_TRANSFER_BIT, 1, host, 0, NULL,
                    0, NULL);
    copy(commands, source.handle, result.handle, 0, BYTES);
    submit(commands, VK_NULL_HANDLE);
    source.words[5] = 55;
    OK(vkSetEvent(gpu.device, event));
    OK(vkDeviceWaitIdle(gpu.device));
    EXPECT(result.words[5] == 55);
}

SCENARIO(maps_often_at_odd_offsets) {
    enum { HUGE = 256 << 20, TIMES = 1000, FIRST = 4099, STEP = 19 };
    open_device(NULL, NULL);
    struct buffer buffer = new_buffer(HUGE);
    for (int i = 0; i < TIMES; i++) {
        vkUnmapMemory(gpu.device, buffer.memory);
        memset(map(buffer.memory, FIRST + STEP * i), 1 + i % 255, 16);
    }
    const uint8_t *seen = (const uint8_t *)read_buffer(buffer.handle, 0, BYTES);
    for (int i = 0; i < TIMES; i++) EXPECT(seen[FIRST + STEP * i + 15] == 1 + i % 255);
    vkDestroyBuffer(gpu.device, buffer.handle, NULL);
    vkFreeMemory(gpu.device, buffer.memory, NULL);
    finish(begin());
}

SCENARIO(shares_memory_between_devices) {
    enum { OPAQUE_FD = VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT };
    open_device(VK_KHR_EXTERNAL_MEMORY_FD_EXTENSION_NAME, NULL);
    VkMemoryAllocateInfo *info = INFO(VkMemoryAllocateInfo, MEMORY_ALLOCATE_INFO, .allocationSize = BYTES);
    info->pNext = INFO(VkExportMemoryAllocateInfo, EXPORT_MEMORY_ALLOCATE_INFO, NULL, OPAQUE_FD);
    VkDeviceMemory exported, imported;
    OK(vkAllocateMemory(gpu.device, info, NULL, &exported));
    uint32_t *words = map(exported, 0);
    int file;
    OK(FUNCTION(vkGetMemoryFdKHR)(
        gpu.device, INFO(VkMemoryGetFdInfoKHR, MEMORY_GET_FD_INFO_KHR, NULL, exported, (int)OPAQUE_FD), &file));

    open_device(VK_KHR_EXTERNAL_MEMORY_FD_EXTENSION_NAME, NULL);
    info->pNext = INFO(VkImportMemoryFdInfoKHR, IMPORT_MEMORY_FD_INFO_KHR, NULL, (int)OPAQUE_FD, file);
    OK(vkAllocateMemory(gpu.device, info, NULL, &imported));
    VkBufferCreateInfo *external =
        INFO(VkBufferCreateInfo, BUFFER_CREATE_INFO,
             INFO(VkExternalMemoryBufferCreateInfo, EXTERNAL_MEMORY_BUFFER_CREATE_INFO, NULL, OPAQUE_FD), .size = BYTES,
             .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT);
    VkBuffer buffer;
    OK(vkCreateBuffer(gpu.device, external, NULL, &buffer));
    OK(vkBindBufferMemory(gpu.device, buffer, imported, 0));
    words[1] = 3;
    EXPECT(*read_buffer(buffer, 4, 4) == 3);
    VkCommandBuffer commands = begin();
    vkCmdFillBuffer(commands, buffer, 0, BYTES, 9);
    finish(commands);
    EXPECT(words[1] == 9);
}

SCENARIO(imports_host_memory) {
    const VkExternalMemoryHandleTypeFlagBits kind = VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT;
    open_device("VK_EXT_external_memory_host", NULL);
    struct buffer own = {.words = aligned_alloc(PAGE, BYTES)};
    for (uint32_t i = 0; i < WORDS; i++) own.words[i] = i;
    VkMemoryAllocateFlagsInfo *earlier_link = INFO(
        VkMemoryAllocateFlagsInfo, MEMORY_ALLOCATE_FLAGS_INFO,
        .pNext = INFO(VkImportMemoryHostPointerInfoEXT, IMPORT_MEMORY_HOST_POINTER_INFO_EXT, NULL, kind, own.words));
    OK(vkAllocateMemory(gpu.device, INFO(VkMemoryAllocateInfo, MEMORY_ALLOCATE_INFO, earlier_link, BYTES, 0), NULL,
                        &own.memory));
    VkBufferCreateInfo *info =
        INFO(VkBufferCreateInfo, BUFFER_CREATE_INFO,
             INFO(VkExternalMemoryBufferCreateInfo, EXTERNAL_MEMORY_BUFFER_CREATE_INFO, NULL, kind), .size = BYTES,
             .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT);
    OK(vkCreateBuffer(gpu.device, info, NULL, &own.handle));
    OK(vkBindBufferMemory(gpu.device, own.handle, own.memory, 0));
    EXPECT(gpu_sees(own));
    VkCommandBuffer commands = begin();
    vkCmdFillBuffer(commands, own.handle, 0, 8, 77);
    finish(commands);
    EXPECT(own.words[1] == 77 && own.words[2] == 2);
    own.words[100] = 0;
    EXPECT(gpu_sees(own));
}

SCENARIO(linear_image) {
    enum { WIDTH = 13 };
    open_device(NULL, NULL);
    VkImage image = unbound_image(WIDTH, VK_IMAGE_TILING_LINEAR, VK_IMAGE_USAGE_TRANSFER_DST_BIT);
    VkDeviceMemory memory = allocate(size_of(image));
    OK(vkBindImageMemory(gpu.device, image, memory, 0));
    VkSubresourceLayout layout;
    vkGetImageSubresourceLayout(gpu.device, image, &(VkImageSubresource){VK_IMAGE_ASPECT_COLOR_BIT, 0, 0}, &layout);
    uint32_t *texels = map(memory, layout.offset), pitch = (uint32_t)layout.rowPitch / 4;
    for (uint32_t i = 0; i < WIDTH * SIDE; i++) texels[i / WIDTH * pitch + i % WIDTH] = i * 0x01010101;
    VkCommandBuffer commands = begin();
    make_general(commands, image, VK_IMAGE_LAYOUT_PREINITIALIZED);
    finish(commands);
    const uint32_t *seen = read_image(image, WIDTH);
    for (uint32_t i = 0; i < WIDTH * SIDE; i++) EXPECT(seen[i] == i * 0x01010101);
    clear_image(commands = begin(), image, 0, 1);
    finish(commands);
    EXPECT(texels[(SIDE - 1) * pitch + WIDTH - 1] == GREEN);
}

SCENARIO(overlapping_buffers) {
    open_device(NULL, NULL);
    struct buffer whole = new_buffer(BYTES);
    VkBuffer part = unbound_buffer(PAGE);
    OK(vkBindBufferMemory(gpu.device, part, whole.memory, PAGE));
    whole.words[PAGE / 4 + 1] = 11;
    VkCommandBuffer commands = begin();
    vkCmdFillBuffer(commands, part, 8, 4, 22);
    finish(commands);
    EXPECT(read_buffer(part, 0, PAGE)[1] == 11 && read_buffer(whole.handle, PAGE, PAGE)[2] == 22);
}

static VkImage paint_memory(VkDeviceMemory memory) {
    VkImage image = unbound_image(SIDE, VK_IMAGE_TILING_OPTIMAL, VK_IMAGE_USAGE_TRANSFER_DST_BIT);
    OK(vkBindImageMemory(gpu.device, image, memory, 0));
    VkCommandBuffer commands = begin();
    make_general(commands, image, VK_IMAGE_LAYOUT_UNDEFINED);
    clear_image(commands, image, 1, 1);
    finish(commands);
    return image;
}

/* Zeros are what the mapping held before, so only the image's writes make them a change. */
SCENARIO(reuses_memory_of_image) {
    open_device(NULL, NULL);
    struct buffer after_image = {unbound_buffer(BYTES), allocate(2 * BYTES), NULL}, beside_image = new_buffer(BYTES);
    vkDestroyImage(gpu.device, paint_memory(after_image.memory), NULL);
    OK(vkBindBufferMemory(gpu.device, after_image.handle, after_image.memory, 0));
    after_image.words = memset(map(after_image.memory, 0), 0, BYTES);
    EXPECT(gpu_sees(after_image));
    paint_memory(beside_image.memory);
    memset(beside_image.words, 0, BYTES);
    EXPECT(gpu_sees(beside_image));
}

/* The host writes what the image left, which another driver lays out otherwise. */
SCENARIO(reuses_memory_of_linear_image) {
    open_device(NULL, NULL);
    struct buffer buffer = {unbound_buffer(BYTES), allocate(2 * BYTES), NULL};
    buffer.words = map(buffer.memory, 0);
    VkImage image = unbound_image(17, VK_IMAGE_TILING_LINEAR, VK_IMAGE_USAGE_TRANSFER_DST_BIT);
    OK(vkBindImageMemory(gpu.device, image, buffer.memory, 0));
    VkCommandBuffer commands = begin();
    make_general(commands, image, VK_IMAGE_LAYOUT_UNDEFINED);
    clear_image(commands, image, 0, 1);
    finish(commands);
    vkDestroyImage(gpu.device, image, NULL);
    OK(vkBindBufferMemory(gpu.device, buffer.handle, buffer.memory, 0));
    for (uint32_t i = 0; i < WORDS; i++) buffer.words[i] = GREEN;
    EXPECT(gpu_sees(buffer));
}

/* More submissions stand behind the first than the layer follows. */
SCENARIO(long_backlog) {
    open_device(NULL, NULL);
    struct buffer source = new_buffer(PAGE), result = new_buffer(PAGE);
    VkSemaphore timeline = new_timeline();
    source.words[0] = 7;
    VkCommandBuffer commands = begin();
    copy(commands, source.handle, result.handle, 0, PAGE);
    submit_between(commands, timeline, 1);
    for (int i = 0; i < 5000; i++) OK(vkQueueSubmit(gpu.queue, 1, INFO(VkSubmitInfo, SUBMIT_INFO), VK_NULL_HANDLE));
    signal_value(timeline, 1);
    OK(vkQueueWaitIdle(gpu.queue));
    EXPECT(result.words[0] == 7);
    copy_a_word(1);
}

SCENARIO(buffer_addresses) {
    open_device(NULL, INFO(VkPhysicalDeviceBufferDeviceAddressFeatures, PHYSICAL_DEVICE_BUFFER_DEVICE_ADDRESS_FEATURES,
                           .bufferDeviceAddress = true));
    struct buffer buffers[3];
    VkDeviceAddress addresses[3];
    for (int i = 0; i < 3; i++) {
        OK(vkCreateBuffer(gpu.device,
                          INFO(VkBufferCreateInfo, BUFFER_CREATE_INFO, .size = 256,
                               .usage = VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT),
                          NULL, &buffers[i].handle));
        VkMemoryAllocateFlagsInfo *flags =
            INFO(VkMemoryAllocateFlagsInfo, MEMORY_ALLOCATE_FLAGS_INFO, .flags = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT);
        OK(vkAllocateMemory(gpu.device, INFO(VkMemoryAllocateInfo, MEMORY_ALLOCATE_INFO, flags, PAGE, 0), NULL,
                            &buffers[i].memory));
        OK(vkBindBufferMemory(gpu.device, buffers[i].handle, buffers[i].memory, 0));
        buffers[i].words = map(buffers[i].memory, 0);
        addresses[i] = vkGetBufferDeviceAddress(
            gpu.device, INFO(VkBufferDeviceAddressInfo, BUFFER_DEVICE_ADDRESS_INFO, NULL, buffers[i].handle));
    }
    memcpy(buffers[0].words, (VkDeviceAddress[]){addresses[1] + 16, addresses[2]}, 2 * sizeof *addresses);
    buffers[1].words[4] = 41;
    VkPipelineLayout layout = pipeline_layout(VK_NULL_HANDLE);
    VkCommandBuffer commands = begin();
    vkCmdPushConstants(commands, layout, VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof *addresses, addresses);
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, compute_pipeline(layout, "pointers.comp"));
    vkCmdDispatch(commands, 1, 1, 1);
    finish(commands);
    EXPECT(buffers[2].words[0] == 42);
}
