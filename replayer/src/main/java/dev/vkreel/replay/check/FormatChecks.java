package dev.vkreel.replay.check;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.stage.Context;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.table.EnumNames;
import java.util.List;

/** What images, views, attachments, vertex attributes and blits ask of their formats. */
record FormatChecks(Context context, Demands demands) {
    void check(Call call) {
        switch (call) {
            case CreateImage create -> image(create);
            case CreateImageView create -> view(create.pCreateInfo());
            case CreateBufferView create -> view(create.pCreateInfo());
            case CreateRenderPass create ->
                create.pCreateInfo().pAttachments().forEach(each -> attachment(each.format()));
            case CreateRenderPass2 create ->
                create.pCreateInfo().pAttachments().forEach(each -> attachment(each.format()));
            case CreateGraphicsPipelines create -> create.pCreateInfos().forEach(this::pipeline);
            case CmdSetVertexInputEXT set ->
                set.pVertexAttributeDescriptions().forEach(each -> attribute(each.format()));
            case CmdBlitImage blit -> blit(blit.srcImage(), blit.dstImage(), blit.filter());
            case CmdBlitImage2 blit ->
                blit(
                        blit.pBlitImageInfo().srcImage(),
                        blit.pBlitImageInfo().dstImage(),
                        blit.pBlitImageInfo().filter());
            default -> {}
        }
    }

    /** A view and a sampler that are given together. */
    void sampling(VkDescriptorImageInfo descriptor) {
        if (descriptor.sampler() == 0 || descriptor.imageView() == 0) return;
        VkSamplerCreateInfo sampler =
                context.creation(descriptor.sampler(), CreateSampler.class).pCreateInfo();
        VkImageViewCreateInfo view =
                context.creation(descriptor.imageView(), CreateImageView.class).pCreateInfo();
        if (!sampler.compareEnable()
                && (sampler.magFilter() == VK_FILTER_LINEAR || sampler.minFilter() == VK_FILTER_LINEAR)
                && context.objects().find(view.image()) != null)
            demand(imageInfo(view.image()), view.format(), VK_FORMAT_FEATURE_SAMPLED_IMAGE_FILTER_LINEAR_BIT);
    }

    private void image(CreateImage call) {
        VkImageCreateInfo info = call.pCreateInfo();
        if ((info.flags() & VK_IMAGE_CREATE_EXTENDED_USAGE_BIT) == 0)
            demand(info, info.format(), featuresFor(info.usage()));
        TrackedObject physicalDevice = context.objects().get(call.device()).parent();
        if (physicalDevice == null || (demands.captured() != null && context.isThisDevice(demands.captured()))) return;
        var answer = context.backend()
                .execute(new GetPhysicalDeviceImageFormatProperties(
                        physicalDevice.id(),
                        info.format(),
                        info.imageType(),
                        info.tiling(),
                        info.usage(),
                        info.flags(),
                        VkImageFormatProperties.ZERO,
                        VK_SUCCESS));
        VkImageFormatProperties most = answer.pImageFormatProperties();
        VkExtent3D extent = info.extent();
        String lack = answer.result() != VK_SUCCESS
                ? "type " + EnumNames.of("VkImageType", info.imageType()) + ", "
                        + EnumNames.of("VkImageTiling", info.tiling()) + ", usage "
                        + EnumNames.of("VkImageUsageFlags", info.usage()) + " and flags "
                        + EnumNames.of("VkImageCreateFlags", info.flags())
                : extent.width() > most.maxExtent().width()
                                || extent.height() > most.maxExtent().height()
                                || extent.depth() > most.maxExtent().depth()
                        ? "an extent of " + extent.width() + "x" + extent.height() + "x" + extent.depth()
                        : info.mipLevels() > most.maxMipLevels()
                                ? info.mipLevels() + " mip levels"
                                : info.arrayLayers() > most.maxArrayLayers()
                                        ? info.arrayLayers() + " layers"
                                        : (info.samples() & most.sampleCounts()) == 0
                                                ? info.samples() + " samples"
                                                : "";
        if (!lack.isEmpty())
            throw new Refusal(demands.device().name() + " lacks images of " + EnumNames.of("VkFormat", info.format())
                    + " with " + lack);
    }

    private void view(VkImageViewCreateInfo view) {
        VkImageCreateInfo image = imageInfo(view.image());
        VkImageViewUsageCreateInfo narrowed = view.pNext().find(VkImageViewUsageCreateInfo.class);
        int usage = narrowed == null ? image.usage() : narrowed.usage();
        demand(
                image,
                view.format(),
                featuresFor(usage & ~(VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT)));
    }

    private void view(VkBufferViewCreateInfo view) {
        int usage = context.creation(view.buffer(), CreateBuffer.class)
                .pCreateInfo()
                .usage();
        // A buffer with both usages may be viewed for either, so only the lesser is certain.
        int features = (usage & VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT) != 0
                ? VK_FORMAT_FEATURE_UNIFORM_TEXEL_BUFFER_BIT
                : (usage & VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT) != 0
                        ? VK_FORMAT_FEATURE_STORAGE_TEXEL_BUFFER_BIT
                        : 0;
        demands.format(view.format(), VkFormatProperties3::bufferFeatures, features);
        demands.aligned(
                "minTexelBufferOffsetAlignment", VkPhysicalDeviceLimits::minTexelBufferOffsetAlignment, view.offset());
    }

    private void attachment(int format) {
        Format known = Format.find(format);
        if (known != null)
            demands.format(
                    format,
                    VkFormatProperties3::optimalTilingFeatures,
                    known.isColor()
                            ? VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BIT
                            : VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT);
    }

    private void pipeline(VkGraphicsPipelineCreateInfo info) {
        if (info.pVertexInputState() != null)
            info.pVertexInputState().pVertexAttributeDescriptions().forEach(each -> attribute(each.format()));
        if (info.pColorBlendState() == null) return;
        List<VkPipelineColorBlendAttachmentState> blends =
                info.pColorBlendState().pAttachments();
        int[] formats = colourFormats(info);
        for (int i = 0; i < Math.min(blends.size(), formats.length); i++) {
            if (blends.get(i).blendEnable())
                demands.format(
                        formats[i],
                        VkFormatProperties3::optimalTilingFeatures,
                        VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BLEND_BIT);
        }
    }

    private int[] colourFormats(VkGraphicsPipelineCreateInfo info) {
        VkPipelineRenderingCreateInfo rendering = info.pNext().find(VkPipelineRenderingCreateInfo.class);
        if (info.renderPass() == 0)
            return rendering == null
                    ? new int[0]
                    : rendering.pColorAttachmentFormats().toArray();
        if (context.objects().get(info.renderPass()).createdBy() instanceof CreateRenderPass2 create) {
            return create.pCreateInfo().pSubpasses().get(info.subpass()).pColorAttachments().stream()
                    .mapToInt(each -> each.attachment() < 0
                            ? VK_FORMAT_UNDEFINED
                            : create.pCreateInfo()
                                    .pAttachments()
                                    .get(each.attachment())
                                    .format())
                    .toArray();
        }
        VkRenderPassCreateInfo pass =
                context.creation(info.renderPass(), CreateRenderPass.class).pCreateInfo();
        return pass.pSubpasses().get(info.subpass()).pColorAttachments().stream()
                .mapToInt(each -> each.attachment() < 0
                        ? VK_FORMAT_UNDEFINED
                        : pass.pAttachments().get(each.attachment()).format())
                .toArray();
    }

    private void attribute(int format) {
        demands.format(format, VkFormatProperties3::bufferFeatures, VK_FORMAT_FEATURE_VERTEX_BUFFER_BIT);
    }

    private void blit(long source, long destination, int filter) {
        VkImageCreateInfo from = imageInfo(source);
        VkImageCreateInfo to = imageInfo(destination);
        demand(
                from,
                from.format(),
                VK_FORMAT_FEATURE_BLIT_SRC_BIT
                        | (filter == VK_FILTER_LINEAR ? VK_FORMAT_FEATURE_SAMPLED_IMAGE_FILTER_LINEAR_BIT : 0));
        demand(to, to.format(), VK_FORMAT_FEATURE_BLIT_DST_BIT);
    }

    private void demand(VkImageCreateInfo image, int format, long features) {
        if (format != VK_FORMAT_UNDEFINED)
            demands.format(
                    format,
                    image.tiling() == VK_IMAGE_TILING_LINEAR
                            ? VkFormatProperties3::linearTilingFeatures
                            : VkFormatProperties3::optimalTilingFeatures,
                    features);
    }

    private VkImageCreateInfo imageInfo(long image) {
        return context.creation(image, CreateImage.class).pCreateInfo();
    }

    private static long featuresFor(int usage) {
        return ((usage & VK_IMAGE_USAGE_SAMPLED_BIT) != 0 ? VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT : 0)
                | ((usage & VK_IMAGE_USAGE_STORAGE_BIT) != 0 ? VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT : 0)
                | ((usage & VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT) != 0 ? VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BIT : 0)
                | ((usage & VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT) != 0
                        ? VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT
                        : 0)
                | ((usage & VK_IMAGE_USAGE_TRANSFER_SRC_BIT) != 0 ? VK_FORMAT_FEATURE_TRANSFER_SRC_BIT : 0)
                | ((usage & VK_IMAGE_USAGE_TRANSFER_DST_BIT) != 0 ? VK_FORMAT_FEATURE_TRANSFER_DST_BIT : 0);
    }
}
