package dev.vkreel.replay.stage;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/** Rewrites the queue families and layouts of buffer and image barriers, in whichever command they stand. */
public record Barriers(UnaryOperator<Transition> change) {
    /** A buffer's layouts are both undefined. */
    public record Transition(int srcFamily, int dstFamily, int oldLayout, int newLayout) {}

    public static boolean areIn(Command command) {
        return switch (command.canonical()) {
            case vkCmdPipelineBarrier, vkCmdPipelineBarrier2, vkCmdWaitEvents, vkCmdWaitEvents2, vkCmdSetEvent2 -> true;
            default -> false;
        };
    }

    public Call rewrite(Call call) {
        return switch (call) {
            case CmdPipelineBarrier cmd ->
                cmd.withPBufferMemoryBarriers(each(cmd.pBufferMemoryBarriers(), this::buffer))
                        .withPImageMemoryBarriers(each(cmd.pImageMemoryBarriers(), this::image));
            case CmdWaitEvents cmd ->
                cmd.withPBufferMemoryBarriers(each(cmd.pBufferMemoryBarriers(), this::buffer))
                        .withPImageMemoryBarriers(each(cmd.pImageMemoryBarriers(), this::image));
            case CmdPipelineBarrier2 cmd -> cmd.withPDependencyInfo(dependency(cmd.pDependencyInfo()));
            case CmdSetEvent2 cmd -> cmd.withPDependencyInfo(dependency(cmd.pDependencyInfo()));
            case CmdWaitEvents2 cmd -> cmd.withPDependencyInfos(each(cmd.pDependencyInfos(), this::dependency));
            default -> call;
        };
    }

    /** A list with a change made to each element. */
    public static <T> List<T> each(List<T> list, UnaryOperator<T> change) {
        if (list.isEmpty()) return list;
        List<T> changed = new ArrayList<>(list);
        changed.replaceAll(change);
        return changed;
    }

    private VkDependencyInfo dependency(VkDependencyInfo info) {
        return info.withPBufferMemoryBarriers(each(info.pBufferMemoryBarriers(), this::buffer2))
                .withPImageMemoryBarriers(each(info.pImageMemoryBarriers(), this::image2));
    }

    private Transition ofBuffer(int srcFamily, int dstFamily) {
        return change.apply(new Transition(srcFamily, dstFamily, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_UNDEFINED));
    }

    private VkBufferMemoryBarrier buffer(VkBufferMemoryBarrier barrier) {
        Transition to = ofBuffer(barrier.srcQueueFamilyIndex(), barrier.dstQueueFamilyIndex());
        return barrier.withSrcQueueFamilyIndex(to.srcFamily()).withDstQueueFamilyIndex(to.dstFamily());
    }

    private VkBufferMemoryBarrier2 buffer2(VkBufferMemoryBarrier2 barrier) {
        Transition to = ofBuffer(barrier.srcQueueFamilyIndex(), barrier.dstQueueFamilyIndex());
        return barrier.withSrcQueueFamilyIndex(to.srcFamily()).withDstQueueFamilyIndex(to.dstFamily());
    }

    private VkImageMemoryBarrier image(VkImageMemoryBarrier b) {
        Transition to = change.apply(
                new Transition(b.srcQueueFamilyIndex(), b.dstQueueFamilyIndex(), b.oldLayout(), b.newLayout()));
        return new VkImageMemoryBarrier(
                b.pNext(),
                b.srcAccessMask(),
                b.dstAccessMask(),
                to.oldLayout(),
                to.newLayout(),
                to.srcFamily(),
                to.dstFamily(),
                b.image(),
                b.subresourceRange());
    }

    private VkImageMemoryBarrier2 image2(VkImageMemoryBarrier2 b) {
        Transition to = change.apply(
                new Transition(b.srcQueueFamilyIndex(), b.dstQueueFamilyIndex(), b.oldLayout(), b.newLayout()));
        return b.withOldLayout(to.oldLayout())
                .withNewLayout(to.newLayout())
                .withSrcQueueFamilyIndex(to.srcFamily())
                .withDstQueueFamilyIndex(to.dstFamily());
    }
}
