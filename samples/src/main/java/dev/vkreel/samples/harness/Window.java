package dev.vkreel.samples.harness;

import static org.lwjgl.glfw.GLFW.*;
import static org.lwjgl.vulkan.KHRSurface.*;
import static org.lwjgl.vulkan.KHRSwapchain.*;
import static org.lwjgl.vulkan.VK13.*;

import java.nio.IntBuffer;
import java.nio.LongBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.lwjgl.PointerBuffer;
import org.lwjgl.glfw.GLFWVulkan;
import org.lwjgl.system.MemoryStack;
import org.lwjgl.system.MemoryUtil;
import org.lwjgl.vulkan.*;

/** A window of fixed size, and a swapchain that the picture is blitted to. */
final class Window implements AutoCloseable {
    private final Gpu gpu;
    private final VkInstance instance;
    private final long window;
    private final long surface;
    private final VkExtent2D extent;
    private final long swapchain;
    private final long[] images;
    private final long acquired;
    private final long[] drawn;

    static List<String> instanceExtensions() {
        PointerBuffer names = glfwInit() ? GLFWVulkan.glfwGetRequiredInstanceExtensions() : null;
        if (names == null) {
            throw new Unsupported("cannot open a window: set DISPLAY, or leave out --window");
        }
        return IntStream.range(0, names.remaining())
                .mapToObj(names::getStringUTF8)
                .toList();
    }

    Window(Gpu gpu, VkInstance instance, String title) {
        this.gpu = gpu;
        this.instance = instance;
        MemoryStack stack = gpu.stack();
        glfwWindowHint(GLFW_CLIENT_API, GLFW_NO_API);
        glfwWindowHint(GLFW_RESIZABLE, GLFW_FALSE);
        window = glfwCreateWindow(
                gpu.picture().width(), gpu.picture().height(), title, MemoryUtil.NULL, MemoryUtil.NULL);
        LongBuffer out = stack.mallocLong(1);
        Gpu.check(GLFWVulkan.glfwCreateWindowSurface(instance, window, null, out));
        surface = out.get(0);
        extent = VkExtent2D.malloc(stack)
                .set(gpu.picture().width(), gpu.picture().height());
        Gpu.check(vkCreateSwapchainKHR(gpu.device(), describeSwapchain(), null, out));
        swapchain = out.get(0);
        int[] count = {0};
        Gpu.check(vkGetSwapchainImagesKHR(gpu.device(), swapchain, count, null));
        images = new long[count[0]];
        Gpu.check(vkGetSwapchainImagesKHR(gpu.device(), swapchain, count, images));
        acquired = semaphore(gpu);
        drawn = Arrays.stream(images).map(image -> semaphore(gpu)).toArray();
    }

    private static long semaphore(Gpu gpu) {
        return gpu.create(
                VK10::vkCreateSemaphore,
                VkSemaphoreCreateInfo.calloc(gpu.stack()).sType$Default(),
                VK10::vkDestroySemaphore);
    }

    private VkSwapchainCreateInfoKHR describeSwapchain() {
        MemoryStack stack = gpu.stack();
        VkPhysicalDevice device = gpu.adapter().handle();
        IntBuffer answer = stack.mallocInt(1);
        Gpu.check(vkGetPhysicalDeviceSurfaceSupportKHR(device, gpu.adapter().graphicsQueueFamily(), surface, answer));
        gpu.adapter().require(answer.get(0) == VK_TRUE, "presentation from its graphics queue");
        var capabilities = VkSurfaceCapabilitiesKHR.malloc(stack);
        Gpu.check(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(device, surface, capabilities));
        // A width of all ones leaves the size to the swapchain.
        if (capabilities.currentExtent().width() != -1) {
            extent.set(capabilities.currentExtent());
        }
        Gpu.check(vkGetPhysicalDeviceSurfaceFormatsKHR(device, surface, answer, null));
        var formats = VkSurfaceFormatKHR.malloc(answer.get(0), stack);
        Gpu.check(vkGetPhysicalDeviceSurfaceFormatsKHR(device, surface, answer, formats));
        VkSurfaceFormatKHR format = formats.stream()
                .filter(offer ->
                        offer.format() == VK_FORMAT_B8G8R8A8_UNORM || offer.format() == VK_FORMAT_R8G8B8A8_UNORM)
                .findFirst()
                .orElse(formats.get(0));
        return VkSwapchainCreateInfoKHR.calloc(stack)
                .sType$Default()
                .surface(surface)
                .minImageCount(capabilities.minImageCount())
                .imageFormat(format.format())
                .imageColorSpace(format.colorSpace())
                .imageExtent(extent)
                .imageArrayLayers(1)
                .imageUsage(VK_IMAGE_USAGE_TRANSFER_DST_BIT)
                .preTransform(capabilities.currentTransform())
                .compositeAlpha(VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR)
                .presentMode(VK_PRESENT_MODE_FIFO_KHR);
    }

    boolean isOpen() {
        glfwPollEvents();
        return !glfwWindowShouldClose(window);
    }

    /** Runs the commands that draw the picture, and presents it. */
    void show(Consumer<VkCommandBuffer> draw) {
        MemoryStack stack = gpu.stack();
        IntBuffer index = stack.mallocInt(1);
        Gpu.check(vkAcquireNextImageKHR(gpu.device(), swapchain, Long.MAX_VALUE, acquired, VK_NULL_HANDLE, index));
        LongBuffer ready = stack.longs(drawn[index.get(0)]);
        gpu.run(
                draw.andThen(commands -> blit(commands, images[index.get(0)])),
                submit -> submit.waitSemaphoreCount(1)
                        .pWaitSemaphores(stack.longs(acquired))
                        .pWaitDstStageMask(stack.ints(VK_PIPELINE_STAGE_TRANSFER_BIT))
                        .pSignalSemaphores(ready));
        var present = VkPresentInfoKHR.calloc(stack)
                .sType$Default()
                .pWaitSemaphores(ready)
                .swapchainCount(1)
                .pSwapchains(stack.longs(swapchain))
                .pImageIndices(index);
        Gpu.check(vkQueuePresentKHR(gpu.queue(), present));
    }

    private void blit(VkCommandBuffer commands, long target) {
        Image picture = gpu.picture();
        var region = VkImageBlit.calloc(1, gpu.stack());
        region.srcSubresource().set(VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1);
        region.dstSubresource(region.srcSubresource());
        region.srcOffsets(1).set(picture.width(), picture.height(), 1);
        region.dstOffsets(1).set(extent.width(), extent.height(), 1);
        int layout = VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL;
        Image.transition(gpu, commands, target, VK_IMAGE_ASPECT_COLOR_BIT, VK_IMAGE_LAYOUT_UNDEFINED, layout);
        vkCmdBlitImage(commands, picture.handle(), picture.home(), target, layout, region, VK_FILTER_NEAREST);
        Image.transition(gpu, commands, target, VK_IMAGE_ASPECT_COLOR_BIT, layout, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
    }

    @Override
    public void close() {
        vkDeviceWaitIdle(gpu.device());
        vkDestroySwapchainKHR(gpu.device(), swapchain, null);
        vkDestroySurfaceKHR(instance, surface, null);
        glfwDestroyWindow(window);
    }
}
