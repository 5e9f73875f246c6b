package dev.vkreel.analyzer.rules;

import static dev.vkreel.analyzer.Story.*;
import static dev.vkreel.analyzer.rules.Cases.chainIf;
import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.Story;
import dev.vkreel.spirv.grammar.*;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/** A trigger and a near miss for each rule on resources, descriptors, synchronization, passes and commands. */
final class ResourceCases {
    private static final UnaryOperator<VkImageCreateInfo> PLAIN = UnaryOperator.identity();

    private ResourceCases() {}

    static void addTo(Cases cases) {
        images(cases);
        memory(cases);
        samplers(cases);
        descriptors(cases);
        synchronization(cases);
        passes(cases);
        commands(cases);
        queries(cases);
        bufferContents(cases);
    }

    private static void images(Cases cases) {
        UnaryOperator<VkImageCreateInfo> sparse = image -> image.withFlags(VK_IMAGE_CREATE_SPARSE_BINDING_BIT);
        UnaryOperator<VkImageCreateInfo> resident =
                image -> image.withFlags(VK_IMAGE_CREATE_SPARSE_BINDING_BIT | VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT);
        cases.image("sparseBinding", PLAIN, sparse);
        cases.image("sparseResidencyImage2D", sparse, resident);
        cases.image("sparseResidencyImage3D", resident, image -> image.withImageType(VK_IMAGE_TYPE_3D));
        for (int samples = 2; samples <= 16; samples *= 2) {
            int count = samples;
            cases.image(
                    "sparseResidency" + count + "Samples",
                    image -> resident.apply(image).withSamples(2 * count),
                    image -> image.withSamples(count));
        }
        cases.image("sparseResidencyAliased", sparse, image -> image.withFlags(VK_IMAGE_CREATE_SPARSE_ALIASED_BIT));
        cases.add(
                "sparseResidencyBuffer",
                (story, on) -> story.buffer(VkBufferCreateInfo.ZERO.withFlags(
                        on ? VK_BUFFER_CREATE_SPARSE_RESIDENCY_BIT : VK_BUFFER_CREATE_SPARSE_BINDING_BIT)));
        cases.add(
                "imageCubeArray",
                (story, on) -> story.view(
                        IMAGE,
                        view -> view.withViewType(on ? VK_IMAGE_VIEW_TYPE_CUBE_ARRAY : VK_IMAGE_VIEW_TYPE_CUBE)));
        cases.image(
                "shaderStorageImageMultisample",
                image -> image.withSamples(4),
                image -> image.withUsage(VK_IMAGE_USAGE_STORAGE_BIT));
        format(cases, "textureCompressionBC", VK_FORMAT_BC7_SRGB_BLOCK, VK_FORMAT_ETC2_R8G8B8_UNORM_BLOCK);
        format(cases, "textureCompressionETC2", VK_FORMAT_EAC_R11G11_SNORM_BLOCK, VK_FORMAT_ASTC_4x4_UNORM_BLOCK);
        format(cases, "textureCompressionASTC_LDR", VK_FORMAT_ASTC_12x12_SRGB_BLOCK, VK_FORMAT_ASTC_4x4_SFLOAT_BLOCK);
        format(cases, "textureCompressionASTC_HDR", VK_FORMAT_ASTC_4x4_SFLOAT_BLOCK, VK_FORMAT_ASTC_4x4_UNORM_BLOCK);
        format(cases, "formatA4R4G4B4", VK_FORMAT_A4R4G4B4_UNORM_PACK16, VK_FORMAT_A4B4G4R4_UNORM_PACK16);
        format(cases, "formatA4B4G4R4", VK_FORMAT_A4B4G4R4_UNORM_PACK16, VK_FORMAT_A4R4G4B4_UNORM_PACK16);
        format(cases, "maintenance5", VK_FORMAT_A8_UNORM, VK_FORMAT_R8_UNORM);
        cases.image("hostImageCopy", PLAIN, image -> image.withUsage(VK_IMAGE_USAGE_HOST_TRANSFER_BIT));
        cases.image("cornerSampledImage", PLAIN, image -> image.withFlags(VK_IMAGE_CREATE_CORNER_SAMPLED_BIT_NV));
        cases.image(
                "ycbcrImageArrays",
                image -> image.withArrayLayers(2),
                image -> image.withFormat(VK_FORMAT_G8_B8R8_2PLANE_420_UNORM));
        cases.image("multisampleArrayImage", image -> image.withArrayLayers(2), image -> image.withSamples(4));
        cases.image("imageView2DOn3DImage", PLAIN, image -> image.withFlags(VK_IMAGE_CREATE_2D_ARRAY_COMPATIBLE_BIT));
        cases.call(
                "maintenance5",
                on -> CmdCopyImage.ZERO.withPRegions(List.of(VkImageCopy.ZERO.withSrcSubresource(
                        new VkImageSubresourceLayers(1, 0, 0, on ? VK_REMAINING_ARRAY_LAYERS : 1)))));
        cases.add(
                "maintenance5",
                (story, on) -> story.on(CmdCopyImage.ZERO
                        .withSrcImage(story.image(IMAGE))
                        .withDstImage(story.image(IMAGE.withImageType(on ? VK_IMAGE_TYPE_1D : VK_IMAGE_TYPE_3D)))));
        view(
                cases,
                "decodeModeSharedExponent",
                new VkImageViewASTCDecodeModeEXT(VK_FORMAT_E5B9G9R9_UFLOAT_PACK32),
                new VkImageViewASTCDecodeModeEXT(VK_FORMAT_R8G8B8A8_UNORM));
        view(cases, "minLod", new VkImageViewMinLodCreateInfoEXT(1), new VkImageViewMinLodCreateInfoEXT(0));
        cases.add(
                "fragmentDensityMapDynamic",
                (story, on) -> story.view(
                        IMAGE,
                        view -> view.withFlags(on ? VK_IMAGE_VIEW_CREATE_FRAGMENT_DENSITY_MAP_DYNAMIC_BIT_EXT : 0)));
        cases.add(
                "imageViewFormatSwizzle",
                (story, on) -> story.view(
                        IMAGE,
                        view -> view.withComponents(
                                VkComponentMapping.ZERO.withR(on ? VK_COMPONENT_SWIZZLE_B : VK_COMPONENT_SWIZZLE_R))));
        cases.add(
                "imageViewFormatReinterpretation",
                (story, on) ->
                        story.view(IMAGE, view -> view.withFormat(on ? VK_FORMAT_R32_UINT : VK_FORMAT_R8G8B8A8_SRGB)));
    }

    private static void format(Cases cases, String feature, int use, int nearMiss) {
        cases.image(feature, image -> image.withFormat(nearMiss), image -> image.withFormat(use));
    }

    private static void view(Cases cases, String feature, Chained use, Chained nearMiss) {
        cases.add(feature, (story, on) -> story.view(IMAGE, view -> view.withPNext(Chain.of(on ? use : nearMiss))));
    }

    private static void memory(Cases cases) {
        cases.image("protectedMemory", PLAIN, image -> image.withFlags(VK_IMAGE_CREATE_PROTECTED_BIT));
        cases.add(
                "deviceCoherentMemory",
                () -> described("deviceCoherentMemory"),
                (story, on) -> story.memory(VkMemoryAllocateInfo.ZERO.withMemoryTypeIndex(on ? 1 : 0)));
        cases.add(
                "memoryPriority",
                (story, on) -> story.memory(
                        VkMemoryAllocateInfo.ZERO.withPNext(chainIf(on, new VkMemoryPriorityAllocateInfoEXT(1)))));
        cases.add("dedicatedAllocationImageAliasing", (story, on) -> {
            long owner = story.image(IMAGE);
            long memory = story.memory(
                    VkMemoryAllocateInfo.ZERO.withPNext(Chain.of(new VkMemoryDedicatedAllocateInfo(owner, 0))));
            story.on(BindImageMemory.ZERO
                    .withImage(on ? story.image(IMAGE) : owner)
                    .withMemory(memory));
        });
        cases.command("bufferDeviceAddress bufferDeviceAddressEXT", GetBufferDeviceAddress.ZERO);
        cases.add(
                "bufferDeviceAddress",
                (story, on) -> story.memory(VkMemoryAllocateInfo.ZERO.withPNext(
                        Chain.of(new VkMemoryAllocateFlagsInfo(on ? VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT : 0, 0)))));
        cases.call(
                "bufferDeviceAddressCaptureReplay",
                on -> on ? GetBufferOpaqueCaptureAddress.ZERO : GetBufferDeviceAddress.ZERO);
        VkDeviceCreateInfo group = VkDeviceCreateInfo.ZERO.withPNext(
                Chain.of(new VkDeviceGroupDeviceCreateInfo(Longs.of(PHYSICAL_DEVICE, 9))));
        cases.add(
                "bufferDeviceAddressMultiDevice",
                () -> new Story(VK_API_VERSION_1_2, null, group),
                (story, on) -> story.on(on ? GetBufferDeviceAddress.ZERO : CmdDraw.ZERO));
        cases.add(
                "texelBufferAlignment",
                () -> described("texelBufferAlignment"),
                (story, on) -> story.on(
                        CreateBufferView.ZERO.withPCreateInfo(VkBufferViewCreateInfo.ZERO.withOffset(on ? 4 : 512))));
    }

    private static Story described(String feature) {
        return new Story(VK_API_VERSION_1_2, device(VK_API_VERSION_1_2, feature), enabling(feature));
    }

    private static void samplers(Cases cases) {
        VkSamplerCreateInfo sampler = VkSamplerCreateInfo.ZERO;
        cases.sampler("samplerAnisotropy", on -> sampler.withMaxAnisotropy(16).withAnisotropyEnable(on));
        cases.sampler(
                "samplerMirrorClampToEdge",
                on -> sampler.withAddressModeW(
                        on ? VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE : VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT));
        cases.sampler(
                "samplerFilterMinmax",
                on -> sampler.withPNext(Chain.of(new VkSamplerReductionModeCreateInfo(
                        on ? VK_SAMPLER_REDUCTION_MODE_MAX : VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE))));
        cases.sampler(
                "customBorderColors borderColorSwizzleFromImage",
                on -> sampler.withBorderColor(on ? VK_BORDER_COLOR_INT_CUSTOM_EXT : VK_BORDER_COLOR_INT_OPAQUE_WHITE));
        cases.sampler(
                "customBorderColorWithoutFormat",
                on -> sampler.withPNext(Chain.of(VkSamplerCustomBorderColorCreateInfoEXT.ZERO.withFormat(
                        on ? VK_FORMAT_UNDEFINED : VK_FORMAT_R8_UNORM))));
        cases.sampler(
                "borderColorSwizzle",
                on -> sampler.withPNext(chainIf(on, VkSamplerBorderColorComponentMappingCreateInfoEXT.ZERO)));
        cases.sampler(
                "nonSeamlessCubeMap",
                on -> sampler.withFlags(on ? VK_SAMPLER_CREATE_NON_SEAMLESS_CUBE_MAP_BIT_EXT : 0));
        cases.sampler("samplerMipLodBias", on -> sampler.withMipLodBias(on ? -1 : 0));
        cases.command("samplerYcbcrConversion", CreateSamplerYcbcrConversion.ZERO);
    }

    private static void descriptors(Cases cases) {
        Map.of(
                        "UniformBuffer",
                        VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER,
                        "SampledImage",
                        VK_DESCRIPTOR_TYPE_SAMPLER,
                        "StorageImage",
                        VK_DESCRIPTOR_TYPE_STORAGE_IMAGE,
                        "StorageBuffer",
                        VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                        "UniformTexelBuffer",
                        VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER,
                        "StorageTexelBuffer",
                        VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER,
                        "InlineUniformBlock",
                        VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK)
                .forEach((kind, type) -> cases.add(
                        "descriptorBinding" + kind + "UpdateAfterBind",
                        (story, on) -> binding(
                                story,
                                on ? type : VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT,
                                VK_DESCRIPTOR_BINDING_UPDATE_AFTER_BIND_BIT)));
        Map.of(
                        "UpdateUnusedWhilePending",
                        VK_DESCRIPTOR_BINDING_UPDATE_UNUSED_WHILE_PENDING_BIT,
                        "PartiallyBound",
                        VK_DESCRIPTOR_BINDING_PARTIALLY_BOUND_BIT,
                        "VariableDescriptorCount",
                        VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT)
                .forEach((name, flag) -> cases.add(
                        "descriptorBinding" + name,
                        (story, on) -> binding(
                                story,
                                VK_DESCRIPTOR_TYPE_SAMPLER,
                                on ? flag : VK_DESCRIPTOR_BINDING_UPDATE_AFTER_BIND_BIT)));
        cases.add(
                "inlineUniformBlock",
                (story, on) -> binding(
                        story, on ? VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK : VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, 0));
        cases.add(
                "mutableDescriptorType",
                (story, on) ->
                        binding(story, on ? VK_DESCRIPTOR_TYPE_MUTABLE_EXT : VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, 0));
        cases.add(
                "pushDescriptor",
                (story, on) -> story.setLayout(VkDescriptorSetLayoutCreateInfo.ZERO.withFlags(
                        on ? VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT : 0)));
        cases.add(
                "graphicsPipelineLibrary",
                (story, on) -> story.layout(VkPipelineLayoutCreateInfo.ZERO.withPSetLayouts(
                        Longs.of(on ? 0 : story.setLayout(VkDescriptorSetLayoutCreateInfo.ZERO)))));
        cases.call("maintenance6", on -> on ? CmdPushConstants2.ZERO : CmdPushConstants.ZERO);
        // A lone sampler has no view to be null.
        cases.add(
                "nullDescriptor",
                (story, on) -> story.write(
                        on ? VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE : VK_DESCRIPTOR_TYPE_SAMPLER,
                        write -> write.withPImageInfo(List.of(VkDescriptorImageInfo.ZERO))));
        cases.add(
                "image2DViewOf3D",
                (story, on) -> slice(story, on ? VK_DESCRIPTOR_TYPE_STORAGE_IMAGE : VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE));
        cases.add(
                "sampler2DViewOf3D",
                (story, on) -> slice(story, on ? VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE : VK_DESCRIPTOR_TYPE_STORAGE_IMAGE));
        cases.add("mutableComparisonSamplers", (story, on) -> {
            long sampler = story.sampler(VkSamplerCreateInfo.ZERO.withCompareEnable(on));
            story.write(
                    VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER,
                    write -> write.withPImageInfo(List.of(VkDescriptorImageInfo.ZERO.withSampler(sampler))));
        });
    }

    private static void binding(Story story, int type, int flags) {
        story.setLayout(VkDescriptorSetLayoutCreateInfo.ZERO
                .withPNext(Chain.of(new VkDescriptorSetLayoutBindingFlagsCreateInfo(Ints.of(flags))))
                .withPBindings(List.of(VkDescriptorSetLayoutBinding.ZERO.withDescriptorType(type))));
    }

    private static void slice(Story story, int type) {
        long view = story.view(IMAGE.withImageType(VK_IMAGE_TYPE_3D), UnaryOperator.identity());
        story.write(type, write -> write.withPImageInfo(List.of(VkDescriptorImageInfo.ZERO.withImageView(view))));
    }

    private static void synchronization(Cases cases) {
        Map.of(
                        "geometryShader",
                        VK_PIPELINE_STAGE_GEOMETRY_SHADER_BIT,
                        "tessellationShader",
                        VK_PIPELINE_STAGE_TESSELLATION_EVALUATION_SHADER_BIT,
                        "conditionalRendering",
                        VK_PIPELINE_STAGE_CONDITIONAL_RENDERING_BIT_EXT,
                        "fragmentDensityMap",
                        VK_PIPELINE_STAGE_FRAGMENT_DENSITY_PROCESS_BIT_EXT,
                        "transformFeedback",
                        VK_PIPELINE_STAGE_TRANSFORM_FEEDBACK_BIT_EXT,
                        "meshShader",
                        VK_PIPELINE_STAGE_MESH_SHADER_BIT_EXT,
                        "taskShader",
                        VK_PIPELINE_STAGE_TASK_SHADER_BIT_EXT,
                        "synchronization2",
                        VK_PIPELINE_STAGE_NONE)
                .forEach((feature, stage) -> cases.add(
                        feature, (story, on) -> story.barrier(on ? stage : VK_PIPELINE_STAGE_ALL_GRAPHICS_BIT)));
        Map.of(
                        "separateDepthStencilLayouts",
                        VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_OPTIMAL,
                        "synchronization2",
                        VK_IMAGE_LAYOUT_ATTACHMENT_OPTIMAL,
                        "dynamicRenderingLocalRead",
                        VK_IMAGE_LAYOUT_RENDERING_LOCAL_READ,
                        "attachmentFeedbackLoopLayout",
                        VK_IMAGE_LAYOUT_ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT)
                .forEach((feature, layout) -> {
                    cases.add(
                            feature,
                            (story, on) -> story.barrier(
                                    VK_PIPELINE_STAGE_TRANSFER_BIT,
                                    VkImageMemoryBarrier.ZERO.withNewLayout(on ? layout : VK_IMAGE_LAYOUT_GENERAL)));
                    // The layout of an absent attachment is ignored.
                    cases.call(
                            feature,
                            on -> CmdBeginRendering.ZERO.withPRenderingInfo(
                                    VkRenderingInfo.ZERO.withPDepthAttachment(VkRenderingAttachmentInfo.ZERO
                                            .withImageLayout(layout)
                                            .withImageView(on ? 9 : 0))));
                });
        cases.add(
                "separateDepthStencilLayouts",
                (story, on) -> story.barrier(
                        VK_PIPELINE_STAGE_TRANSFER_BIT,
                        VkImageMemoryBarrier.ZERO
                                .withImage(story.image(
                                        IMAGE.withFormat(on ? VK_FORMAT_D32_SFLOAT_S8_UINT : VK_FORMAT_D32_SFLOAT)))
                                .withSubresourceRange(
                                        VkImageSubresourceRange.ZERO.withAspectMask(VK_IMAGE_ASPECT_DEPTH_BIT))));
        cases.call("synchronization2", on -> on ? QueueSubmit2.ZERO : QueueSubmit.ZERO);
        cases.call(
                "timelineSemaphore",
                on -> CreateSemaphore.ZERO.withPCreateInfo(
                        VkSemaphoreCreateInfo.ZERO.withPNext(Chain.of(new VkSemaphoreTypeCreateInfo(
                                on ? VK_SEMAPHORE_TYPE_TIMELINE : VK_SEMAPHORE_TYPE_BINARY, 0)))));
        cases.call("events", on -> on ? CreateEvent.ZERO : CreateFence.ZERO);
    }

    private static void passes(Cases cases) {
        cases.add(
                "multiview",
                (story, on) -> story.renderPass(
                        true, VkRenderPassMultiviewCreateInfo.ZERO.withPViewMasks(Ints.of(on ? 3 : 0))));
        cases.call(
                "imagelessFramebuffer",
                on -> CreateFramebuffer.ZERO.withPCreateInfo(
                        VkFramebufferCreateInfo.ZERO.withFlags(on ? VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT : 0)));
        cases.call("dynamicRendering", on -> on ? CmdBeginRendering.ZERO : CmdBeginRenderPass.ZERO);
        cases.pipeline("dynamicRendering", (info, on) -> on ? info.withRenderPass(0) : info);
        cases.add(
                "dynamicRenderingLocalRead",
                (story, on) -> story.on(CmdBeginRendering.ZERO)
                        .on(on ? CmdDraw.ZERO : CmdEndRendering.ZERO)
                        .barrier(VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT));
        cases.call(
                "multisampledRenderToSingleSampled",
                on -> CmdBeginRendering.ZERO.withPRenderingInfo(VkRenderingInfo.ZERO.withPNext(
                        Chain.of(new VkMultisampledRenderToSingleSampledInfoEXT(on, 4)))));
        cases.add(
                "fragmentDensityMap", (story, on) -> story.renderPass(true, densityMap(on ? 0 : VK_ATTACHMENT_UNUSED)));
        cases.add(
                "fragmentDensityMapNonSubsampledImages",
                (story, on) -> story.on(CreateFramebuffer.ZERO.withPCreateInfo(VkFramebufferCreateInfo.ZERO
                        .withRenderPass(story.renderPass(true, densityMap(0)))
                        .withPAttachments(Longs.of(story.view(
                                IMAGE.withFlags(on ? 0 : VK_IMAGE_CREATE_SUBSAMPLED_BIT_EXT),
                                UnaryOperator.identity()))))));
        cases.add("variableMultisampleRate", (story, on) -> {
            story.on(CmdBeginRenderPass.ZERO.withPRenderPassBegin(
                    VkRenderPassBeginInfo.ZERO.withRenderPass(story.renderPass(!on))));
            for (int samples : List.of(1, 4))
                story.bind(story.pipeline(info -> info.withPMultisampleState(
                        VkPipelineMultisampleStateCreateInfo.ZERO.withRasterizationSamples(samples))));
        });
    }

    private static Chained densityMap(int attachment) {
        return new VkRenderPassFragmentDensityMapCreateInfoEXT(
                new VkAttachmentReference(attachment, VK_IMAGE_LAYOUT_GENERAL));
    }

    private static void commands(Cases cases) {
        cases.call("multiDrawIndirect", on -> CmdDrawIndirect.ZERO.withDrawCount(on ? 2 : 1));
        cases.call("multiDrawIndirect", on -> CmdDrawIndexedIndirect.ZERO.withDrawCount(on ? -1 : 0));
        cases.call("drawIndirectCount", on -> on ? CmdDrawIndirectCount.ZERO : CmdDrawIndirect.ZERO);
        cases.command("multiDraw", CmdDrawMultiEXT.ZERO);
        cases.call(
                "indexTypeUint8",
                on -> CmdBindIndexBuffer.ZERO.withIndexType(on ? VK_INDEX_TYPE_UINT8 : VK_INDEX_TYPE_UINT16));
        cases.call("maintenance6", on -> CmdBindIndexBuffer.ZERO.withBuffer(on ? 0 : 9));
        cases.command("transformFeedback transformFeedbackPreservesProvokingVertex", CmdBeginTransformFeedbackEXT.ZERO);
        cases.command("conditionalRendering", CmdBeginConditionalRenderingEXT.ZERO);
        cases.add(
                "inheritedConditionalRendering",
                (story, on) -> inheriting(
                        story,
                        true,
                        VkCommandBufferInheritanceInfo.ZERO.withPNext(
                                Chain.of(new VkCommandBufferInheritanceConditionalRenderingInfoEXT(on)))));
        cases.command("privateData", CreatePrivateDataSlot.ZERO);
        cases.call("hostQueryReset", on -> on ? ResetQueryPool.ZERO : CmdResetQueryPool.ZERO);
        cases.command("shaderObject", CmdBindShadersEXT.ZERO);
    }

    private static void queries(Cases cases) {
        cases.call("occlusionQueryPrecise", on -> CmdBeginQuery.ZERO.withFlags(on ? VK_QUERY_CONTROL_PRECISE_BIT : 0));
        Map.of(
                        "pipelineStatisticsQuery",
                        VK_QUERY_TYPE_PIPELINE_STATISTICS,
                        "primitivesGeneratedQuery",
                        VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT,
                        "meshShaderQueries",
                        VK_QUERY_TYPE_MESH_PRIMITIVES_GENERATED_EXT)
                .forEach((feature, type) ->
                        cases.add(feature, (story, on) -> story.queries(on ? type : VK_QUERY_TYPE_TIMESTAMP)));
        // A primary command buffer inherits nothing, whatever it says.
        cases.add(
                "inheritedQueries",
                (story, on) ->
                        inheriting(story, on, VkCommandBufferInheritanceInfo.ZERO.withOcclusionQueryEnable(true)));
        cases.add(
                "inheritedQueries",
                (story, on) -> story.on(CmdBeginQuery.ZERO)
                        .on(on ? CmdDraw.ZERO : CmdEndQuery.ZERO)
                        .on(CmdExecuteCommands.ZERO));
        cases.add(
                "primitivesGeneratedQueryWithNonZeroStreams",
                (story, on) -> story.on(CmdBeginQueryIndexedEXT.ZERO
                        .withQueryPool(story.queries(VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT))
                        .withIndex(on ? 1 : 0)));
        cases.add(
                "primitivesGeneratedQueryWithRasterizerDiscard",
                (story, on) -> story.on(
                                CmdBeginQuery.ZERO.withQueryPool(story.queries(VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT)))
                        .on(CmdSetRasterizerDiscardEnable.ZERO.withRasterizerDiscardEnable(on))
                        .draw());
    }

    private static void inheriting(Story story, boolean secondary, VkCommandBufferInheritanceInfo inherited) {
        story.begin(
                secondary ? VK_COMMAND_BUFFER_LEVEL_SECONDARY : VK_COMMAND_BUFFER_LEVEL_PRIMARY,
                VkCommandBufferBeginInfo.ZERO.withPInheritanceInfo(inherited));
    }

    private static void bufferContents(Cases cases) {
        int indirect = VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT;
        cases.add(
                "drawIndirectFirstInstance",
                (story, on) -> story.on(new CmdDrawIndirect(
                                0, story.buffer(indirect, 3, 1, 0, 0, 9, 3, 1, 0, 1), 0, on ? 2 : 1, 20))
                        .submit());
        cases.add(
                "drawIndirectFirstInstance",
                (story, on) -> story.on(
                                new CmdDrawIndexedIndirect(0, story.buffer(indirect, 3, 1, 0, 7, on ? 1 : 0), 0, 1, 20))
                        .submit());
        // What counts is what the buffer holds when the draw runs: here a copy that a secondary command buffer makes.
        cases.add("drawIndirectFirstInstance", (story, on) -> {
            long arguments = story.buffer(indirect, 3, 1, 0, on ? 0 : 1);
            long secondary = story.begin(VK_COMMAND_BUFFER_LEVEL_SECONDARY, VkCommandBufferBeginInfo.ZERO);
            story.call(new CmdCopyBuffer(
                    secondary,
                    story.buffer(VK_BUFFER_USAGE_TRANSFER_SRC_BIT, 9, on ? 1 : 0),
                    arguments,
                    List.of(new VkBufferCopy(4, 12, 4))));
            story.on(new CmdExecuteCommands(0, Longs.of(secondary)))
                    .on(new CmdDrawIndirect(0, arguments, 0, 1, 16))
                    .submit();
        });
        cases.add(
                "drawIndirectFirstInstance",
                (story, on) -> story.on(CmdDrawIndirectCount.ZERO
                                .withBuffer(story.buffer(indirect, 3, 1, 0, 0, 3, 1, 0, 1))
                                .withCountBuffer(story.buffer(indirect, on ? 2 : 1))
                                .withMaxDrawCount(2)
                                .withStride(16))
                        .submit());
        cases.add(
                "drawIndirectFirstInstance",
                (story, on) -> story.on(new CmdDrawIndirect(
                                0, inDescriptor(story, on, story.buffer(indirect, 3, 1, 0, 0)), 0, 1, 16))
                        .submit());
        cases.add("drawIndirectFirstInstance", (story, on) -> {
            long memory = story.memory(VkMemoryAllocateInfo.ZERO);
            long arguments =
                    story.buffer(VkBufferCreateInfo.ZERO.withUsage(indirect).withSize(16));
            long neighbour = story.buffer(VkBufferCreateInfo.ZERO.withSize(16));
            story.call(new BindBufferMemory(Story.DEVICE, arguments, memory, 0, VK_SUCCESS));
            story.call(new BindBufferMemory(Story.DEVICE, neighbour, memory, on ? 12 : 16, VK_SUCCESS));
            inDescriptor(story, true, neighbour);
            story.on(new CmdDrawIndirect(0, arguments, 0, 1, 16)).submit();
        });
        cases.add(
                "fullDrawIndexUint32",
                (story, on) -> indexed(
                        story,
                        story.buffer(VK_BUFFER_USAGE_INDEX_BUFFER_BIT, 1 << 30, 0, -1, on ? 1 << 24 : (1 << 24) - 1)));
        cases.add(
                "fullDrawIndexUint32",
                (story, on) -> indexed(
                        story, inDescriptor(story, on, story.buffer(VK_BUFFER_USAGE_INDEX_BUFFER_BIT, 0, 1, 2, 3))));
    }

    private static long inDescriptor(Story story, boolean writable, long buffer) {
        story.write(
                writable ? VK_DESCRIPTOR_TYPE_STORAGE_BUFFER : VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER,
                write -> write.withPBufferInfo(List.of(new VkDescriptorBufferInfo(buffer, 0, VK_WHOLE_SIZE))));
        return buffer;
    }

    private static void indexed(Story story, long indices) {
        story.on(new CmdBindIndexBuffer(0, indices, 0, VK_INDEX_TYPE_UINT32))
                .on(new CmdDrawIndexed(0, 3, 1, 1, 0, 0))
                .submit();
    }
}
