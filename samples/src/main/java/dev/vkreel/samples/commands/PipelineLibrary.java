package dev.vkreel.samples.commands;

import static org.lwjgl.vulkan.EXTGraphicsPipelineLibrary.*;
import static org.lwjgl.vulkan.KHRPipelineLibrary.*;
import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Glsl;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Layout;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.PipelineBuilder;
import dev.vkreel.samples.harness.Sample;
import java.util.stream.IntStream;
import org.lwjgl.vulkan.*;

/** A pipeline that is linked from four libraries, one for each part of its state. */
public final class PipelineLibrary implements Sample {
    @Override
    public Needs needs() {
        return Needs.vulkan(VK_API_VERSION_1_1)
                .extension(VK_KHR_PIPELINE_LIBRARY_EXTENSION_NAME)
                .extension(VK_EXT_GRAPHICS_PIPELINE_LIBRARY_EXTENSION_NAME)
                .and(VkPhysicalDeviceGraphicsPipelineLibraryFeaturesEXT.class, "graphicsPipelineLibrary");
    }

    @Override
    public Frame prepare(Gpu gpu) {
        if (!gpu.usesFeature()) {
            return Crossing.plain(gpu);
        }
        Pass pass = Pass.withDepth(gpu);
        Layout layout = Layout.of(gpu);
        long[] libraries = IntStream.of(
                        VK_GRAPHICS_PIPELINE_LIBRARY_VERTEX_INPUT_INTERFACE_BIT_EXT,
                        VK_GRAPHICS_PIPELINE_LIBRARY_PRE_RASTERIZATION_SHADERS_BIT_EXT,
                        VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_SHADER_BIT_EXT,
                        VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_OUTPUT_INTERFACE_BIT_EXT)
                .mapToLong(part -> library(gpu, pass, layout, part))
                .toArray();
        var parts = VkPipelineLibraryCreateInfoKHR.calloc(gpu.stack())
                .sType$Default()
                .pLibraries(gpu.stack().longs(libraries));
        var info = VkGraphicsPipelineCreateInfo.calloc(1, gpu.stack())
                .sType$Default()
                .pNext(parts)
                .layout(layout.handle())
                .renderPass(pass.handle());
        Pipeline linked = Pipeline.graphics(gpu, info, layout);
        return pass.frame((commands, frame) -> Crossing.draw(gpu, commands, linked));
    }

    private static long library(Gpu gpu, Pass pass, Layout layout, int part) {
        var holds = VkGraphicsPipelineLibraryCreateInfoEXT.calloc(gpu.stack())
                .sType$Default()
                .flags(part);
        PipelineBuilder builder = pass.pipeline(Glsl.RAMP, Glsl.COLOR)
                .info(info -> info.flags(VK_PIPELINE_CREATE_LIBRARY_BIT_KHR).pNext(holds));
        if (part != VK_GRAPHICS_PIPELINE_LIBRARY_PRE_RASTERIZATION_SHADERS_BIT_EXT) {
            builder.without(VK_SHADER_STAGE_VERTEX_BIT);
        }
        if (part != VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_SHADER_BIT_EXT) {
            builder.without(VK_SHADER_STAGE_FRAGMENT_BIT);
        }
        return builder.create(layout).handle();
    }
}
