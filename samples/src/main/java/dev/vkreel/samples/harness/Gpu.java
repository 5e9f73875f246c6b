package dev.vkreel.samples.harness;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Settings.FeatureMode;
import java.nio.LongBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.lwjgl.PointerBuffer;
import org.lwjgl.system.MemoryStack;
import org.lwjgl.vulkan.*;

/** A device with one queue, and the picture that a sample draws. It destroys what was created through it. */
public final class Gpu implements AutoCloseable {
    private final MemoryStack stack;
    private final Adapter adapter;
    private final Settings settings;
    private final int apiVersion;
    private final Deque<Runnable> cleanup = new ArrayDeque<>();
    private final VkDevice device;
    private final VkQueue queue;
    private final long commandPool;
    private final VkCommandBuffer commands;
    private final long fence;
    private final Image picture;

    /** The shape of every {@code vkCreate*} function. */
    public interface Create<I> {
        int call(VkDevice device, I info, @Nullable VkAllocationCallbacks allocator, LongBuffer handle);
    }

    /** The shape of every {@code vkDestroy*} function. */
    public interface Destroy {
        void call(VkDevice device, long handle, @Nullable VkAllocationCallbacks allocator);
    }

    Gpu(MemoryStack stack, Adapter adapter, Needs needs, Sample.Size size, Settings settings) {
        this.stack = stack;
        this.adapter = adapter;
        this.settings = settings;
        apiVersion = needs.apiVersion();
        adapter.require(needs);
        int family = adapter.graphicsQueueFamily();
        device = createDevice(needs, family);
        PointerBuffer out = stack.mallocPointer(1);
        vkGetDeviceQueue(device, family, 0, out);
        queue = new VkQueue(out.get(0), device);
        var pool = VkCommandPoolCreateInfo.calloc(stack)
                .sType$Default()
                .flags(VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT)
                .queueFamilyIndex(family);
        commandPool = create(VK10::vkCreateCommandPool, pool, VK10::vkDestroyCommandPool);
        commands = commandBuffer(VK_COMMAND_BUFFER_LEVEL_PRIMARY);
        fence = create(VK10::vkCreateFence, VkFenceCreateInfo.calloc(stack).sType$Default(), VK10::vkDestroyFence);
        picture = Image.create(
                this,
                VK_FORMAT_R8G8B8A8_UNORM,
                size.width(),
                size.height(),
                VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT
                        | VK_IMAGE_USAGE_TRANSFER_SRC_BIT
                        | VK_IMAGE_USAGE_TRANSFER_DST_BIT);
    }

    private VkDevice createDevice(Needs needs, int family) {
        var queues = VkDeviceQueueCreateInfo.calloc(1, stack)
                .sType$Default()
                .queueFamilyIndex(family)
                .pQueuePriorities(stack.floats(1));
        boolean disabled = settings.feature() == FeatureMode.DISABLED;
        var info = VkDeviceCreateInfo.calloc(stack)
                .sType$Default()
                .pQueueCreateInfos(queues)
                .ppEnabledExtensionNames(Instance.strings(stack, needs.extensions()));
        var chain = new FeatureChain(stack, needs.features());
        needs.features().stream().skip(disabled ? 1 : 0).forEach(chain::enable);
        chain.attach(info, needs.viaFeatures2());
        PointerBuffer out = stack.mallocPointer(1);
        check(vkCreateDevice(adapter.handle(), info, null, out));
        return new VkDevice(out.get(0), adapter.handle(), info, apiVersion);
    }

    public static void check(int result) {
        if (result < VK_SUCCESS) {
            throw new IllegalStateException("a Vulkan call failed with VkResult " + result);
        }
    }

    /** Room for structs. What a frame allocates here lasts for that frame; all else for the whole run. */
    public MemoryStack stack() {
        return stack;
    }

    public Adapter adapter() {
        return adapter;
    }

    public VkDevice device() {
        return device;
    }

    public VkQueue queue() {
        return queue;
    }

    public Image picture() {
        return picture;
    }

    /** False when the sample is to draw without its feature. Shaders see this as the macro {@code FEATURE}. */
    public boolean usesFeature() {
        return settings.feature() != FeatureMode.IGNORED;
    }

    public double scale() {
        return settings.scale();
    }

    int apiVersion() {
        return apiVersion;
    }

    public <I> long create(Create<I> create, I info, Destroy destroy) {
        LongBuffer out = stack.mallocLong(1);
        check(create.call(device, info, null, out));
        long handle = out.get(0);
        cleanup.push(() -> destroy.call(device, handle, null));
        return handle;
    }

    long allocate(VkMemoryRequirements requirements, int flags) {
        var info = VkMemoryAllocateInfo.calloc(stack)
                .sType$Default()
                .allocationSize(requirements.size())
                .memoryTypeIndex(adapter.memoryType(requirements.memoryTypeBits(), flags));
        return create(VK10::vkAllocateMemory, info, VK10::vkFreeMemory);
    }

    public VkCommandBuffer commandBuffer(int level) {
        var info = VkCommandBufferAllocateInfo.calloc(stack)
                .sType$Default()
                .commandPool(commandPool)
                .level(level)
                .commandBufferCount(1);
        PointerBuffer out = stack.mallocPointer(1);
        check(vkAllocateCommandBuffers(device, info, out));
        return new VkCommandBuffer(out.get(0), device);
    }

    public void record(VkCommandBuffer buffer, Consumer<VkCommandBuffer> body) {
        check(vkBeginCommandBuffer(
                buffer, VkCommandBufferBeginInfo.calloc(stack).sType$Default()));
        body.accept(buffer);
        check(vkEndCommandBuffer(buffer));
    }

    /** Records commands, submits them and waits. Not for use while a frame is being recorded. */
    public void run(Consumer<VkCommandBuffer> body) {
        run(body, submit -> {});
    }

    void run(Consumer<VkCommandBuffer> body, Consumer<VkSubmitInfo> semaphores) {
        record(commands, body);
        submit(commands, semaphores);
    }

    /** Submits a recorded command buffer and waits. */
    public void submit(VkCommandBuffer buffer, Consumer<VkSubmitInfo> semaphores) {
        var submit = VkSubmitInfo.calloc(stack).sType$Default().pCommandBuffers(stack.pointers(buffer));
        semaphores.accept(submit);
        check(vkQueueSubmit(queue, submit, fence));
        check(vkWaitForFences(device, fence, true, Long.MAX_VALUE));
        check(vkResetFences(device, fence));
    }

    /** Makes all earlier writes visible to all later commands and to the host. */
    public void barrier(VkCommandBuffer buffer) {
        var barrier = VkMemoryBarrier.calloc(1, stack)
                .sType$Default()
                .srcAccessMask(VK_ACCESS_MEMORY_WRITE_BIT)
                .dstAccessMask(VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT | VK_ACCESS_HOST_READ_BIT);
        vkCmdPipelineBarrier(
                buffer,
                VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                VK_PIPELINE_STAGE_ALL_COMMANDS_BIT | VK_PIPELINE_STAGE_HOST_BIT,
                0,
                barrier,
                null,
                null);
    }

    @Override
    public void close() {
        vkDeviceWaitIdle(device);
        cleanup.forEach(Runnable::run);
        vkDestroyDevice(device, null);
    }
}
