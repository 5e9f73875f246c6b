package dev.vkreel.softgpu.pipeline;

import static dev.vkreel.softgpu.harness.Gpu.DEVICE;
import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.softgpu.harness.Compare;
import dev.vkreel.softgpu.harness.Covers;
import dev.vkreel.softgpu.harness.Gpu;
import dev.vkreel.softgpu.harness.Picture;
import dev.vkreel.softgpu.harness.Pipeline;
import dev.vkreel.softgpu.harness.Scene;
import dev.vkreel.softgpu.harness.Vertices;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Longs;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PipelineCreationTest {
    private static final float[] TRIANGLES = Vertices.random(13, 30, 0.8f);

    /** Each of the four parts has some state that shows in the picture. */
    private static Pipeline whole() {
        return new Pipeline()
                .topology(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP, false)
                .rasterization(state -> state.withCullMode(VK_CULL_MODE_BACK_BIT))
                .depth(VK_COMPARE_OP_LESS)
                .blend(VK_BLEND_FACTOR_SRC_ALPHA, VK_BLEND_FACTOR_SRC_ALPHA, VK_BLEND_OP_ADD);
    }

    private static Scene draw(Scene scene, Pipeline pipeline) {
        return scene.depth(VK_FORMAT_D32_SFLOAT, 1).draw(pipeline, TRIANGLES);
    }

    @Test
    @Covers("graphicsPipelineLibrary")
    void fourLibrariesLinkIntoTheWholePipeline() {
        Picture linked = Compare.color(
                "linked",
                Compare.BOTH,
                scene -> draw(scene, whole().change(info -> {
                    long[] parts = IntStream.of(1, 2, 4, 8)
                            .mapToLong(part -> library(scene.gpu(), info, part))
                            .toArray();
                    return VkGraphicsPipelineCreateInfo.ZERO
                            .withLayout(info.layout())
                            .withPNext(Chain.of(new VkPipelineLibraryCreateInfoKHR(Longs.of(parts))));
                })));
        assertThat(linked.bytes())
                .isEqualTo(draw(new Scene(Gpu.soft()), whole()).color(0).bytes());
    }

    private static long library(Gpu gpu, VkGraphicsPipelineCreateInfo whole, int part) {
        var stages = whole.pStages().stream()
                .filter(stage -> part
                        == (stage.stage() == VK_SHADER_STAGE_FRAGMENT_BIT
                                ? VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_SHADER_BIT_EXT
                                : VK_GRAPHICS_PIPELINE_LIBRARY_PRE_RASTERIZATION_SHADERS_BIT_EXT))
                .toList();
        var info = whole.withFlags(VK_PIPELINE_CREATE_LIBRARY_BIT_KHR)
                .withPStages(stages)
                .withStageCount(stages.size())
                .withPNext(whole.pNext().with(new VkGraphicsPipelineLibraryCreateInfoEXT(part)));
        return gpu.create(id -> new CreateGraphicsPipelines(DEVICE, 0, List.of(info), Longs.of(id), 0));
    }

    /** Soft compiles at the first draw, so creation never has to fail for want of a compile. */
    @Test
    @Covers({"pipelineCreationCacheControl", "pipelineProtectedAccess"})
    void aPipelineThatMayNotCompileOrTouchProtectedMemoryStillDraws() {
        int flags = VK_PIPELINE_CREATE_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT
                | VK_PIPELINE_CREATE_EARLY_RETURN_ON_FAILURE_BIT
                | VK_PIPELINE_CREATE_NO_PROTECTED_ACCESS_BIT;
        Compare.color(
                "flags",
                Compare.LAVAPIPE,
                scene -> draw(scene, whole().change(info -> info.withFlags(scene.gpu() == Gpu.soft() ? flags : 0))));
    }
}
