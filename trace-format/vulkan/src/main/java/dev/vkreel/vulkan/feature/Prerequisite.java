package dev.vkreel.vulkan.feature;

import java.util.Collection;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;

/**
 * A feature that is of no use, or not allowed, without another.
 *
 * @param vuid the rule that forbids enabling it alone; empty when that is only pointless
 */
public record Prerequisite(Feature feature, Feature needs, String vuid) {
    private static final List<Prerequisite> ALL = """
            variablePointers variablePointersStorageBuffer VkPhysicalDeviceVariablePointersFeatures-variablePointers-01431
            multiviewGeometryShader multiview VkPhysicalDeviceMultiviewFeatures-multiviewGeometryShader-00580
            multiviewTessellationShader multiview VkPhysicalDeviceMultiviewFeatures-multiviewTessellationShader-00581
            multiviewMeshShader multiview VkPhysicalDeviceMeshShaderFeaturesEXT-multiviewMeshShader-07032
            primitiveFragmentShadingRateMeshShader primitiveFragmentShadingRate VkPhysicalDeviceMeshShaderFeaturesEXT-primitiveFragmentShadingRateMeshShader-07033
            robustBufferAccess2 robustBufferAccess VkPhysicalDeviceRobustness2FeaturesKHR-robustBufferAccess2-04000
            sparseImageInt64Atomics shaderImageInt64Atomics VkDeviceCreateInfo-None-04896
            sparseImageFloat32Atomics shaderImageFloat32Atomics VkDeviceCreateInfo-None-04897
            sparseImageFloat32AtomicAdd shaderImageFloat32AtomicAdd VkDeviceCreateInfo-None-04898
            sparseImageFloat32AtomicMinMax shaderImageFloat32AtomicMinMax VkDeviceCreateInfo-sparseImageFloat32AtomicMinMax-04975
            multiviewGeometryShader geometryShader
            multiviewTessellationShader tessellationShader
            sparseResidencyBuffer sparseBinding
            sparseResidencyImage2D sparseBinding
            sparseResidencyImage3D sparseBinding
            sparseResidencyAliased sparseBinding
            sparseResidency2Samples sparseResidencyImage2D
            sparseResidency4Samples sparseResidencyImage2D
            sparseResidency8Samples sparseResidencyImage2D
            sparseResidency16Samples sparseResidencyImage2D
            uniformAndStorageBuffer16BitAccess storageBuffer16BitAccess
            uniformAndStorageBuffer8BitAccess storageBuffer8BitAccess
            shaderBufferInt64Atomics shaderInt64
            shaderSharedInt64Atomics shaderInt64
            bufferDeviceAddressCaptureReplay bufferDeviceAddress
            bufferDeviceAddressMultiDevice bufferDeviceAddress
            vulkanMemoryModelDeviceScope vulkanMemoryModel
            vulkanMemoryModelAvailabilityVisibilityChains vulkanMemoryModel
            descriptorBindingInlineUniformBlockUpdateAfterBind inlineUniformBlock
            shaderSubgroupRotateClustered shaderSubgroupRotate
            vertexAttributeInstanceRateZeroDivisor vertexAttributeInstanceRateDivisor
            stippledRectangularLines rectangularLines
            stippledBresenhamLines bresenhamLines
            stippledSmoothLines smoothLines
            geometryStreams transformFeedback
            customBorderColorWithoutFormat customBorderColors
            inheritedConditionalRendering conditionalRendering
            dynamicRenderingLocalRead dynamicRendering
            dynamicRenderingUnusedAttachments dynamicRendering
            nestedCommandBufferRendering nestedCommandBuffer
            nestedCommandBufferSimultaneousUse nestedCommandBuffer
            taskShader meshShader
            taskShaderNV meshShaderNV
            """.lines().map(line -> line.split(" ", -1)).map(
            words -> new Prerequisite(
                    Feature.named(words[0]), Feature.named(words[1]), words.length > 2 ? "VUID-" + words[2] : "")).toList();

    public static List<Prerequisite> all() {
        return ALL;
    }

    /** The features, and all that cannot stand without one of them. */
    public static NavigableSet<Feature> withDependants(Collection<Feature> features) {
        NavigableSet<Feature> closed = new TreeSet<>(features);
        for (int before = -1; before != closed.size(); ) {
            before = closed.size();
            for (Prerequisite each : ALL) {
                if (closed.contains(each.needs)) closed.add(each.feature);
            }
        }
        return closed;
    }
}
