package dev.vkreel.analyzer.rules;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.scan.Rule;
import dev.vkreel.analyzer.scan.Scan;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

/** Pipeline stages, image layouts, barriers and semaphores. */
final class SynchronizationRules {
    private final Scan scan;

    SynchronizationRules(Scan scan) {
        this.scan = scan;
        stage("geometryShader", "geometry", "04090", "04075", "03929", VK_PIPELINE_STAGE_GEOMETRY_SHADER_BIT);
        stage(
                "tessellationShader",
                "tessellation",
                "04091",
                "04076",
                "03930",
                VK_PIPELINE_STAGE_TESSELLATION_CONTROL_SHADER_BIT
                        | VK_PIPELINE_STAGE_TESSELLATION_EVALUATION_SHADER_BIT);
        stage(
                "conditionalRendering",
                "conditional rendering",
                "04092",
                "04077",
                "03931",
                VK_PIPELINE_STAGE_CONDITIONAL_RENDERING_BIT_EXT);
        stage(
                "fragmentDensityMap",
                "fragment density",
                "04093",
                "04078",
                "03932",
                VK_PIPELINE_STAGE_FRAGMENT_DENSITY_PROCESS_BIT_EXT);
        stage(
                "transformFeedback",
                "transform feedback",
                "04094",
                "04079",
                "03933",
                VK_PIPELINE_STAGE_TRANSFORM_FEEDBACK_BIT_EXT);
        stage("meshShader", "mesh", "04095", "04080", "03934", VK_PIPELINE_STAGE_MESH_SHADER_BIT_EXT)
                .unless(() -> scan.device().isEnabled("meshShaderNV"));
        stage("taskShader", "task", "04096", "07077", "03935", VK_PIPELINE_STAGE_TASK_SHADER_BIT_EXT)
                .unless(() -> scan.device().isEnabled("taskShaderNV"));
        layouts();
        secondVersion();
        scan.rule("timelineSemaphore", "a semaphore is a timeline")
                .onValue("VkSemaphoreType", "-timelineSemaphore-03252", VK_SEMAPHORE_TYPE_TIMELINE);
    }

    private Rule stage(String feature, String name, String mask, String timestamp, String mask2, int bits) {
        String vuids = "pipelineStage=-pipelineStage-" + timestamp;
        for (String member : List.of("srcStageMask", "dstStageMask", "stageMask", "pWaitDstStageMask"))
            vuids += " " + member + "=-{}-" + mask;
        return scan.rule(feature, "a barrier or wait names the " + name + " stage")
                .onBits("VkPipelineStageFlags", vuids, bits)
                .onBits("VkPipelineStageFlags2", "-{}-" + mask2, bits);
    }

    private void layouts() {
        scan.ignoring(
                VkAttachmentReference.class,
                reference -> reference.attachment() == VK_ATTACHMENT_UNUSED
                        ? reference.withLayout(VK_IMAGE_LAYOUT_UNDEFINED)
                        : reference);
        scan.ignoring(
                VkAttachmentReference2.class,
                reference -> reference.attachment() == VK_ATTACHMENT_UNUSED ? VkAttachmentReference2.ZERO : reference);
        scan.ignoring(VkRenderingAttachmentInfo.class, attachment -> {
            if (attachment.imageView() == 0) return VkRenderingAttachmentInfo.ZERO;
            return attachment.resolveMode() == VK_RESOLVE_MODE_NONE
                    ? attachment.withResolveImageLayout(VK_IMAGE_LAYOUT_UNDEFINED)
                    : attachment;
        });
        layout(
                "separateDepthStencilLayouts",
                "a layout is for depth or stencil alone",
                "03313",
                "03284",
                "03285",
                "",
                "",
                VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_OPTIMAL,
                VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_OPTIMAL,
                VK_IMAGE_LAYOUT_STENCIL_ATTACHMENT_OPTIMAL,
                VK_IMAGE_LAYOUT_STENCIL_READ_ONLY_OPTIMAL);
        scan.rule("separateDepthStencilLayouts", "a barrier covers only one aspect of a depth and stencil image")
                .when(
                        VkImageMemoryBarrier.class,
                        "-image-03320",
                        barrier -> splitsAspects(barrier.image(), barrier.subresourceRange()))
                .when(
                        VkImageMemoryBarrier2.class,
                        "-image-03320",
                        barrier -> splitsAspects(barrier.image(), barrier.subresourceRange()));
        layout(
                "synchronization2",
                "a layout is the same for every kind of attachment",
                "06910",
                "06908",
                "06909",
                "07793",
                "07794",
                VK_IMAGE_LAYOUT_ATTACHMENT_OPTIMAL,
                VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL);
        layout(
                "dynamicRenderingLocalRead",
                "an attachment is laid out to be read while rendering",
                "09546",
                "09544",
                "09545",
                "09551",
                "09552",
                VK_IMAGE_LAYOUT_RENDERING_LOCAL_READ);
        layout(
                "attachmentFeedbackLoopLayout",
                "an attachment is laid out for a feedback loop",
                "07311",
                "07309",
                "07310",
                "",
                "07313",
                VK_IMAGE_LAYOUT_ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT);
    }

    /** The numbers of the VUIDs are those for a reference, an initial and a final layout, and an old and a new one. */
    private void layout(
            String feature,
            String what,
            String reference,
            String initial,
            String last,
            String old,
            String next,
            int... layouts) {
        StringJoiner vuids = new StringJoiner(" ");
        Map.of("layout", reference, "initialLayout", initial, "finalLayout", last, "oldLayout", old, "newLayout", next)
                .forEach((member, number) -> {
                    if (!number.isEmpty()) vuids.add(member + "=-" + feature + "-" + number);
                });
        scan.rule(feature, what).onValue("VkImageLayout", vuids.toString(), layouts);
    }

    private void secondVersion() {
        scan.rule("synchronization2", "a command of the second synchronization API is called")
                .on(CmdPipelineBarrier2.class, "-synchronization2-03848")
                .on(CmdSetEvent2.class, "-synchronization2-03824")
                .on(CmdResetEvent2.class, "-synchronization2-03829")
                .on(CmdWaitEvents2.class, "-synchronization2-03836")
                .on(CmdWriteTimestamp2.class, "-synchronization2-03858")
                .on(QueueSubmit2.class, "-synchronization2-03866");
        scan.rule("synchronization2", "a stage mask is empty")
                .when(CmdPipelineBarrier.class, "-srcStageMask-03937", barrier -> barrier.srcStageMask() == 0)
                .when(CmdPipelineBarrier.class, "-dstStageMask-03937", barrier -> barrier.dstStageMask() == 0)
                .when(CmdWaitEvents.class, "-srcStageMask-03937", wait -> wait.srcStageMask() == 0)
                .when(CmdWaitEvents.class, "-dstStageMask-03937", wait -> wait.dstStageMask() == 0)
                .when(CmdSetEvent.class, "-stageMask-03937", set -> set.stageMask() == 0)
                .when(CmdResetEvent.class, "-stageMask-03937", reset -> reset.stageMask() == 0)
                .when(CmdWriteTimestamp.class, "-synchronization2-06489", write -> write.pipelineStage() == 0)
                .when(
                        VkSubmitInfo.class,
                        "-pWaitDstStageMask-03937",
                        submit -> submit.pWaitDstStageMask().contains(0))
                .when(VkSubpassDependency.class, "-srcStageMask-03937", dependency -> dependency.srcStageMask() == 0)
                .when(VkSubpassDependency.class, "-dstStageMask-03937", dependency -> dependency.dstStageMask() == 0)
                .when(VkSubpassDependency2.class, "-srcStageMask-03937", dependency -> dependency.srcStageMask() == 0)
                .when(VkSubpassDependency2.class, "-dstStageMask-03937", dependency -> dependency.dstStageMask() == 0);
    }

    private boolean splitsAspects(long image, VkImageSubresourceRange range) {
        if (range.aspectMask() != VK_IMAGE_ASPECT_DEPTH_BIT && range.aspectMask() != VK_IMAGE_ASPECT_STENCIL_BIT)
            return false;
        VkImageCreateInfo info = Images.image(scan, image);
        Format format = info == null ? null : Format.find(info.format());
        return format != null && format.hasDepth() && format.hasStencil();
    }
}
