package dev.vkreel.analyzer.remap.older;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pass.Lists;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.List;

/** Takes the permission for feedback loops out of pipelines, and puts the general layout in place of theirs. */
public final class FeedbackLoops extends Pass {
    private static final String FEATURE = "attachmentFeedbackLoopLayout";
    private static final int FLAGS = VK_PIPELINE_CREATE_COLOR_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT
            | VK_PIPELINE_CREATE_DEPTH_STENCIL_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT;

    private final ImageLayouts layouts = new ImageLayouts(this, (_, layout) -> {
        if (layout != VK_IMAGE_LAYOUT_ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT) return layout;
        approximate(
                FEATURE,
                "an attachment that is also sampled is in the general layout, where what a draw reads of its own writes is up to the device");
        return VK_IMAGE_LAYOUT_GENERAL;
    });

    public FeedbackLoops(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of(FEATURE, "VK_EXT_attachment_feedback_loop_layout");
    }

    @Override
    protected void rewrite(Call call) {
        int loop = VK_DEPENDENCY_FEEDBACK_LOOP_BIT_EXT;
        Call changed = switch (layouts.apply(call)) {
            case CreateGraphicsPipelines c ->
                c.withPCreateInfos(Lists.map(
                        c.pCreateInfos(),
                        info -> info.withFlags(info.flags() & ~FLAGS)
                                .withPNext(info.pNext()
                                        .map(
                                                VkPipelineCreateFlags2CreateInfo.class,
                                                wide -> wide.withFlags(wide.flags() & ~FLAGS)))));
            case CmdPipelineBarrier c -> c.withDependencyFlags(c.dependencyFlags() & ~loop);
            case CmdPipelineBarrier2 c ->
                c.withPDependencyInfo(c.pDependencyInfo()
                        .withDependencyFlags(c.pDependencyInfo().dependencyFlags() & ~loop));
            case CreateRenderPass c ->
                c.withPCreateInfo(c.pCreateInfo()
                        .withPDependencies(Lists.map(
                                c.pCreateInfo().pDependencies(),
                                d -> d.withDependencyFlags(d.dependencyFlags() & ~loop))));
            case CreateRenderPass2 c ->
                c.withPCreateInfo(c.pCreateInfo()
                        .withPDependencies(Lists.map(
                                c.pCreateInfo().pDependencies(),
                                d -> d.withDependencyFlags(d.dependencyFlags() & ~loop))));
            case Call other -> other;
        };
        if (!changed.equals(call)) exact(FEATURE, "pipelines no longer allow feedback loops");
        emit(changed);
    }
}
