package dev.vkreel.replay.window;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.driver.DriverBackend;
import dev.vkreel.replay.driver.Drivers;
import dev.vkreel.replay.picture.Picture;
import dev.vkreel.replay.sync.Waits;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Floats;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.lwjgl.PointerBuffer;
import org.lwjgl.glfw.GLFWVulkan;
import org.lwjgl.system.MemoryStack;

/** Copies pictures into a real swapchain, on a device of its own that the replay never touches. */
final class Presenter implements AutoCloseable {
    private static final long INSTANCE = 1;
    private static final long PHYSICAL_DEVICE = 2;
    private static final long SURFACE = 3;
    private static final long DEVICE = 4;
    private static final long QUEUE = 5;
    private static final long POOL = 6;
    private static final long COMMANDS = 7;
    private static final long FENCE = 8;
    private static final long SWAPCHAIN = 9;
    private static final long BUFFER = 10;
    private static final long MEMORY = 11;
    private static final long FIRST_IMAGE = 12;
    private static final int MAPPABLE = VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;

    private final DriverBackend gpu;
    private final VkSurfaceFormatKHR format;
    private VkExtent2D asked = VkExtent2D.ZERO;
    private VkExtent2D extent = VkExtent2D.ZERO;

    private Presenter(DriverBackend gpu, int family) {
        this.gpu = gpu;
        var queue = VkDeviceQueueCreateInfo.ZERO.withQueueFamilyIndex(family).withPQueuePriorities(Floats.of(1));
        run(new CreateDevice(
                PHYSICAL_DEVICE,
                VkDeviceCreateInfo.ZERO
                        .withPQueueCreateInfos(List.of(queue))
                        .withPpEnabledExtensionNames(List.of("VK_KHR_swapchain")),
                DEVICE,
                VK_SUCCESS));
        run(new GetDeviceQueue(DEVICE, family, 0, QUEUE));
        run(new CreateCommandPool(
                DEVICE,
                new VkCommandPoolCreateInfo(Chain.EMPTY, VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT, family),
                POOL,
                VK_SUCCESS));
        run(new AllocateCommandBuffers(
                DEVICE,
                VkCommandBufferAllocateInfo.ZERO.withCommandPool(POOL).withCommandBufferCount(1),
                Longs.of(COMMANDS),
                VK_SUCCESS));
        run(new CreateFence(DEVICE, VkFenceCreateInfo.ZERO, FENCE, VK_SUCCESS));
        var ask = GetPhysicalDeviceSurfaceFormatsKHR.ZERO
                .withPhysicalDevice(PHYSICAL_DEVICE)
                .withSurface(SURFACE);
        format = run(ask.withPSurfaceFormats(
                        Collections.nCopies(run(ask).pSurfaceFormatCount(), VkSurfaceFormatKHR.ZERO)))
                .pSurfaceFormats()
                .stream()
                .filter(each -> isBlueFirst(each)
                        || each.format() == VK_FORMAT_R8G8B8A8_UNORM
                        || each.format() == VK_FORMAT_R8G8B8A8_SRGB)
                .findFirst()
                .orElseThrow(() -> new Refusal("the display has no format with 8 bits a channel"));
    }

    static Presenter open(long window) {
        List<String> extensions = new ArrayList<>();
        PointerBuffer names = Objects.requireNonNull(GLFWVulkan.glfwGetRequiredInstanceExtensions());
        for (int i = 0; i < names.limit(); i++) extensions.add(names.getStringUTF8(i));
        for (int index = 0; index < Drivers.installed().names().size(); index++) {
            DriverBackend gpu = Drivers.installed().open(index, null);
            gpu.execute(new CreateInstance(
                    VkInstanceCreateInfo.ZERO.withPpEnabledExtensionNames(extensions), INSTANCE, VK_SUCCESS));
            gpu.execute(new EnumeratePhysicalDevices(INSTANCE, 1, Longs.of(PHYSICAL_DEVICE), VK_SUCCESS));
            gpu.adoptSurface(INSTANCE, SURFACE, instance -> surface(instance, window));
            for (int family = 0; family < gpu.description().queueFamilies().size(); family++) {
                if (gpu.execute(new GetPhysicalDeviceSurfaceSupportKHR(
                                PHYSICAL_DEVICE, family, SURFACE, false, VK_SUCCESS))
                        .pSupported()) return new Presenter(gpu, family);
            }
            gpu.execute(new DestroySurfaceKHR(INSTANCE, SURFACE));
            gpu.close();
        }
        throw new Refusal("no Vulkan device can present to this display");
    }

    private static long surface(long instance, long window) {
        try (MemoryStack stack = MemoryStack.stackPush()) {
            PointerBuffer surface = stack.callocPointer(1);
            if (GLFWVulkan.nglfwCreateWindowSurface(instance, window, 0, surface.address()) != VK_SUCCESS)
                throw new Refusal("the window has no Vulkan surface");
            return surface.get(0);
        }
    }

    /** A picture that meets an outdated swapchain is dropped; the next one gets a new swapchain. */
    void present(Picture picture) {
        VkExtent2D size = new VkExtent2D(picture.width(), picture.height());
        if (!size.equals(asked)) resize(size);
        byte[] pixels = picture.rgba().toArray();
        for (int at = 0; isBlueFirst(format) && at < pixels.length; at += 4) {
            pixels[at] = picture.rgba().get(at + 2);
            pixels[at + 2] = picture.rgba().get(at);
        }
        gpu.mapping(MEMORY).copyFrom(MemorySegment.ofArray(pixels));
        var acquired = gpu.execute(new AcquireNextImageKHR(DEVICE, SWAPCHAIN, Waits.FOREVER, 0, FENCE, 0, VK_SUCCESS));
        int result = acquired.result();
        if (result >= VK_SUCCESS) {
            awaitFence();
            copyInto(FIRST_IMAGE + acquired.pImageIndex());
            result = gpu.execute(new QueuePresentKHR(
                            QUEUE,
                            new VkPresentInfoKHR(
                                    Chain.EMPTY, Longs.EMPTY, Longs.of(SWAPCHAIN), Ints.of(acquired.pImageIndex())),
                            VK_SUCCESS))
                    .result();
        }
        if (result != VK_SUCCESS) release();
    }

    private void copyInto(long image) {
        var region = new VkBufferImageCopy(
                0,
                asked.width(),
                asked.height(),
                new VkImageSubresourceLayers(VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1),
                VkOffset3D.ZERO,
                new VkExtent3D(Math.min(asked.width(), extent.width()), Math.min(asked.height(), extent.height()), 1));
        run(new BeginCommandBuffer(COMMANDS, VkCommandBufferBeginInfo.ZERO, VK_SUCCESS));
        transition(image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
        run(new CmdCopyBufferToImage(COMMANDS, BUFFER, image, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, List.of(region)));
        transition(image, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
        run(new EndCommandBuffer(COMMANDS, VK_SUCCESS));
        run(new QueueSubmit(
                QUEUE, List.of(VkSubmitInfo.ZERO.withPCommandBuffers(Longs.of(COMMANDS))), FENCE, VK_SUCCESS));
        awaitFence();
    }

    private void transition(long image, int from, int to) {
        var barrier = new VkImageMemoryBarrier(
                Chain.EMPTY,
                VK_ACCESS_TRANSFER_WRITE_BIT,
                VK_ACCESS_TRANSFER_WRITE_BIT,
                from,
                to,
                VK_QUEUE_FAMILY_IGNORED,
                VK_QUEUE_FAMILY_IGNORED,
                image,
                new VkImageSubresourceRange(VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1));
        run(new CmdPipelineBarrier(
                COMMANDS,
                VK_PIPELINE_STAGE_TRANSFER_BIT,
                VK_PIPELINE_STAGE_TRANSFER_BIT,
                0,
                List.of(),
                List.of(),
                List.of(barrier)));
    }

    private void awaitFence() {
        run(new WaitForFences(DEVICE, Longs.of(FENCE), true, Waits.FOREVER, VK_SUCCESS));
        run(new ResetFences(DEVICE, Longs.of(FENCE), VK_SUCCESS));
    }

    private void resize(VkExtent2D size) {
        release();
        var offered = run(new GetPhysicalDeviceSurfaceCapabilitiesKHR(
                        PHYSICAL_DEVICE, SURFACE, VkSurfaceCapabilitiesKHR.ZERO, VK_SUCCESS))
                .pSurfaceCapabilities();
        asked = size;
        extent = offered.currentExtent().width() < 0 ? size : offered.currentExtent();
        run(new CreateSwapchainKHR(
                DEVICE,
                VkSwapchainCreateInfoKHR.ZERO
                        .withSurface(SURFACE)
                        .withMinImageCount(offered.minImageCount())
                        .withImageFormat(format.format())
                        .withImageColorSpace(format.colorSpace())
                        .withImageExtent(extent)
                        .withImageArrayLayers(1)
                        .withImageUsage(VK_IMAGE_USAGE_TRANSFER_DST_BIT)
                        .withPreTransform(offered.currentTransform())
                        .withCompositeAlpha(Integer.lowestOneBit(offered.supportedCompositeAlpha()))
                        .withPresentMode(VK_PRESENT_MODE_FIFO_KHR),
                SWAPCHAIN,
                VK_SUCCESS));
        var images = GetSwapchainImagesKHR.ZERO.withDevice(DEVICE).withSwapchain(SWAPCHAIN);
        run(images.withPSwapchainImages(Longs.wrap(
                LongStream.range(FIRST_IMAGE, FIRST_IMAGE + run(images).pSwapchainImageCount())
                        .toArray())));
        run(new CreateBuffer(
                DEVICE,
                VkBufferCreateInfo.ZERO
                        .withSize(4L * size.width() * size.height())
                        .withUsage(VK_BUFFER_USAGE_TRANSFER_SRC_BIT),
                BUFFER,
                VK_SUCCESS));
        VkMemoryRequirements needs = run(new GetBufferMemoryRequirements(DEVICE, BUFFER, VkMemoryRequirements.ZERO))
                .pMemoryRequirements();
        List<VkMemoryType> types = gpu.description().memory().memoryTypes();
        int type = IntStream.range(0, types.size())
                .filter(i -> (needs.memoryTypeBits() >>> i & 1) != 0
                        && (types.get(i).propertyFlags() & MAPPABLE) == MAPPABLE)
                .findFirst()
                .orElseThrow();
        run(new AllocateMemory(DEVICE, new VkMemoryAllocateInfo(Chain.EMPTY, needs.size(), type), MEMORY, VK_SUCCESS));
        run(new BindBufferMemory(DEVICE, BUFFER, MEMORY, 0, VK_SUCCESS));
        run(new MapMemory(DEVICE, MEMORY, 0, VK_WHOLE_SIZE, 0, VK_SUCCESS));
    }

    private void release() {
        if (asked.equals(VkExtent2D.ZERO)) return;
        asked = VkExtent2D.ZERO;
        run(new DeviceWaitIdle(DEVICE, VK_SUCCESS));
        run(new DestroySwapchainKHR(DEVICE, SWAPCHAIN));
        run(new DestroyBuffer(DEVICE, BUFFER));
        run(new FreeMemory(DEVICE, MEMORY));
    }

    private static boolean isBlueFirst(VkSurfaceFormatKHR format) {
        return format.format() == VK_FORMAT_B8G8R8A8_UNORM || format.format() == VK_FORMAT_B8G8R8A8_SRGB;
    }

    private <C extends Call> C run(C call) {
        C answer = gpu.execute(call);
        if (answer.result() < VK_SUCCESS) throw new Refusal("the window's device failed in " + call.command());
        return answer;
    }

    @Override
    public void close() {
        release();
        run(new DestroyFence(DEVICE, FENCE));
        run(new DestroyCommandPool(DEVICE, POOL));
        run(new DestroySurfaceKHR(INSTANCE, SURFACE));
        gpu.close();
    }
}
