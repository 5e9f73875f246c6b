package dev.vkreel.analyzer.remap.older;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Longs;
import java.util.Comparator;
import java.util.List;

/** Runs a pass's own commands on one device's ablest queue, where the program had the host do the work, and waits. */
final class Errands {
    private final Pass pass;
    private final long device;
    private final long queue;
    private final long commandBuffer;
    private final long fence;
    private final boolean severalFamilies;

    Errands(Pass pass, long device) {
        this.pass = pass;
        this.device = device;
        List<VkDeviceQueueCreateInfo> queues =
                pass.creation(device, CreateDevice.class).pCreateInfo().pQueueCreateInfos();
        DeviceDescription description = pass.objects().description(device);
        if (description == null) throw pass.blocked("needs a queue, and the trace does not describe its device");
        int family = queues.stream()
                .filter(info -> info.flags() == 0)
                .map(VkDeviceQueueCreateInfo::queueFamilyIndex)
                .filter(index -> ability(description, index) > 0)
                .max(Comparator.comparingInt(index -> ability(description, index)))
                .orElseThrow(() -> pass.blocked("needs a queue that can copy, and the device was made with none"));
        severalFamilies = queues.stream().anyMatch(info -> info.queueFamilyIndex() != family);
        queue = pass.newId();
        long pool = pass.newId();
        commandBuffer = pass.newId();
        fence = pass.newId();
        pass.emit(new GetDeviceQueue(device, family, 0, queue));
        pass.own(
                device,
                new CreateCommandPool(
                        device,
                        new VkCommandPoolCreateInfo(
                                Chain.EMPTY, VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT, family),
                        pool,
                        VK_SUCCESS),
                new DestroyCommandPool(device, pool));
        pass.emit(new AllocateCommandBuffers(
                device,
                new VkCommandBufferAllocateInfo(Chain.EMPTY, pool, VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1),
                Longs.of(commandBuffer),
                VK_SUCCESS));
        pass.own(
                device,
                new CreateFence(device, VkFenceCreateInfo.ZERO, fence, VK_SUCCESS),
                new DestroyFence(device, fence));
    }

    private static int ability(DeviceDescription device, int family) {
        int flags = device.queueFamilies().get(family).queueFlags();
        if ((flags & VK_QUEUE_GRAPHICS_BIT) != 0) return 3;
        if ((flags & VK_QUEUE_COMPUTE_BIT) != 0) return 2;
        return (flags & VK_QUEUE_TRANSFER_BIT) != 0 ? 1 : 0;
    }

    boolean hasSeveralFamilies() {
        return severalFamilies;
    }

    /** The commands see all earlier work, and the host and all later work see theirs. */
    void run(List<Cmd> commands) {
        int any = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT;
        Cmd barrier = new CmdPipelineBarrier(
                commandBuffer,
                VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                VK_PIPELINE_STAGE_ALL_COMMANDS_BIT | VK_PIPELINE_STAGE_HOST_BIT,
                0,
                List.of(new VkMemoryBarrier(Chain.EMPTY, any, any | VK_ACCESS_HOST_READ_BIT)),
                List.of(),
                List.of());
        pass.emit(new BeginCommandBuffer(commandBuffer, VkCommandBufferBeginInfo.ZERO, VK_SUCCESS));
        pass.emit(barrier);
        commands.forEach(cmd -> pass.emit(cmd.withCommandBuffer(commandBuffer)));
        pass.emit(barrier);
        pass.emit(new EndCommandBuffer(commandBuffer, VK_SUCCESS));
        pass.emit(new QueueSubmit(
                queue, List.of(VkSubmitInfo.ZERO.withPCommandBuffers(Longs.of(commandBuffer))), fence, VK_SUCCESS));
        pass.emit(new WaitForFences(device, Longs.of(fence), true, -1, VK_SUCCESS));
        pass.emit(new ResetFences(device, Longs.of(fence), VK_SUCCESS));
    }
}
