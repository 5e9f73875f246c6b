package dev.vkreel.analyzer.remap.pass;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.codec.Handles;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Longs;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Takes commands and submissions apart, and moves commands between command buffers. */
public final class Commands {
    private Commands() {}

    /** The same command, recorded into another command buffer. */
    public static Cmd in(long commandBuffer, Cmd cmd) {
        return cmd.commandBuffer() == commandBuffer
                ? cmd
                : (Cmd) Handles.map(cmd, (_, _, id) -> id == cmd.commandBuffer() ? commandBuffer : id);
    }

    /** The command buffers of a submission, in order; none for any other call. */
    public static long[] submitted(Call call) {
        return switch (call) {
            case QueueSubmit submit ->
                submit.pSubmits().stream()
                        .flatMapToLong(batch -> batch.pCommandBuffers().stream())
                        .toArray();
            case QueueSubmit2 submit ->
                submit.pSubmits().stream()
                        .flatMap(batch -> batch.pCommandBufferInfos().stream())
                        .mapToLong(VkCommandBufferSubmitInfo::commandBuffer)
                        .toArray();
            default -> new long[0];
        };
    }

    /** Submits commands of the pass's own to a queue, ahead of a command buffer whose end then frees them. */
    public static void submitBefore(Pass pass, long queue, long next, List<? extends Cmd> commands) {
        long device = pass.deviceOf(next);
        long own = pass.creation(next, AllocateCommandBuffers.class)
                .pAllocateInfo()
                .commandPool();
        int family = pass.creation(own, CreateCommandPool.class).pCreateInfo().queueFamilyIndex();
        long pool = pass.newId();
        long buffer = pass.newId();
        pass.own(
                next,
                new CreateCommandPool(
                        device, VkCommandPoolCreateInfo.ZERO.withQueueFamilyIndex(family), pool, VK_SUCCESS),
                new DestroyCommandPool(device, pool));
        pass.emit(new AllocateCommandBuffers(
                device,
                new VkCommandBufferAllocateInfo(Chain.EMPTY, pool, VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1),
                Longs.of(buffer),
                VK_SUCCESS));
        pass.emit(new BeginCommandBuffer(buffer, VkCommandBufferBeginInfo.ZERO, VK_SUCCESS));
        commands.forEach(cmd -> pass.emit(in(buffer, cmd)));
        pass.emit(new EndCommandBuffer(buffer, VK_SUCCESS));
        pass.emit(new QueueSubmit(
                queue, List.of(VkSubmitInfo.ZERO.withPCommandBuffers(Longs.of(buffer))), 0, VK_SUCCESS));
    }

    /** The plain draws that a command of {@code VK_EXT_multi_draw} stands for; null for any other command. */
    public static @Nullable List<Cmd> plainDraws(Cmd cmd) {
        return switch (cmd) {
            case CmdDrawMultiEXT multi ->
                Lists.map(
                        multi.pVertexInfo(),
                        one -> new CmdDraw(
                                multi.commandBuffer(),
                                one.vertexCount(),
                                multi.instanceCount(),
                                one.firstVertex(),
                                multi.firstInstance()));
            case CmdDrawMultiIndexedEXT multi ->
                Lists.map(
                        multi.pIndexInfo(),
                        one -> new CmdDrawIndexed(
                                multi.commandBuffer(),
                                one.indexCount(),
                                multi.instanceCount(),
                                one.firstIndex(),
                                multi.pVertexOffset().isEmpty()
                                        ? one.vertexOffset()
                                        : multi.pVertexOffset().get(0),
                                multi.firstInstance()));
            default -> null;
        };
    }
}
