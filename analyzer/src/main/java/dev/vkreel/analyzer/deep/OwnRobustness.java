package dev.vkreel.analyzer.deep;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.Sighting;
import dev.vkreel.vulkan.struct.*;
import java.util.List;

/** The robustness that a pipeline asks for by itself, whatever the device's features. */
final class OwnRobustness {
    private OwnRobustness() {}

    static boolean covers(TrackedObject pipeline, Sighting sighting) {
        List<VkPipelineShaderStageCreateInfo> stages;
        Chain chain;
        if (pipeline.createdBy() instanceof CreateGraphicsPipelines create) {
            VkGraphicsPipelineCreateInfo info = create.pCreateInfos().get(pipeline.position());
            stages = info.pStages();
            chain = info.pNext();
        } else if (pipeline.createdBy() instanceof CreateComputePipelines create) {
            VkComputePipelineCreateInfo info = create.pCreateInfos().get(pipeline.position());
            stages = List.of(info.stage());
            chain = info.pNext();
        } else {
            return false;
        }
        for (VkPipelineShaderStageCreateInfo stage : stages) {
            var own = stage.pNext().find(VkPipelineRobustnessCreateInfo.class);
            if (stage.stage() == sighting.stage() && own != null) return covers(own, sighting.kind());
        }
        var shared = chain.find(VkPipelineRobustnessCreateInfo.class);
        if (shared != null && covers(shared, sighting.kind())) return true;
        var linked = chain.find(VkPipelineLibraryCreateInfoKHR.class);
        return linked != null
                && linked.pLibraries().stream()
                        .mapToObj(pipeline::madeFrom)
                        .anyMatch(library -> library != null && covers(library, sighting));
    }

    private static boolean covers(VkPipelineRobustnessCreateInfo asked, Sighting.Kind kind) {
        int robust = VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS;
        return switch (kind) {
            case OUTSIDE_UNIFORM_BUFFER, OUTSIDE_UNIFORM_TEXEL_BUFFER -> asked.uniformBuffers() >= robust;
            case OUTSIDE_STORAGE_BUFFER, OUTSIDE_STORAGE_TEXEL_BUFFER -> asked.storageBuffers() >= robust;
            case OUTSIDE_VERTEX_BUFFER -> asked.vertexInputs() >= robust;
            case OUTSIDE_IMAGE -> asked.images() >= VK_PIPELINE_ROBUSTNESS_IMAGE_BEHAVIOR_ROBUST_IMAGE_ACCESS;
            default -> false;
        };
    }
}
