package dev.vkreel.analyzer.scan;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.feature.AddedValue;
import dev.vkreel.vulkan.struct.*;

/** The parts of an extension that can be taken out of a trace without changing what it draws or computes. */
public final class Inert {
    private Inert() {}

    /**
     * A flag that only permits or orders work. Such work, if there is any, has commands or values of its own.
     *
     * @param type named as by {@link AddedValue#typeName}
     */
    public static boolean isInertFlag(String type, long bit) {
        return switch (type) {
            case "VkBufferUsageFlags", "VkBufferUsageFlags2", "VkImageUsageFlags", "VkAccessFlags", "VkAccessFlags2" ->
                true;
            case "VkPipelineCreateFlags" ->
                bit == VK_PIPELINE_CREATE_CAPTURE_STATISTICS_BIT_KHR
                        || bit == VK_PIPELINE_CREATE_CAPTURE_INTERNAL_REPRESENTATIONS_BIT_KHR;
            case "VkImageCreateFlags" ->
                bit == VK_IMAGE_CREATE_2D_VIEW_COMPATIBLE_BIT_EXT
                        || bit == VK_IMAGE_CREATE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_BIT_EXT
                        || bit == VK_IMAGE_CREATE_SAMPLE_LOCATIONS_COMPATIBLE_DEPTH_BIT_EXT;
            default -> false;
        };
    }

    /** A hint, a request for feedback, or a struct that says what holds without it too. */
    public static boolean isInert(Chained struct) {
        return switch (struct) {
            case VkPipelineCreationFeedbackCreateInfo _,
                    VkMemoryPriorityAllocateInfoEXT _,
                    VkDeviceQueueGlobalPriorityCreateInfo _,
                    VkImageFormatListCreateInfo _,
                    VkMemoryDedicatedAllocateInfo _,
                    VkFrameBoundaryEXT _,
                    VkShaderModuleValidationCacheCreateInfoEXT _ -> true;
            case VkPipelineColorWriteCreateInfoEXT writes ->
                !writes.pColorWriteEnables().contains(0);
            case VkPipelineViewportDepthClipControlCreateInfoEXT clip -> !clip.negativeOneToOne();
            case VkPipelineRasterizationProvokingVertexStateCreateInfoEXT vertex ->
                vertex.provokingVertexMode() == VK_PROVOKING_VERTEX_MODE_FIRST_VERTEX_EXT;
            case VkPipelineRasterizationLineStateCreateInfo lines ->
                lines.lineRasterizationMode() == VK_LINE_RASTERIZATION_MODE_DEFAULT && !lines.stippledLineEnable();
            case VkPipelineRasterizationConservativeStateCreateInfoEXT state ->
                state.conservativeRasterizationMode() == VK_CONSERVATIVE_RASTERIZATION_MODE_DISABLED_EXT;
            case VkPipelineVertexInputDivisorStateCreateInfo state ->
                state.pVertexBindingDivisors().stream().allMatch(each -> each.divisor() == 1);
            case VkPipelineTessellationDomainOriginStateCreateInfo state ->
                state.domainOrigin() == VK_TESSELLATION_DOMAIN_ORIGIN_UPPER_LEFT;
            case VkPipelineSampleLocationsStateCreateInfoEXT state -> !state.sampleLocationsEnable();
            case VkSamplerReductionModeCreateInfo reduction ->
                reduction.reductionMode() == VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE;
            case VkCommandBufferInheritanceConditionalRenderingInfoEXT inherited ->
                !inherited.conditionalRenderingEnable();
            case VkMultisampledRenderToSingleSampledInfoEXT info -> !info.multisampledRenderToSingleSampledEnable();
            case VkImageViewMinLodCreateInfoEXT view -> view.minLod() == 0;
            case VkDescriptorSetLayoutBindingFlagsCreateInfo flags ->
                flags.pBindingFlags().stream().allMatch(each -> each == 0);
            case VkMemoryAllocateFlagsInfo flags -> flags.flags() == 0;
            case VkSemaphoreTypeCreateInfo type -> type.semaphoreType() == VK_SEMAPHORE_TYPE_BINARY;
            default -> false;
        };
    }

    /** A question whose answer the trace already holds, a hint, or a label for a debugger. */
    public static boolean isInert(Command command) {
        return command.isQuery()
                || switch (command.canonical()) {
                    case vkCmdDebugMarkerBeginEXT,
                            vkCmdDebugMarkerEndEXT,
                            vkCmdDebugMarkerInsertEXT,
                            vkDebugMarkerSetObjectNameEXT,
                            vkDebugMarkerSetObjectTagEXT,
                            vkCmdSetCheckpointNV,
                            vkGetQueueCheckpointDataNV,
                            vkGetQueueCheckpointData2NV,
                            vkGetCalibratedTimestampsKHR,
                            vkSetDeviceMemoryPriorityEXT,
                            vkTrimCommandPool,
                            vkGetDescriptorSetLayoutSupport,
                            vkGetShaderInfoAMD -> true;
                    default -> false;
                };
    }
}
