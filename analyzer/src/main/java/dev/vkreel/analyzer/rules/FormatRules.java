package dev.vkreel.analyzer.rules;

import static dev.vkreel.analyzer.rules.Flags.any;
import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.needs.FormatUse;
import dev.vkreel.analyzer.needs.FormatUse.Place;
import dev.vkreel.analyzer.scan.Scan;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.call.CreateBuffer;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.struct.VkImageCreateInfo;
import java.util.List;

/** What a trace does with each format. */
final class FormatRules {

    private final Scan scan;

    FormatRules(Scan scan) {
        this.scan = scan;
        scan.on(CreateImage.class, create -> {
            if (create.result() == VK_SUCCESS) image(create.pCreateInfo());
        });
        scan.on(VkImageViewCreateInfo.class, this::view);
        scan.on(VkSamplerYcbcrConversionCreateInfo.class, this::conversion);
        scan.on(VkBufferViewCreateInfo.class, this::bufferView);
        scan.on(VkVertexInputAttributeDescription.class, attribute -> vertices(attribute.format()));
        scan.on(VkVertexInputAttributeDescription2EXT.class, attribute -> vertices(attribute.format()));
        scan.on(CmdBlitImage.class, blit -> blit(blit.srcImage(), blit.dstImage(), blit.filter()));
        scan.on(VkBlitImageInfo2.class, blit -> blit(blit.srcImage(), blit.dstImage(), blit.filter()));
        scan.on(VkDescriptorImageInfo.class, this::filtering);
        scan.on(VkGraphicsPipelineCreateInfo.class, this::blending);
    }

    private void image(VkImageCreateInfo image) {
        // With extended usage, it is the views' formats that must allow all but copying.
        int usage = any(image.flags(), VK_IMAGE_CREATE_EXTENDED_USAGE_BIT)
                ? image.usage() & (VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT)
                : image.usage();
        scan.format(image.format(), Place.of(image), FormatUse.featuresFor(usage), "an image is made for that");
        if (any(image.flags(), VK_IMAGE_CREATE_DISJOINT_BIT))
            scan.format(
                    image.format(),
                    Place.of(image),
                    VK_FORMAT_FEATURE_2_DISJOINT_BIT,
                    "an image's planes are bound apart");
    }

    private void conversion(VkSamplerYcbcrConversionCreateInfo info) {
        long features = info.chromaFilter() == VK_FILTER_LINEAR
                ? VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_YCBCR_CONVERSION_LINEAR_FILTER_BIT
                : 0;
        if (info.forceExplicitReconstruction())
            features |= VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_YCBCR_CONVERSION_CHROMA_RECONSTRUCTION_EXPLICIT_FORCEABLE_BIT;
        scan.format(info.format(), Place.OPTIMAL, features, "a YCbCr conversion asks for that");
    }

    private void view(VkImageViewCreateInfo view) {
        VkImageCreateInfo image = Images.image(scan, view.image());
        if (image == null
                || (view.format() == image.format() && !any(image.flags(), VK_IMAGE_CREATE_EXTENDED_USAGE_BIT))) return;
        VkImageViewUsageCreateInfo own = view.pNext().find(VkImageViewUsageCreateInfo.class);
        scan.format(
                view.format(),
                Place.of(image),
                FormatUse.featuresFor(own == null ? image.usage() : own.usage()),
                "a view is made for that");
    }

    private void bufferView(VkBufferViewCreateInfo view) {
        CreateBuffer buffer = scan.creation(view.buffer(), CreateBuffer.class);
        int usage = buffer == null ? 0 : buffer.pCreateInfo().usage();
        long features = (any(usage, VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT)
                        ? VK_FORMAT_FEATURE_2_UNIFORM_TEXEL_BUFFER_BIT
                        : 0)
                | (any(usage, VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT)
                        ? VK_FORMAT_FEATURE_2_STORAGE_TEXEL_BUFFER_BIT
                        : 0);
        scan.format(view.format(), Place.BUFFER, features, "a buffer view is made for that");
    }

    private void vertices(int format) {
        scan.format(format, Place.BUFFER, VK_FORMAT_FEATURE_2_VERTEX_BUFFER_BIT, "a vertex attribute has this format");
    }

    private void blit(long source, long destination, int filter) {
        VkImageCreateInfo from = Images.image(scan, source);
        VkImageCreateInfo to = Images.image(scan, destination);
        long filtering = filter == VK_FILTER_LINEAR ? VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_LINEAR_BIT : 0;
        if (from != null)
            scan.format(
                    from.format(),
                    Place.of(from),
                    VK_FORMAT_FEATURE_2_BLIT_SRC_BIT | filtering,
                    "an image is blitted from");
        if (to != null)
            scan.format(to.format(), Place.of(to), VK_FORMAT_FEATURE_2_BLIT_DST_BIT, "an image is blitted to");
    }

    private void filtering(VkDescriptorImageInfo descriptor) {
        VkSamplerCreateInfo sampler = Images.sampler(scan, descriptor.sampler());
        if (sampler == null || sampler.compareEnable()) return;
        boolean linear = sampler.magFilter() == VK_FILTER_LINEAR
                || sampler.minFilter() == VK_FILTER_LINEAR
                || sampler.mipmapMode() == VK_SAMPLER_MIPMAP_MODE_LINEAR;
        VkImageViewCreateInfo view = linear ? Images.view(scan, descriptor.imageView()) : null;
        VkImageCreateInfo image = view == null ? null : Images.image(scan, view.image());
        if (view != null && image != null)
            scan.format(
                    view.format(),
                    Place.of(image),
                    VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_LINEAR_BIT,
                    "an image is paired with a linear sampler");
    }

    private void blending(VkGraphicsPipelineCreateInfo pipeline) {
        Subpass subpass = EffectivePipeline.subpass(scan, pipeline);
        if (subpass == null || pipeline.pColorBlendState() == null) return;
        List<VkPipelineColorBlendAttachmentState> attachments =
                pipeline.pColorBlendState().pAttachments();
        for (int i = 0; i < Math.min(attachments.size(), subpass.colorFormats().size()); i++) {
            if (attachments.get(i).blendEnable())
                scan.format(
                        subpass.colorFormats().get(i),
                        Place.OPTIMAL,
                        VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BLEND_BIT,
                        "a pipeline blends into this format");
        }
    }
}
