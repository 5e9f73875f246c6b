package dev.vkreel.softgpu.command;

import static dev.vkreel.softgpu.harness.Compare.BOTH;
import static dev.vkreel.softgpu.harness.Gpu.DEVICE;
import static dev.vkreel.vulkan.Vk.*;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.vkreel.softgpu.harness.Compare;
import dev.vkreel.softgpu.harness.Covers;
import dev.vkreel.softgpu.harness.Descriptor;
import dev.vkreel.softgpu.harness.Gpu;
import dev.vkreel.softgpu.harness.Image;
import dev.vkreel.softgpu.harness.Picture;
import dev.vkreel.softgpu.harness.Pipeline;
import dev.vkreel.softgpu.harness.Scene;
import dev.vkreel.softgpu.harness.Vertices;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Longs;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RenderPassTest {
    private static final float[] TRIANGLES = Vertices.random(9, 45, 0.7f);
    /** One depth for each triangle, so that no sample is within rounding of an intersection. */
    private static final String LEVEL = "gl_Position.z = position.w * (gl_VertexIndex / 3 * 7 % 16) / 16;";

    private static final int FORMAT = VK_FORMAT_R8G8B8A8_UNORM;

    private static VkAttachmentDescription cleared(int format, int samples) {
        return new VkAttachmentDescription(
                0,
                format,
                samples,
                VK_ATTACHMENT_LOAD_OP_CLEAR,
                VK_ATTACHMENT_STORE_OP_STORE,
                VK_ATTACHMENT_LOAD_OP_CLEAR,
                VK_ATTACHMENT_STORE_OP_STORE,
                VK_IMAGE_LAYOUT_GENERAL,
                VK_IMAGE_LAYOUT_GENERAL);
    }

    private static List<VkAttachmentReference> references(int... attachments) {
        return IntStream.of(attachments)
                .mapToObj(index -> new VkAttachmentReference(index, VK_IMAGE_LAYOUT_GENERAL))
                .toList();
    }

    private static Pipeline in(long pass, int subpass, Pipeline pipeline) {
        return pipeline.change(
                info -> info.withPNext(Chain.EMPTY).withRenderPass(pass).withSubpass(subpass));
    }

    private static Cmd begin(Gpu gpu, long pass, VkRect2D area, long... views) {
        var info = new VkFramebufferCreateInfo(
                Chain.EMPTY, 0, pass, views.length, Longs.of(views), Scene.SIZE, Scene.SIZE, 1);
        long framebuffer = gpu.create(id -> new CreateFramebuffer(DEVICE, info, id, 0));
        List<VkClearValue> values = IntStream.range(0, views.length)
                .mapToObj(i -> Scene.clearValue(0.6f, i / 4f, 0, 1))
                .toList();
        return new CmdBeginRenderPass(
                0,
                new VkRenderPassBeginInfo(Chain.EMPTY, pass, framebuffer, area, values.size(), values),
                VK_SUBPASS_CONTENTS_INLINE);
    }

    @Test
    void aSecondSubpassReadsTheResolvedColourOfTheFirst() {
        String lighting = """
                #version 460
                layout(input_attachment_index = 0, binding = 0) uniform subpassInput first;
                layout(location = 0) out vec4 result;
                void main() { result = 1 - subpassLoad(first).bgra; }
                """;
        Compare.pictures("subpasses", BOTH, Compare.TOLERANCE, Compare.SHARE, scene -> {
            Gpu gpu = scene.gpu();
            var draws = VkSubpassDescription.ZERO
                    .withPColorAttachments(references(0))
                    .withPResolveAttachments(references(1))
                    .withPDepthStencilAttachment(references(2).getFirst());
            var lights = VkSubpassDescription.ZERO
                    .withPInputAttachments(references(1))
                    .withPColorAttachments(references(3));
            var order = new VkSubpassDependency(
                    0,
                    1,
                    VK_PIPELINE_STAGE_ALL_GRAPHICS_BIT,
                    VK_PIPELINE_STAGE_ALL_GRAPHICS_BIT,
                    VK_ACCESS_MEMORY_WRITE_BIT,
                    VK_ACCESS_MEMORY_READ_BIT,
                    0);
            var info = new VkRenderPassCreateInfo(
                    Chain.EMPTY,
                    0,
                    List.of(
                            cleared(FORMAT, 4),
                            cleared(FORMAT, 1),
                            cleared(VK_FORMAT_D32_SFLOAT, 4),
                            cleared(FORMAT, 1)),
                    List.of(draws, lights),
                    List.of(order));
            long pass = gpu.create(id -> new CreateRenderPass(DEVICE, info, id, 0));
            long resolved = scene.view(
                    scene.image(FORMAT, 1, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT));
            Image result = scene.image(FORMAT, 1, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT);
            scene.add(begin(
                            gpu,
                            pass,
                            scene.area(),
                            scene.view(scene.image(FORMAT, 4, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT)),
                            resolved,
                            scene.view(
                                    scene.image(VK_FORMAT_D32_SFLOAT, 4, VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT)),
                            scene.view(result)))
                    .samples(4)
                    .draw(
                            in(
                                    pass,
                                    0,
                                    new Pipeline()
                                            .depth(VK_COMPARE_OP_LESS)
                                            .edit("vert", "color =", LEVEL + "color =")),
                            TRIANGLES)
                    .add(new CmdNextSubpass(0, VK_SUBPASS_CONTENTS_INLINE))
                    .samples(1)
                    .draw(
                            in(pass, 1, new Pipeline().shader("frag", lighting)),
                            Vertices.cover(),
                            Descriptor.images(VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT, 0, resolved))
                    .add(CmdEndRenderPass.ZERO);
            gpu.run(scene.commands().toArray(Cmd[]::new));
            return scene.read(result, VK_IMAGE_ASPECT_COLOR_BIT);
        });
    }

    /** Each of five triangles over the whole picture adds to what the one before left. */
    @ParameterizedTest
    @ValueSource(ints = {VK_IMAGE_ASPECT_COLOR_BIT, VK_IMAGE_ASPECT_DEPTH_BIT, VK_IMAGE_ASPECT_STENCIL_BIT})
    @Covers({
        "rasterizationOrderColorAttachmentAccess",
        "rasterizationOrderDepthAttachmentAccess",
        "rasterizationOrderStencilAttachmentAccess"
    })
    void aFragmentReadsWhatThePrimitiveBeforeItWrote(int aspect) {
        boolean color = aspect == VK_IMAGE_ASPECT_COLOR_BIT;
        boolean stencil = aspect == VK_IMAGE_ASPECT_STENCIL_BIT;
        int format = color ? VK_FORMAT_R32_SFLOAT : stencil ? VK_FORMAT_S8_UINT : VK_FORMAT_D32_SFLOAT;
        String adding = """
                #version 460
                #extension GL_ARB_shader_stencil_export : require
                layout(input_attachment_index = 0, binding = 0) uniform %ssubpassInput own;
                layout(location = 0) out float result;
                void main() { %s; }
                """.formatted(
                        stencil ? "u" : "",
                        stencil
                                ? "gl_FragStencilRefARB = int(subpassLoad(own).r) + 1"
                                : (color ? "result" : "gl_FragDepth") + " = subpassLoad(own).r + 0.05");
        var replace = VkStencilOpState.ZERO
                .withCompareOp(VK_COMPARE_OP_ALWAYS)
                .withPassOp(VK_STENCIL_OP_REPLACE)
                .withWriteMask(0xFF);
        Pipeline pipeline = new Pipeline().shader("frag", adding).depth(VK_COMPARE_OP_ALWAYS);
        VkSubpassDescription subpass = VkSubpassDescription.ZERO.withPInputAttachments(references(0));
        if (color) {
            pipeline.colorBlend(state -> state.withFlags(
                    VK_PIPELINE_COLOR_BLEND_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_ACCESS_BIT_EXT));
            subpass = subpass.withPColorAttachments(references(0))
                    .withFlags(VK_SUBPASS_DESCRIPTION_RASTERIZATION_ORDER_ATTACHMENT_COLOR_ACCESS_BIT_EXT);
        } else {
            pipeline.attachments()
                    .depthStencil(
                            state -> state.withStencilTestEnable(true)
                                    .withFront(replace)
                                    .withBack(replace)
                                    .withFlags(
                                            stencil
                                                    ? VK_PIPELINE_DEPTH_STENCIL_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_STENCIL_ACCESS_BIT_EXT
                                                    : VK_PIPELINE_DEPTH_STENCIL_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_DEPTH_ACCESS_BIT_EXT));
            subpass = subpass.withPDepthStencilAttachment(references(0).getFirst())
                    .withFlags(
                            stencil
                                    ? VK_SUBPASS_DESCRIPTION_RASTERIZATION_ORDER_ATTACHMENT_STENCIL_ACCESS_BIT_EXT
                                    : VK_SUBPASS_DESCRIPTION_RASTERIZATION_ORDER_ATTACHMENT_DEPTH_ACCESS_BIT_EXT);
        }
        Gpu gpu = Gpu.soft();
        Scene scene = new Scene(gpu);
        var info = new VkRenderPassCreateInfo(Chain.EMPTY, 0, List.of(cleared(format, 1)), List.of(subpass), List.of());
        long pass = gpu.create(id -> new CreateRenderPass(DEVICE, info, id, 0));
        Image image = scene.image(
                format,
                1,
                VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT
                        | (color ? VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT : VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT));
        long view = scene.view(image);

        scene.add(begin(gpu, pass, scene.area(), view))
                .bind(
                        in(pass, 0, pipeline),
                        Vertices.cover(),
                        Descriptor.images(VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT, 0, view))
                .add(new CmdDraw(0, 3, 5, 0, 0), CmdEndRenderPass.ZERO);
        gpu.run(scene.commands().toArray(Cmd[]::new));

        assertThat((double) scene.read(image, aspect).get(70, 70, 0))
                .isCloseTo(stencil ? 5 : 0.6 + 5 * 0.05, within(1e-5));
    }

    @Test
    void aSecondaryBufferDrawsIntoAPassThatClearsOnlyItsArea() {
        VkRect2D area = new VkRect2D(new VkOffset2D(11, 20), new VkExtent2D(70, 90));
        Picture picture = Compare.pictures("secondary", BOTH, Compare.TOLERANCE, Compare.SHARE, scene -> {
            Gpu gpu = scene.gpu();
            var info = new VkRenderPassCreateInfo(
                    Chain.EMPTY,
                    0,
                    List.of(cleared(FORMAT, 1)),
                    List.of(VkSubpassDescription.ZERO.withPColorAttachments(references(0))),
                    List.of());
            long pass = gpu.create(id -> new CreateRenderPass(DEVICE, info, id, 0));
            Image result = scene.image(FORMAT, 1, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT);
            gpu.upload(result, VK_IMAGE_ASPECT_COLOR_BIT, 0, new byte[result.size(VK_IMAGE_ASPECT_COLOR_BIT, 0)]);
            scene.draw(in(pass, 0, new Pipeline().viewport(state -> state.withPScissors(List.of(area)))), TRIANGLES);
            long secondary = gpu.record(
                    VK_COMMAND_BUFFER_LEVEL_SECONDARY,
                    new VkCommandBufferBeginInfo(
                            Chain.EMPTY,
                            VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT,
                            VkCommandBufferInheritanceInfo.ZERO.withRenderPass(pass)),
                    scene.commands());
            gpu.run(
                    ((CmdBeginRenderPass) begin(gpu, pass, area, scene.view(result)))
                            .withContents(VK_SUBPASS_CONTENTS_SECONDARY_COMMAND_BUFFERS),
                    new CmdExecuteCommands(0, Longs.of(secondary)),
                    CmdEndRenderPass.ZERO);
            return scene.read(result, VK_IMAGE_ASPECT_COLOR_BIT);
        });

        assertThat(picture.get(10, 20, 3)).isZero();
    }

    @Test
    void afterABarrierAShaderReadsTheAttachmentThatItWrites() {
        Pipeline inverting = new Pipeline()
                .edit(
                        "frag",
                        "void main() { result = color;",
                        "layout(input_attachment_index = 0, binding = 0) uniform subpassInput own; void main() { result = 1 - subpassLoad(own);");
        Compare.pictures("feedback loop", BOTH, Compare.TOLERANCE, Compare.SHARE, scene -> {
            Gpu gpu = scene.gpu();
            int writing = VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT;
            int reading = VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT;
            var access = new VkMemoryBarrier(
                    Chain.EMPTY, VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT, VK_ACCESS_INPUT_ATTACHMENT_READ_BIT);
            var info = new VkRenderPassCreateInfo(
                    Chain.EMPTY,
                    0,
                    List.of(cleared(FORMAT, 1)),
                    List.of(VkSubpassDescription.ZERO
                            .withPInputAttachments(references(0))
                            .withPColorAttachments(references(0))),
                    List.of(new VkSubpassDependency(
                            0,
                            0,
                            writing,
                            reading,
                            access.srcAccessMask(),
                            access.dstAccessMask(),
                            VK_DEPENDENCY_BY_REGION_BIT)));
            long pass = gpu.create(id -> new CreateRenderPass(DEVICE, info, id, 0));
            Image image =
                    scene.image(FORMAT, 1, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT);
            long view = scene.view(image);
            scene.add(begin(gpu, pass, scene.area(), view))
                    .draw(in(pass, 0, new Pipeline()), TRIANGLES)
                    .add(new CmdPipelineBarrier(
                            0, writing, reading, VK_DEPENDENCY_BY_REGION_BIT, List.of(access), List.of(), List.of()))
                    .draw(
                            in(pass, 0, inverting),
                            Vertices.cover(),
                            Descriptor.images(VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT, 0, view))
                    .add(CmdEndRenderPass.ZERO);
            gpu.run(scene.commands().toArray(Cmd[]::new));
            return scene.read(image, VK_IMAGE_ASPECT_COLOR_BIT);
        });
    }

    @Test
    void attachmentsAreClearedBetweenDraws() {
        var rect = new VkClearRect(new VkRect2D(new VkOffset2D(30, 10), new VkExtent2D(50, 100)), 0, 1);
        var clear = new CmdClearAttachments(
                0,
                List.of(
                        new VkClearAttachment(VK_IMAGE_ASPECT_COLOR_BIT, 0, Scene.clearValue(1, 1, 0, 1)),
                        new VkClearAttachment(VK_IMAGE_ASPECT_DEPTH_BIT, 0, Scene.clearValue(0.3f))),
                List.of(rect));
        Pipeline pipeline = new Pipeline().depth(VK_COMPARE_OP_LESS);

        Compare.color(
                "clears",
                BOTH,
                scene -> scene.depth(VK_FORMAT_D32_SFLOAT, 1)
                        .draw(pipeline, TRIANGLES)
                        .add(clear)
                        .draw(pipeline, Vertices.random(10, 30, 0.7f)));
    }

    @Test
    @Covers("conditionalRendering")
    void conditionalRenderingSkipsDrawsWhenItsWordIsZero() {
        Compare.assertAllDiffer(IntStream.of(0, 5)
                .mapToObj(word -> Compare.color(
                        "word " + word,
                        Compare.LAVAPIPE,
                        scene -> scene.add(new CmdBeginConditionalRenderingEXT(
                                        0,
                                        new VkConditionalRenderingBeginInfoEXT(
                                                Chain.EMPTY,
                                                scene.gpu()
                                                        .buffer(new int[] {word})
                                                        .id(),
                                                0,
                                                0)))
                                .draw(new Pipeline(), TRIANGLES)
                                .add(CmdEndConditionalRenderingEXT.ZERO)
                                .draw(new Pipeline(), Vertices.random(10, 6, 0.7f))))
                .toList());
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 4})
    @Covers("occlusionQueryPrecise")
    void anOcclusionQueryCountsTheSamplesThatPass(int samples) {
        Function<Gpu, int[]> counted = gpu -> query(gpu, VK_QUERY_TYPE_OCCLUSION, 0, samples);

        assertThat(counted.apply(Gpu.soft()))
                .containsExactly(counted.apply(Gpu.swiftShader())[0], 1)
                .doesNotContain(0);
    }

    @Test
    @Covers("pipelineStatisticsQuery")
    void statisticsCountVerticesAndPrimitives() {
        int statistics = VK_QUERY_PIPELINE_STATISTIC_INPUT_ASSEMBLY_VERTICES_BIT
                | VK_QUERY_PIPELINE_STATISTIC_INPUT_ASSEMBLY_PRIMITIVES_BIT
                | VK_QUERY_PIPELINE_STATISTIC_VERTEX_SHADER_INVOCATIONS_BIT
                | VK_QUERY_PIPELINE_STATISTIC_CLIPPING_INVOCATIONS_BIT;
        Function<Gpu, int[]> counted = gpu -> query(gpu, VK_QUERY_TYPE_PIPELINE_STATISTICS, statistics, 1);

        assertThat(counted.apply(Gpu.soft()))
                .containsExactly(3 * 45, 3 * 15, 3 * 45, 3 * 15, 1)
                .isEqualTo(counted.apply(Gpu.lavapipe()));
    }

    /** The results of a query around the second of three draws, and its availability. */
    private static int[] query(Gpu gpu, int type, int statistics, int samples) {
        long pool = gpu.create(id ->
                new CreateQueryPool(DEVICE, new VkQueryPoolCreateInfo(Chain.EMPTY, 0, type, 2, statistics), id, 0));
        gpu.run(new CmdResetQueryPool(0, pool, 0, 2));
        Pipeline pipeline = new Pipeline().depth(VK_COMPARE_OP_LESS);
        new Scene(gpu)
                .depth(VK_FORMAT_D32_SFLOAT, 0.5f)
                .samples(samples)
                .draw(pipeline.edit("vert", "color =", LEVEL + "color ="), Vertices.random(10, 9, 0.7f))
                .add(new CmdBeginQuery(0, pool, 1, statistics == 0 ? VK_QUERY_CONTROL_PRECISE_BIT : 0))
                .bind(pipeline, TRIANGLES)
                .add(
                        new CmdDraw(0, TRIANGLES.length / Vertices.FLOATS, statistics == 0 ? 1 : 3, 0, 0),
                        new CmdEndQuery(0, pool, 1))
                .draw(new Pipeline(), TRIANGLES)
                .render();
        int size = (Math.max(1, Integer.bitCount(statistics)) + 1) * Integer.BYTES;
        Bytes data = gpu.call(new GetQueryPoolResults(
                        DEVICE,
                        pool,
                        1,
                        1,
                        size,
                        Bytes.zeros(size),
                        size,
                        VK_QUERY_RESULT_WAIT_BIT | VK_QUERY_RESULT_WITH_AVAILABILITY_BIT,
                        0))
                .pData();
        return data.segment().toArray(JAVA_INT_UNALIGNED);
    }
}
