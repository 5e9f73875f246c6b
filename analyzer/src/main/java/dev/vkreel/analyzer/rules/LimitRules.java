package dev.vkreel.analyzer.rules;

import static dev.vkreel.analyzer.rules.Flags.any;
import static dev.vkreel.analyzer.scan.Strength.IF_ENABLED;
import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.scan.Limit;
import dev.vkreel.analyzer.scan.Rule.Check;
import dev.vkreel.analyzer.scan.Scan;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.IdMap;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToIntFunction;

/** The limits that resources, passes, pipelines and commands reach. */
final class LimitRules {
    private final Scan scan;

    LimitRules(Scan scan) {
        this.scan = scan;
        images();
        texelBuffers();
        passes();
        vertices();
        rasterization();
        commands();
        living(AllocateMemory.class, "maxMemoryAllocationCount", "this many allocations exist at once");
        living(CreateSampler.class, "maxSamplerAllocationCount", "this many samplers exist at once");
        Limit allocation = scan.limit("maxMemoryAllocationSize", "an allocation is this large");
        scan.on(
                AllocateMemory.class,
                allocate -> allocation.reach(
                        allocate.result() == VK_SUCCESS
                                ? (double) allocate.pAllocateInfo().allocationSize()
                                : 0));
    }

    private <T> void count(Class<T> type, Limit limit, ToIntFunction<T> value) {
        scan.on(type, each -> limit.reach(value.applyAsInt(each)));
    }

    private void living(Class<? extends Call> creation, String name, String what) {
        Limit limit = scan.limit(name, what);
        IdMap<Boolean> alive = scan.objectMap();
        scan.on(creation, _ -> {
            if (scan.subject() != 0) alive.put(scan.subject(), true);
            limit.reach(alive.size());
        });
    }

    private void images() {
        List<Limit> byType = List.of(
                scan.limit("maxImageDimension1D", "an image is this long"),
                scan.limit("maxImageDimension2D", "an image is this long"),
                scan.limit("maxImageDimension3D", "an image is this long"));
        Limit cube = scan.limit("maxImageDimensionCube", "a cube is this wide");
        Limit layers = scan.limit("maxImageArrayLayers", "an image has this many layers");
        Map<String, Limit> samples = new HashMap<>();
        Function<String, Limit> sampleCounts = kind ->
                samples.computeIfAbsent(kind, _ -> scan.limit(kind + "SampleCounts", "an image has this sample count"));
        scan.on(CreateImage.class, create -> {
            VkImageCreateInfo image = create.pCreateInfo();
            Format format = Format.find(image.format());
            if (create.result() != VK_SUCCESS
                    || format == null
                    || image.imageType() < 0
                    || image.imageType() >= byType.size()) return;
            VkExtent3D size = image.extent();
            (any(image.flags(), VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT) ? cube : byType.get(image.imageType()))
                    .reach(Math.max(size.width(), Math.max(size.height(), size.depth())));
            layers.reach(image.arrayLayers());
            if (image.samples() == VK_SAMPLE_COUNT_1_BIT) return;
            String aspect = format.hasDepth() ? "Depth" : format.hasStencil() ? "Stencil" : "Color";
            if (any(image.usage(), VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT))
                sampleCounts.apply("framebuffer" + aspect).reach(image.samples());
            if (any(image.usage(), VK_IMAGE_USAGE_SAMPLED_BIT))
                sampleCounts
                        .apply("sampledImage" + (format.isColor() && format.isInteger() ? "Integer" : aspect))
                        .reach(image.samples());
            if (any(image.usage(), VK_IMAGE_USAGE_STORAGE_BIT))
                sampleCounts.apply("storageImage").reach(image.samples());
        });
    }

    private void texelBuffers() {
        Limit elements = scan.limit("maxTexelBufferElements", "a buffer view has this many texels");
        Limit alignment = scan.limit(
                "minTexelBufferOffsetAlignment", "a buffer view starts at an offset with no larger alignment");
        Check loose = scan.rule(
                        "texelBufferAlignment",
                        IF_ENABLED,
                        "a buffer view is aligned less than minTexelBufferOffsetAlignment")
                .check("");
        scan.on(VkBufferViewCreateInfo.class, view -> {
            Format format = Format.find(view.format());
            DeviceDescription device = scan.device().description();
            if (format != null)
                elements.reach(
                        Math.floor((double) DescriptorLimitRules.range(scan, view.buffer(), view.offset(), view.range())
                                / format.blockSize()));
            alignment.offset(view.offset());
            loose.hitIf(device != null
                    && view.offset() % Math.max(1, device.limits().minTexelBufferOffsetAlignment()) != 0);
        });
    }

    private void passes() {
        Limit width = scan.limit("maxFramebufferWidth", "a pass is this wide");
        Limit height = scan.limit("maxFramebufferHeight", "a pass is this high");
        Limit layers = scan.limit("maxFramebufferLayers", "a pass has this many layers");
        Limit colors = scan.limit("maxColorAttachments", "a pass has this many colour attachments");
        Limit views = scan.limit("maxMultiviewViewCount", "a pass has this many views");
        count(VkFramebufferCreateInfo.class, width, VkFramebufferCreateInfo::width);
        count(VkFramebufferCreateInfo.class, height, VkFramebufferCreateInfo::height);
        count(VkFramebufferCreateInfo.class, layers, VkFramebufferCreateInfo::layers);
        count(
                VkSubpassDescription.class,
                colors,
                subpass -> subpass.pColorAttachments().size());
        count(
                VkSubpassDescription2.class,
                colors,
                subpass -> subpass.pColorAttachments().size());
        count(VkSubpassDescription2.class, views, subpass -> viewCount(subpass.viewMask()));
        count(
                VkRenderPassMultiviewCreateInfo.class,
                views,
                info -> viewCount(info.pViewMasks().stream().reduce(0, (a, b) -> a | b)));
        scan.on(VkRenderingInfo.class, rendering -> {
            width.reach(rendering.renderArea().offset().x()
                    + rendering.renderArea().extent().width());
            height.reach(rendering.renderArea().offset().y()
                    + rendering.renderArea().extent().height());
            layers.reach(rendering.viewMask() == 0 ? rendering.layerCount() : 1);
            colors.reach(rendering.pColorAttachments().size());
            views.reach(viewCount(rendering.viewMask()));
        });
    }

    private void vertices() {
        Limit attributes = scan.limit("maxVertexInputAttributes", "vertex attributes go up to this location");
        Limit offset = scan.limit("maxVertexInputAttributeOffset", "a vertex attribute has this offset");
        Limit bindings = scan.limit("maxVertexInputBindings", "vertex buffers go up to this binding");
        Limit stride = scan.limit("maxVertexInputBindingStride", "a vertex buffer has this stride");
        Limit divisor = scan.limit("maxVertexAttribDivisor", "an instanced attribute has this divisor");
        Limit patch = scan.limit("maxTessellationPatchSize", "a patch has this many vertices");
        count(VkVertexInputAttributeDescription.class, attributes, attribute -> attribute.location() + 1);
        count(VkVertexInputAttributeDescription2EXT.class, attributes, attribute -> attribute.location() + 1);
        count(VkVertexInputAttributeDescription.class, offset, VkVertexInputAttributeDescription::offset);
        count(VkVertexInputAttributeDescription2EXT.class, offset, VkVertexInputAttributeDescription2EXT::offset);
        count(VkVertexInputBindingDescription.class, bindings, binding -> binding.binding() + 1);
        count(VkVertexInputBindingDescription2EXT.class, bindings, binding -> binding.binding() + 1);
        count(VkVertexInputBindingDescription.class, stride, VkVertexInputBindingDescription::stride);
        count(VkVertexInputBindingDescription2EXT.class, stride, VkVertexInputBindingDescription2EXT::stride);
        count(
                VkVertexInputBindingDivisorDescription.class,
                divisor,
                binding -> binding.divisor() == 1 ? 0 : binding.divisor());
        count(CmdSetPatchControlPointsEXT.class, patch, CmdSetPatchControlPointsEXT::patchControlPoints);
        count(
                VkPipelineTessellationStateCreateInfo.class,
                patch,
                VkPipelineTessellationStateCreateInfo::patchControlPoints);
    }

    private void rasterization() {
        Limit viewports = scan.limit("maxViewports", "there are this many viewports");
        count(VkPipelineViewportStateCreateInfo.class, viewports, VkPipelineViewportStateCreateInfo::viewportCount);
        count(
                CmdSetViewport.class,
                viewports,
                set -> set.firstViewport() + set.pViewports().size());
        count(CmdSetViewportWithCount.class, viewports, set -> set.pViewports().size());
        Limit width = scan.limit("maxViewportDimensions[0]", "a viewport is this wide");
        Limit height = scan.limit("maxViewportDimensions[1]", "a viewport is this high");
        scan.on(VkViewport.class, viewport -> {
            width.reach(viewport.width());
            height.reach(Math.abs(viewport.height()));
        });
        Limit lines = scan.limit("lineWidthRange[1]", "a line is this wide");
        scan.on(VkPipelineRasterizationStateCreateInfo.class, state -> lines.reach(state.lineWidth()));
        scan.on(CmdSetLineWidth.class, set -> lines.reach(set.lineWidth()));
    }

    private void commands() {
        Limit draws = scan.limit("maxDrawIndirectCount", "an indirect draw has this many records");
        count(CmdDrawIndirect.class, draws, CmdDrawIndirect::drawCount);
        count(CmdDrawIndexedIndirect.class, draws, CmdDrawIndexedIndirect::drawCount);
        Limit directDraws = scan.limit("maxMultiDrawCount", "one command makes this many draws");
        count(CmdDrawMultiEXT.class, directDraws, CmdDrawMultiEXT::drawCount);
        count(CmdDrawMultiIndexedEXT.class, directDraws, CmdDrawMultiIndexedEXT::drawCount);
        Limit[] groups = new Limit[3];
        Arrays.setAll(
                groups,
                axis -> scan.limit("maxComputeWorkGroupCount[" + axis + "]", "a dispatch has this many workgroups"));
        count(CmdDispatch.class, groups[0], CmdDispatch::groupCountX);
        count(CmdDispatch.class, groups[1], CmdDispatch::groupCountY);
        count(CmdDispatch.class, groups[2], CmdDispatch::groupCountZ);
        count(CmdDispatchBase.class, groups[0], dispatch -> dispatch.baseGroupX() + dispatch.groupCountX());
        count(CmdDispatchBase.class, groups[1], dispatch -> dispatch.baseGroupY() + dispatch.groupCountY());
        count(CmdDispatchBase.class, groups[2], dispatch -> dispatch.baseGroupZ() + dispatch.groupCountZ());
    }

    private static int viewCount(int mask) {
        return Integer.SIZE - Integer.numberOfLeadingZeros(mask);
    }
}
