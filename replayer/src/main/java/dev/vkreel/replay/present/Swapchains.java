package dev.vkreel.replay.present;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.memory.Memory;
import dev.vkreel.replay.picture.Picture;
import dev.vkreel.replay.picture.Staging;
import dev.vkreel.replay.stage.Barriers;
import dev.vkreel.replay.stage.Context;
import dev.vkreel.replay.stage.Stage;
import dev.vkreel.replay.sync.Waits;
import dev.vkreel.trace.Event;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.IdMap;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Swapchains made of ordinary images. An acquire gives the image that the program got and signals at once; a present
 * consumes its semaphores, and reads the image back if the screen wants it.
 */
public final class Swapchains extends Stage {
    private final Memory memory;
    private final Screen screen;
    private final IdMap<Swapchain> swapchains = new IdMap<>();

    /** For each device, the queue that presented last, or else its first. */
    private final IdMap<Long> queues = new IdMap<>();

    private record Swapchain(long device, VkSwapchainCreateInfoKHR info, Map<Integer, Slot> slots) {}

    /** The program knows an image by the id that it was given, or through images of its own that share the memory. */
    private record Slot(long image, long memory) {}

    public Swapchains(Context context, Memory memory, Screen screen) {
        super(context);
        this.memory = memory;
        this.screen = screen;
        context.onEnd(object -> {
            swapchains.remove(object.id());
            queues.remove(object.id());
        });
    }

    @Override
    public Call execute(Call call) {
        switch (call.command().canonical()) {
            case vkCreateSwapchainKHR -> create(call, List.of(((CreateSwapchainKHR) call).pCreateInfo()));
            case vkCreateSharedSwapchainsKHR -> create(call, ((CreateSharedSwapchainsKHR) call).pCreateInfos());
            case vkDestroySwapchainKHR -> destroy((DestroySwapchainKHR) call);
            case vkGetSwapchainImagesKHR -> {
                GetSwapchainImagesKHR get = (GetSwapchainImagesKHR) call;
                for (int i = 0; i < get.pSwapchainImages().size(); i++)
                    slot(get.swapchain(), i, get.pSwapchainImages().get(i));
            }
            case vkAcquireNextImageKHR ->
                acquire(call, ((AcquireNextImageKHR) call).semaphore(), ((AcquireNextImageKHR) call).fence());
            case vkAcquireNextImage2KHR -> {
                VkAcquireNextImageInfoKHR info = ((AcquireNextImage2KHR) call).pAcquireInfo();
                acquire(call, info.semaphore(), info.fence());
            }
            case vkQueuePresentKHR -> present((QueuePresentKHR) call);
            default -> {
                return pass(follow(call));
            }
        }
        return call;
    }

    private Call follow(Call call) {
        return switch (call) {
            case GetDeviceQueue get -> noteQueue(call, get.pQueue());
            case GetDeviceQueue2 get -> noteQueue(call, get.pQueue());
            case CreateImage create
            when create.pCreateInfo().pNext().has(VkImageSwapchainCreateInfoKHR.class) -> {
                long swapchain = create.pCreateInfo().pNext().find(VkImageSwapchainCreateInfoKHR.class)
                                instanceof VkImageSwapchainCreateInfoKHR(long id)
                        ? id
                        : 0;
                yield create.withPCreateInfo(
                        swapchain != 0
                                ? imageInfo(swapchain(swapchain).info())
                                : create.pCreateInfo()
                                        .withPNext(create.pCreateInfo()
                                                .pNext()
                                                .without(VkImageSwapchainCreateInfoKHR.class)));
            }
            case BindImageMemory2 bind ->
                bind.withPBindInfos(Barriers.each(
                        bind.pBindInfos(),
                        info -> info.pNext().find(VkBindImageMemorySwapchainInfoKHR.class)
                                        instanceof VkBindImageMemorySwapchainInfoKHR(long swapchain, int index)
                                ? new VkBindImageMemoryInfo(
                                        Chain.EMPTY, info.image(), share(swapchain, index, info.image()), 0)
                                : info));
            default -> call;
        };
    }

    private Call noteQueue(Call call, long queue) {
        if (queue != 0 && queues.get(call.dispatchedOn()) == null) queues.put(call.dispatchedOn(), queue);
        return call;
    }

    private void create(Call call, List<VkSwapchainCreateInfoKHR> infos) {
        for (int i = 0; i < call.created().size(); i++) {
            int mode = infos.get(i).presentMode();
            if (mode == VK_PRESENT_MODE_SHARED_DEMAND_REFRESH_KHR
                    || mode == VK_PRESENT_MODE_SHARED_CONTINUOUS_REFRESH_KHR)
                throw new Refusal("shared presentable images cannot be replayed");
            if (call.created().get(i) != 0)
                swapchains.put(
                        call.created().get(i), new Swapchain(call.dispatchedOn(), infos.get(i), new HashMap<>()));
        }
        context.objects().accept(Event.Called.of(call));
    }

    private void destroy(DestroySwapchainKHR call) {
        if (call.swapchain() == 0) return;
        for (Slot slot : swapchain(call.swapchain()).slots().values()) {
            if (context.objects().find(slot.image()) != null) pass(new DestroyImage(call.device(), slot.image()));
            pass(new FreeMemory(call.device(), slot.memory()));
        }
        context.objects().accept(Event.Called.of(call));
    }

    private void slot(long id, int index, long image) {
        if (image == 0 || context.objects().find(image) != null) return;
        Swapchain swapchain = swapchain(id);
        require(new CreateImage(swapchain.device(), imageInfo(swapchain.info()), image, VK_SUCCESS));
        require(new BindImageMemory(swapchain.device(), image, share(id, index, image), 0, VK_SUCCESS));
    }

    /** The memory of a slot. Its first image is the one that is read back. */
    private long share(long id, int index, long image) {
        Swapchain swapchain = swapchain(id);
        return swapchain
                .slots()
                .computeIfAbsent(index, _ -> new Slot(image, memory.allocate(swapchain.device(), false)))
                .memory();
    }

    private static VkImageCreateInfo imageInfo(VkSwapchainCreateInfoKHR info) {
        boolean mutable = (info.flags() & VK_SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR) != 0;
        return new VkImageCreateInfo(
                info.pNext().filter(struct -> struct instanceof VkImageFormatListCreateInfo),
                mutable ? VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_EXTENDED_USAGE_BIT : 0,
                VK_IMAGE_TYPE_2D,
                info.imageFormat(),
                new VkExtent3D(info.imageExtent().width(), info.imageExtent().height(), 1),
                1,
                info.imageArrayLayers(),
                VK_SAMPLE_COUNT_1_BIT,
                VK_IMAGE_TILING_OPTIMAL,
                info.imageUsage() | VK_IMAGE_USAGE_TRANSFER_SRC_BIT,
                info.imageSharingMode(),
                info.pQueueFamilyIndices().size(),
                info.pQueueFamilyIndices(),
                VK_IMAGE_LAYOUT_UNDEFINED);
    }

    private void acquire(Call call, long semaphore, long fence) {
        if (call.result() != VK_SUCCESS && call.result() != VK_SUBOPTIMAL_KHR) return;
        long device = call.dispatchedOn();
        Long queue = queues.get(device);
        if (queue == null) {
            int family = context.creation(device, CreateDevice.class)
                    .pCreateInfo()
                    .pQueueCreateInfos()
                    .getFirst()
                    .queueFamilyIndex();
            queue = pass(new GetDeviceQueue(device, family, 0, context.newId())).pQueue();
            queues.put(device, queue);
        }
        require(new QueueSubmit(
                queue,
                semaphore == 0 ? List.of() : List.of(VkSubmitInfo.ZERO.withPSignalSemaphores(Longs.of(semaphore))),
                fence,
                VK_SUCCESS));
    }

    private void present(QueuePresentKHR call) {
        VkPresentInfoKHR info = call.pPresentInfo();
        queues.put(context.deviceOf(call.queue()), call.queue());
        consume(call.queue(), info.pWaitSemaphores());
        for (int i = 0; i < info.pSwapchains().size(); i++) {
            long id = info.pSwapchains().get(i);
            Slot slot = swapchain(id).slots().get(info.pImageIndices().get(i));
            String name = Picture.name("frame", context.frame()) + (i == 0 ? "" : "-" + (i + 1));
            if (slot != null && screen.wants(id))
                screen.show(id, read(call.queue(), swapchain(id), slot.image(), name));
        }
        if (info.pNext().find(VkSwapchainPresentFenceInfoKHR.class)
                instanceof VkSwapchainPresentFenceInfoKHR(Longs fences))
            fences.stream()
                    .filter(fence -> fence != 0)
                    .forEach(fence -> require(new QueueSubmit(call.queue(), List.of(), fence, VK_SUCCESS)));
    }

    /** The drivers that draw on the CPU finish a frame before their present returns, and a program may lean on that. */
    private void consume(long queue, Longs semaphores) {
        int[] stages = new int[semaphores.size()];
        Arrays.fill(stages, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT);
        VkSubmitInfo batch = VkSubmitInfo.ZERO.withPWaitSemaphores(semaphores).withPWaitDstStageMask(Ints.wrap(stages));
        boolean onCpu = context.captured(queue).properties().properties().deviceType() == VK_PHYSICAL_DEVICE_TYPE_CPU;
        if (onCpu && !context.eventsAwaited()) submitAndWait(queue, batch);
        else if (!semaphores.isEmpty()) require(new QueueSubmit(queue, List.of(batch), VK_NULL_HANDLE, VK_SUCCESS));
    }

    private void submitAndWait(long queue, VkSubmitInfo batch) {
        long device = context.deviceOf(queue);
        long fence = require(new CreateFence(device, VkFenceCreateInfo.ZERO, context.newId(), VK_SUCCESS))
                .pFence();
        require(new QueueSubmit(queue, List.of(batch), fence, VK_SUCCESS));
        require(new WaitForFences(device, Longs.of(fence), true, Waits.FOREVER, VK_SUCCESS));
        pass(new DestroyFence(device, fence));
    }

    private Picture read(long queue, Swapchain swapchain, long image, String name) {
        long device = swapchain.device();
        VkExtent2D extent = swapchain.info().imageExtent();
        Staging staging = Staging.create(
                memory,
                device,
                context.newId(),
                Format.of(swapchain.info().imageFormat()),
                extent.width(),
                extent.height());
        int family = context.objects().get(queue).createdBy() instanceof GetDeviceQueue2 get
                ? get.pQueueInfo().queueFamilyIndex()
                : context.creation(queue, GetDeviceQueue.class).queueFamilyIndex();
        long pool = require(new CreateCommandPool(
                        device, VkCommandPoolCreateInfo.ZERO.withQueueFamilyIndex(family), context.newId(), VK_SUCCESS))
                .pCommandPool();
        long commands = context.newId();
        require(new AllocateCommandBuffers(
                device,
                new VkCommandBufferAllocateInfo(Chain.EMPTY, pool, VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1),
                Longs.of(commands),
                VK_SUCCESS));
        require(new BeginCommandBuffer(commands, VkCommandBufferBeginInfo.ZERO, VK_SUCCESS));
        var region = new VkBufferImageCopy(
                0,
                0,
                0,
                new VkImageSubresourceLayers(VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1),
                VkOffset3D.ZERO,
                new VkExtent3D(extent.width(), extent.height(), 1));
        // These go straight to the backend, where they do not count as a readback of the program's.
        context.backend()
                .execute(new CmdPipelineBarrier(
                        commands,
                        VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                        VK_PIPELINE_STAGE_TRANSFER_BIT,
                        0,
                        List.of(new VkMemoryBarrier(
                                Chain.EMPTY, VK_ACCESS_MEMORY_WRITE_BIT, VK_ACCESS_TRANSFER_READ_BIT)),
                        List.of(),
                        List.of()));
        staging.fill(commands, image, PresentLayouts.STAND_IN, region).forEach(context.backend()::execute);
        require(new EndCommandBuffer(commands, VK_SUCCESS));
        submitAndWait(queue, VkSubmitInfo.ZERO.withPCommandBuffers(Longs.of(commands)));
        Picture picture = staging.read(name, context.callIndex()).opaque();
        pass(new DestroyCommandPool(device, pool));
        staging.destroy();
        return picture;
    }

    private Swapchain swapchain(long id) {
        Swapchain swapchain = swapchains.get(id);
        if (swapchain == null) throw new InvalidCall("object " + id + " is no living swapchain");
        return swapchain;
    }
}
