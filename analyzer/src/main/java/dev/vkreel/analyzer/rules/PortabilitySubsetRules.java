package dev.vkreel.analyzer.rules;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.scan.Scan;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import java.util.List;

/** The parts of Vulkan 1.0 that a device layered on another API may lack. */
final class PortabilitySubsetRules {
    PortabilitySubsetRules(Scan scan) {
        scan.rule("constantAlphaColorBlendFactors", "colour is blended with the constant alpha")
                .when(
                        VkPipelineColorBlendAttachmentState.class,
                        "-constantAlphaColorBlendFactors-04454",
                        state -> isConstantAlpha(state.srcColorBlendFactor()))
                .when(
                        VkPipelineColorBlendAttachmentState.class,
                        "-constantAlphaColorBlendFactors-04455",
                        state -> isConstantAlpha(state.dstColorBlendFactor()));
        scan.rule("events", "an event is created").on(CreateEvent.class, "-events-04468");
        scan.rule("imageViewFormatSwizzle", "a view swizzles")
                .when(VkImageViewCreateInfo.class, "-imageViewFormatSwizzle-04465", view -> {
                    VkComponentMapping map = view.components();
                    return moves(map.r(), VK_COMPONENT_SWIZZLE_R)
                            || moves(map.g(), VK_COMPONENT_SWIZZLE_G)
                            || moves(map.b(), VK_COMPONENT_SWIZZLE_B)
                            || moves(map.a(), VK_COMPONENT_SWIZZLE_A);
                });
        scan.rule("imageViewFormatReinterpretation", "a view has other component sizes than its image")
                .when(VkImageViewCreateInfo.class, "-imageViewFormatReinterpretation-04466", view -> {
                    VkImageCreateInfo image = Images.image(scan, view.image());
                    return image != null
                            && image.format() != view.format()
                            && view.subresourceRange().aspectMask() == VK_IMAGE_ASPECT_COLOR_BIT
                            && !sizes(image.format()).equals(sizes(view.format()));
                });
        scan.rule("imageView2DOn3DImage", "a 3D image can be viewed as layers")
                .onBits("VkImageCreateFlags", "-imageView2DOn3DImage-04459", VK_IMAGE_CREATE_2D_ARRAY_COMPATIBLE_BIT);
        scan.rule("multisampleArrayImage", "a multisampled image has several layers")
                .when(
                        VkImageCreateInfo.class,
                        "-multisampleArrayImage-04460",
                        image -> image.samples() > VK_SAMPLE_COUNT_1_BIT && image.arrayLayers() > 1);
        scan.rule("mutableComparisonSamplers", "a comparing sampler is written to a descriptor")
                .when(VkDescriptorImageInfo.class, "-mutableComparisonSamplers-04450", info -> {
                    VkSamplerCreateInfo sampler = Images.sampler(scan, info.sampler());
                    return sampler != null && sampler.compareEnable();
                });
        scan.rule("pointPolygons", "polygons are drawn as points")
                .onValue(
                        "VkPolygonMode",
                        "VkPipelineRasterizationStateCreateInfo-pointPolygons-04458",
                        VK_POLYGON_MODE_POINT);
        scan.rule("samplerMipLodBias", "a sampler has a bias")
                .when(VkSamplerCreateInfo.class, "-samplerMipLodBias-04467", sampler -> sampler.mipLodBias() != 0);
        scan.rule("separateStencilMaskRef", "front and back faces have different stencil references")
                .when(
                        VkPipelineDepthStencilStateCreateInfo.class,
                        "-separateStencilMaskRef-04453",
                        state -> state.stencilTestEnable()
                                && state.front().reference() != state.back().reference());
        scan.rule("triangleFans", "the topology is a fan")
                .onValue("VkPrimitiveTopology", "topology=-triangleFans-04452", VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN);
        scan.rule("vertexAttributeAccessBeyondStride", "an attribute reaches beyond its binding's stride")
                .when(
                        VkPipelineVertexInputStateCreateInfo.class,
                        "VkVertexInputAttributeDescription-vertexAttributeAccessBeyondStride-04457",
                        PortabilitySubsetRules::overreaches);
    }

    private static boolean isConstantAlpha(int factor) {
        return factor == VK_BLEND_FACTOR_CONSTANT_ALPHA || factor == VK_BLEND_FACTOR_ONE_MINUS_CONSTANT_ALPHA;
    }

    private static boolean moves(int swizzle, int own) {
        return swizzle != VK_COMPONENT_SWIZZLE_IDENTITY && swizzle != own;
    }

    private static List<Integer> sizes(int vkFormat) {
        Format format = Format.find(vkFormat);
        return format == null
                ? List.of()
                : format.components().stream().map(Format.Component::bits).toList();
    }

    private static boolean overreaches(VkPipelineVertexInputStateCreateInfo input) {
        for (VkVertexInputAttributeDescription attribute : input.pVertexAttributeDescriptions()) {
            Format format = Format.find(attribute.format());
            for (VkVertexInputBindingDescription binding : input.pVertexBindingDescriptions()) {
                if (format != null
                        && binding.binding() == attribute.binding()
                        && binding.stride() != 0
                        && attribute.offset() + format.blockSize() > binding.stride()) return true;
            }
        }
        return false;
    }
}
