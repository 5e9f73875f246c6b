package dev.vkreel.analyzer.rules;

import static dev.vkreel.analyzer.rules.Flags.any;
import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Longs;

/** Which of the four parts of graphics state a pipeline's create info itself defines. */
record GraphicsParts(int flags) {
    private static final int ALL = VK_GRAPHICS_PIPELINE_LIBRARY_VERTEX_INPUT_INTERFACE_BIT_EXT
            | VK_GRAPHICS_PIPELINE_LIBRARY_PRE_RASTERIZATION_SHADERS_BIT_EXT
            | VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_SHADER_BIT_EXT
            | VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_OUTPUT_INTERFACE_BIT_EXT;

    static GraphicsParts of(VkGraphicsPipelineCreateInfo info) {
        VkGraphicsPipelineLibraryCreateInfoEXT parts = info.pNext().find(VkGraphicsPipelineLibraryCreateInfoEXT.class);
        if (parts != null) return new GraphicsParts(parts.flags());
        return new GraphicsParts(
                any(createFlags(info), VK_PIPELINE_CREATE_LIBRARY_BIT_KHR)
                                || !libraries(info).isEmpty()
                        ? 0
                        : ALL);
    }

    static long createFlags(VkGraphicsPipelineCreateInfo info) {
        VkPipelineCreateFlags2CreateInfo wide = info.pNext().find(VkPipelineCreateFlags2CreateInfo.class);
        return wide == null ? info.flags() : wide.flags();
    }

    static Longs libraries(VkGraphicsPipelineCreateInfo info) {
        VkPipelineLibraryCreateInfoKHR linked = info.pNext().find(VkPipelineLibraryCreateInfoKHR.class);
        return linked == null ? Longs.EMPTY : linked.pLibraries();
    }

    boolean vertexInput() {
        return any(flags, VK_GRAPHICS_PIPELINE_LIBRARY_VERTEX_INPUT_INTERFACE_BIT_EXT);
    }

    boolean preRasterization() {
        return any(flags, VK_GRAPHICS_PIPELINE_LIBRARY_PRE_RASTERIZATION_SHADERS_BIT_EXT);
    }

    boolean fragmentShader() {
        return any(flags, VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_SHADER_BIT_EXT);
    }

    boolean fragmentOutput() {
        return any(flags, VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_OUTPUT_INTERFACE_BIT_EXT);
    }

    boolean needRenderPass() {
        return preRasterization() || fragmentShader() || fragmentOutput();
    }
}
