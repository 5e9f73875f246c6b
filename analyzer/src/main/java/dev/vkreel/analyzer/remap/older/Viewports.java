package dev.vkreel.analyzer.remap.older;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.ArrayList;
import java.util.List;

/** Shader objects obey the commands with a count and those without. A pipeline obeys only one kind, so they are merged. */
final class Viewports {
    private List<VkViewport> viewports = List.of();
    private List<VkRect2D> scissors = List.of();
    private boolean amended;

    void follow(Cmd cmd) {
        switch (cmd) {
            case CmdSetViewportWithCount set -> viewports = set.pViewports();
            case CmdSetScissorWithCount set -> scissors = set.pScissors();
            case CmdSetViewport set -> viewports = amend(viewports, set.firstViewport(), set.pViewports());
            case CmdSetScissor set -> scissors = amend(scissors, set.firstScissor(), set.pScissors());
            default -> {}
        }
    }

    /** The commands with a count that say what those without have changed since the last call. */
    List<Cmd> amendments(long commandBuffer) {
        if (!amended) return List.of();
        amended = false;
        return List.of(
                CmdSetViewportWithCount.ZERO.withCommandBuffer(commandBuffer).withPViewports(viewports),
                CmdSetScissorWithCount.ZERO.withCommandBuffer(commandBuffer).withPScissors(scissors));
    }

    private <T> List<T> amend(List<T> all, int first, List<T> some) {
        amended = true;
        List<T> changed = new ArrayList<>(all);
        for (int i = 0; i < some.size() && first + i < all.size(); i++) changed.set(first + i, some.get(i));
        return List.copyOf(changed);
    }
}
