package dev.vkreel.replay.history;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.List;

/** An image's change of layout in a barrier or on the host. */
public record Transition(long image, VkImageSubresourceRange range, int oldLayout, int newLayout) {
    public static List<Transition> in(Call call) {
        return switch (call.command().canonical()) {
            case vkCmdPipelineBarrier -> of(((CmdPipelineBarrier) call).pImageMemoryBarriers());
            case vkCmdWaitEvents -> of(((CmdWaitEvents) call).pImageMemoryBarriers());
            case vkCmdPipelineBarrier2 -> ofDependencies(List.of(((CmdPipelineBarrier2) call).pDependencyInfo()));
            case vkCmdWaitEvents2 -> ofDependencies(((CmdWaitEvents2) call).pDependencyInfos());
            case vkTransitionImageLayout ->
                ((TransitionImageLayout) call)
                        .pTransitions().stream()
                                .map(host -> new Transition(
                                        host.image(), host.subresourceRange(), host.oldLayout(), host.newLayout()))
                                .toList();
            default -> List.of();
        };
    }

    private static List<Transition> of(List<VkImageMemoryBarrier> barriers) {
        return barriers.stream()
                .map(barrier -> new Transition(
                        barrier.image(), barrier.subresourceRange(), barrier.oldLayout(), barrier.newLayout()))
                .toList();
    }

    /** With synchronization2, equal layouts mean no transition, whatever their value. */
    private static List<Transition> ofDependencies(List<VkDependencyInfo> dependencies) {
        return dependencies.stream()
                .flatMap(dependency -> dependency.pImageMemoryBarriers().stream())
                .filter(barrier -> barrier.oldLayout() != barrier.newLayout())
                .map(barrier -> new Transition(
                        barrier.image(), barrier.subresourceRange(), barrier.oldLayout(), barrier.newLayout()))
                .toList();
    }
}
