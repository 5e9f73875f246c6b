package dev.vkreel.analyzer.remap.older;

import static dev.vkreel.vulkan.Vk.*;
import static java.util.Objects.requireNonNullElse;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pass.Lists;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/** Expresses barriers, events, timestamps and submissions by the older commands, whose masks are coarser. */
public final class Synchronization2 extends Pass {
    private static final long TRANSFERS = VK_PIPELINE_STAGE_2_COPY_BIT
            | VK_PIPELINE_STAGE_2_RESOLVE_BIT
            | VK_PIPELINE_STAGE_2_BLIT_BIT
            | VK_PIPELINE_STAGE_2_CLEAR_BIT;
    private static final long VERTEX_INPUTS =
            VK_PIPELINE_STAGE_2_INDEX_INPUT_BIT | VK_PIPELINE_STAGE_2_VERTEX_ATTRIBUTE_INPUT_BIT;
    private static final long SHADER_READS = VK_ACCESS_2_SHADER_SAMPLED_READ_BIT | VK_ACCESS_2_SHADER_STORAGE_READ_BIT;
    private static final int FIRST = VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT;
    private static final int LAST = VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT;

    private final ImageLayouts layouts = new ImageLayouts(this, (format, layout) -> switch (layout) {
        case VK_IMAGE_LAYOUT_ATTACHMENT_OPTIMAL ->
            format.isColor()
                    ? VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL
                    : VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL;
        case VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL ->
            format.isColor()
                    ? VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL
                    : VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL;
        default -> layout;
    });

    public Synchronization2(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of("synchronization2", "VK_KHR_synchronization2");
    }

    @Override
    protected void rewrite(Call call) {
        Call older = switch (layouts.apply(call)) {
            case CmdPipelineBarrier2 c -> barrier(c.commandBuffer(), List.of(c.pDependencyInfo()));
            case CmdSetEvent2 c ->
                new CmdSetEvent(
                        c.commandBuffer(),
                        c.event(),
                        barrier(0, List.of(c.pDependencyInfo())).srcStageMask());
            case CmdResetEvent2 c -> new CmdResetEvent(c.commandBuffer(), c.event(), stages(c.stageMask(), FIRST));
            // The source stages must be those with which the events were set.
            case CmdWaitEvents2 c ->
                Records.convert(CmdWaitEvents.class, barrier(c.commandBuffer(), c.pDependencyInfos()))
                        .withPEvents(c.pEvents())
                        .withSrcStageMask(c.pDependencyInfos().stream()
                                .mapToInt(info -> barrier(0, List.of(info)).srcStageMask())
                                .reduce(0, (a, b) -> a | b));
            case CmdWriteTimestamp2 c ->
                new CmdWriteTimestamp(c.commandBuffer(), stages(c.stage(), FIRST), c.queryPool(), c.query());
            case QueueSubmit2 c ->
                new QueueSubmit(c.queue(), Lists.map(c.pSubmits(), this::batch), c.fence(), c.result());
            case CreateEvent c ->
                c.withPCreateInfo(
                        c.pCreateInfo().withFlags(c.pCreateInfo().flags() & ~VK_EVENT_CREATE_DEVICE_ONLY_BIT));
            case Call other -> withSomeStage(other);
        };
        if (!older.equals(call)) exact("synchronization2", "the older commands");
        emit(older);
    }

    /** The feature also lets the older commands name no stage at all. */
    private static Call withSomeStage(Call call) {
        return switch (call) {
            case CmdPipelineBarrier c ->
                c.withSrcStageMask(stages(c.srcStageMask(), FIRST)).withDstStageMask(stages(c.dstStageMask(), LAST));
            case CmdWaitEvents c ->
                c.withSrcStageMask(stages(c.srcStageMask(), FIRST)).withDstStageMask(stages(c.dstStageMask(), LAST));
            case CmdSetEvent c -> c.withStageMask(stages(c.stageMask(), FIRST));
            case CmdResetEvent c -> c.withStageMask(stages(c.stageMask(), FIRST));
            case CmdWriteTimestamp c -> c.withPipelineStage(stages(c.pipelineStage(), FIRST));
            case QueueSubmit c ->
                c.withPSubmits(Lists.map(
                        c.pSubmits(),
                        batch -> batch.withPWaitDstStageMask(Ints.wrap(batch.pWaitDstStageMask().stream()
                                .map(mask -> stages(mask, LAST))
                                .toArray()))));
            case CreateRenderPass c ->
                c.withPCreateInfo(c.pCreateInfo()
                        .withPDependencies(Lists.map(
                                c.pCreateInfo().pDependencies(),
                                d -> d.withSrcStageMask(stages(d.srcStageMask(), FIRST))
                                        .withDstStageMask(stages(d.dstStageMask(), LAST)))));
            case CreateRenderPass2 c ->
                c.withPCreateInfo(c.pCreateInfo()
                        .withPDependencies(Lists.map(c.pCreateInfo().pDependencies(), Synchronization2::dependency)));
            default -> call;
        };
    }

    private static VkSubpassDependency2 dependency(VkSubpassDependency2 given) {
        VkMemoryBarrier2 masks = requireNonNullElse(
                given.pNext().find(VkMemoryBarrier2.class),
                new VkMemoryBarrier2(
                        Chain.EMPTY,
                        given.srcStageMask(),
                        given.srcAccessMask(),
                        given.dstStageMask(),
                        given.dstAccessMask()));
        return given.withPNext(given.pNext().without(VkMemoryBarrier2.class))
                .withSrcStageMask(stages(masks.srcStageMask(), FIRST))
                .withDstStageMask(stages(masks.dstStageMask(), LAST))
                .withSrcAccessMask(access(masks.srcAccessMask()))
                .withDstAccessMask(access(masks.dstAccessMask()));
    }

    private static CmdPipelineBarrier barrier(long commandBuffer, List<VkDependencyInfo> infos) {
        List<VkMemoryBarrier> memory = new ArrayList<>();
        List<VkBufferMemoryBarrier> buffers = new ArrayList<>();
        List<VkImageMemoryBarrier> images = new ArrayList<>();
        long source = 0;
        long destination = 0;
        for (VkDependencyInfo info : infos) {
            for (VkMemoryBarrier2 b : info.pMemoryBarriers()) {
                source |= b.srcStageMask();
                destination |= b.dstStageMask();
                memory.add(new VkMemoryBarrier(Chain.EMPTY, access(b.srcAccessMask()), access(b.dstAccessMask())));
            }
            for (VkBufferMemoryBarrier2 b : info.pBufferMemoryBarriers()) {
                source |= b.srcStageMask();
                destination |= b.dstStageMask();
                buffers.add(new VkBufferMemoryBarrier(
                        b.pNext(),
                        access(b.srcAccessMask()),
                        access(b.dstAccessMask()),
                        b.srcQueueFamilyIndex(),
                        b.dstQueueFamilyIndex(),
                        b.buffer(),
                        b.offset(),
                        b.size()));
            }
            for (VkImageMemoryBarrier2 b : info.pImageMemoryBarriers()) {
                source |= b.srcStageMask();
                destination |= b.dstStageMask();
                // Equal layouts ask for no transition, and need not be the image's own.
                if (b.oldLayout() == b.newLayout() && b.srcQueueFamilyIndex() == b.dstQueueFamilyIndex())
                    memory.add(new VkMemoryBarrier(Chain.EMPTY, access(b.srcAccessMask()), access(b.dstAccessMask())));
                else
                    images.add(new VkImageMemoryBarrier(
                            b.pNext(),
                            access(b.srcAccessMask()),
                            access(b.dstAccessMask()),
                            b.oldLayout(),
                            b.newLayout(),
                            b.srcQueueFamilyIndex(),
                            b.dstQueueFamilyIndex(),
                            b.image(),
                            b.subresourceRange()));
            }
        }
        return new CmdPipelineBarrier(
                commandBuffer,
                stages(source, FIRST),
                stages(destination, LAST),
                infos.isEmpty() ? 0 : infos.getFirst().dependencyFlags(),
                memory,
                buffers,
                images);
    }

    private VkSubmitInfo batch(VkSubmitInfo2 batch) {
        List<VkSemaphoreSubmitInfo> waits = batch.pWaitSemaphoreInfos();
        List<VkSemaphoreSubmitInfo> signals = batch.pSignalSemaphoreInfos();
        Chain chain = batch.pNext();
        if (Stream.concat(waits.stream(), signals.stream())
                .anyMatch(info -> TimelineSemaphores.isTimeline(this, info.semaphore())))
            chain = chain.with(new VkTimelineSemaphoreSubmitInfo(
                    waits.size(),
                    longs(waits, VkSemaphoreSubmitInfo::value),
                    signals.size(),
                    longs(signals, VkSemaphoreSubmitInfo::value)));
        if ((batch.flags() & VK_SUBMIT_PROTECTED_BIT) != 0) chain = chain.with(new VkProtectedSubmitInfo(true));
        return new VkSubmitInfo(
                chain,
                longs(waits, VkSemaphoreSubmitInfo::semaphore),
                Ints.wrap(waits.stream()
                        .mapToInt(wait -> stages(wait.stageMask(), LAST))
                        .toArray()),
                longs(batch.pCommandBufferInfos(), VkCommandBufferSubmitInfo::commandBuffer),
                longs(signals, VkSemaphoreSubmitInfo::semaphore));
    }

    private static <T> Longs longs(List<T> list, ToLongFunction<T> part) {
        return Longs.wrap(list.stream().mapToLong(part).toArray());
    }

    /** The low halves of the newer masks are the older ones. */
    private static int stages(long mask, int ifNone) {
        int stages = (int) mask;
        if ((mask & TRANSFERS) != 0) stages |= VK_PIPELINE_STAGE_TRANSFER_BIT;
        if ((mask & VERTEX_INPUTS) != 0) stages |= VK_PIPELINE_STAGE_VERTEX_INPUT_BIT;
        if ((mask & VK_PIPELINE_STAGE_2_PRE_RASTERIZATION_SHADERS_BIT) != 0)
            stages |= VK_PIPELINE_STAGE_ALL_GRAPHICS_BIT;
        if ((mask & ~(TRANSFERS | VERTEX_INPUTS | VK_PIPELINE_STAGE_2_PRE_RASTERIZATION_SHADERS_BIT)) >>> Integer.SIZE
                != 0) stages |= VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
        return stages == 0 ? ifNone : stages;
    }

    private static int access(long mask) {
        int access = (int) mask;
        if ((mask & SHADER_READS) != 0) access |= VK_ACCESS_SHADER_READ_BIT;
        if ((mask & VK_ACCESS_2_SHADER_STORAGE_WRITE_BIT) != 0) access |= VK_ACCESS_SHADER_WRITE_BIT;
        if ((mask & ~(SHADER_READS | VK_ACCESS_2_SHADER_STORAGE_WRITE_BIT)) >>> Integer.SIZE != 0)
            access |= VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT;
        return access;
    }
}
