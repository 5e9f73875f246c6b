package dev.vkreel.replay.check;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.stage.Context;
import dev.vkreel.replay.stage.Stage;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.struct.*;

/** Checks each call against the replay device's formats and limits. It rests while every device is the capture's own. */
public final class Requirements extends Stage {
    private boolean needed;

    public Requirements(Context context) {
        super(context);
    }

    @Override
    public boolean watches(Command command) {
        return needed
                && switch (command) {
                    case vkCmdBindDescriptorSets,
                            vkCmdBindDescriptorSets2,
                            vkCmdPushDescriptorSet,
                            vkCmdPushDescriptorSet2,
                            vkCmdPushDescriptorSetWithTemplate,
                            vkCmdPushDescriptorSetWithTemplate2,
                            vkCmdSetVertexInputEXT,
                            vkCmdBlitImage,
                            vkCmdBlitImage2,
                            vkCmdDispatch,
                            vkCmdBeginRendering -> true;
                    default -> false;
                };
    }

    @Override
    public Call execute(Call call) {
        if (call instanceof CreateDevice create) {
            DeviceDescription captured = context.objects().description(create.physicalDevice());
            needed |= captured == null
                    || !context.isThisDevice(captured)
                    || !captured.hasLimitsAndFormatsOf(context.device());
        } else if (needed) {
            Demands demands = new Demands(context.device(), context.objects().description(call.dispatchedOn()));
            new FormatChecks(context, demands).check(call);
            new DescriptorChecks(context, demands).check(call);
            limits(call, demands);
            rawImageData(call);
        }
        return pass(call);
    }

    /** With the memcpy flag, host memory has the texels in the capture driver's own order. */
    private void rawImageData(Call call) {
        int flags = switch (call) {
            case CopyMemoryToImage copy -> copy.pCopyMemoryToImageInfo().flags();
            case CopyImageToMemory copy -> copy.pCopyImageToMemoryInfo().flags();
            default -> 0;
        };
        if ((flags & VK_HOST_IMAGE_COPY_MEMCPY_BIT) == 0) return;
        DeviceDescription captured = context.objects().description(call.dispatchedOn());
        if (captured == null || !context.isThisDevice(captured))
            throw new Refusal(
                    "a host image copy with VK_HOST_IMAGE_COPY_MEMCPY_BIT holds texels in an order that only the capture device knows");
    }

    private static void limits(Call call, Demands demands) {
        switch (call) {
            case CmdDispatch dispatch -> {
                int[] counts = {dispatch.groupCountX(), dispatch.groupCountY(), dispatch.groupCountZ()};
                for (int i = 0; i < counts.length; i++) {
                    int axis = i;
                    demands.atMost(
                            "maxComputeWorkGroupCount",
                            limits -> limits.maxComputeWorkGroupCount().get(axis),
                            Integer.toUnsignedLong(counts[i]));
                }
            }
            case CmdBeginRendering begin ->
                colourAttachments(demands, begin.pRenderingInfo().colorAttachmentCount());
            case CreateRenderPass create ->
                create.pCreateInfo()
                        .pSubpasses()
                        .forEach(each -> colourAttachments(demands, each.colorAttachmentCount()));
            case CreateRenderPass2 create ->
                create.pCreateInfo()
                        .pSubpasses()
                        .forEach(each -> colourAttachments(demands, each.colorAttachmentCount()));
            case CreateFramebuffer create -> {
                demands.atMost(
                        "maxFramebufferWidth",
                        VkPhysicalDeviceLimits::maxFramebufferWidth,
                        create.pCreateInfo().width());
                demands.atMost(
                        "maxFramebufferHeight",
                        VkPhysicalDeviceLimits::maxFramebufferHeight,
                        create.pCreateInfo().height());
                demands.atMost(
                        "maxFramebufferLayers",
                        VkPhysicalDeviceLimits::maxFramebufferLayers,
                        create.pCreateInfo().layers());
            }
            case CreateGraphicsPipelines create -> create.pCreateInfos().forEach(info -> pipeline(info, demands));
            case CmdSetVertexInputEXT set -> {
                set.pVertexBindingDescriptions().forEach(each -> binding(demands, each.binding(), each.stride()));
                set.pVertexAttributeDescriptions().forEach(each -> attribute(demands, each.location(), each.offset()));
            }
            default -> {}
        }
    }

    private static void pipeline(VkGraphicsPipelineCreateInfo info, Demands demands) {
        if (info.pViewportState() != null)
            demands.atMost(
                    "maxViewports",
                    VkPhysicalDeviceLimits::maxViewports,
                    info.pViewportState().viewportCount());
        if (info.pTessellationState() != null)
            demands.atMost(
                    "maxTessellationPatchSize",
                    VkPhysicalDeviceLimits::maxTessellationPatchSize,
                    info.pTessellationState().patchControlPoints());
        if (info.pVertexInputState() == null) return;
        info.pVertexInputState()
                .pVertexBindingDescriptions()
                .forEach(each -> binding(demands, each.binding(), each.stride()));
        info.pVertexInputState()
                .pVertexAttributeDescriptions()
                .forEach(each -> attribute(demands, each.location(), each.offset()));
    }

    private static void colourAttachments(Demands demands, int count) {
        demands.atMost("maxColorAttachments", VkPhysicalDeviceLimits::maxColorAttachments, count);
    }

    private static void binding(Demands demands, int binding, int stride) {
        demands.atMost("maxVertexInputBindings", VkPhysicalDeviceLimits::maxVertexInputBindings, binding + 1L);
        demands.atMost("maxVertexInputBindingStride", VkPhysicalDeviceLimits::maxVertexInputBindingStride, stride);
    }

    private static void attribute(Demands demands, int location, int offset) {
        demands.atMost("maxVertexInputAttributes", VkPhysicalDeviceLimits::maxVertexInputAttributes, location + 1L);
        demands.atMost("maxVertexInputAttributeOffset", VkPhysicalDeviceLimits::maxVertexInputAttributeOffset, offset);
    }
}
