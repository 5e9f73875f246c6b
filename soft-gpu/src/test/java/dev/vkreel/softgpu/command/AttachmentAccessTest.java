package dev.vkreel.softgpu.command;

import static dev.vkreel.softgpu.harness.Gpu.DEVICE;
import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.softgpu.harness.Compare;
import dev.vkreel.softgpu.harness.Covers;
import dev.vkreel.softgpu.harness.Descriptor;
import dev.vkreel.softgpu.harness.Gpu;
import dev.vkreel.softgpu.harness.Image;
import dev.vkreel.softgpu.harness.Pipeline;
import dev.vkreel.softgpu.harness.Scene;
import dev.vkreel.softgpu.harness.Vertices;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Attachments that are given late, routed elsewhere, or read while they are drawn to. */
class AttachmentAccessTest {
    private static final int FORMAT = VK_FORMAT_R8G8B8A8_UNORM;
    private static final float[] TRIANGLES = Vertices.random(15, 30, 0.8f);

    private static final String READING = """
            #version 460
            #extension GL_EXT_nonuniform_qualifier : require
            layout(input_attachment_index = 0, binding = 0) uniform subpassInput inputs[2];
            layout(push_constant) uniform Push { float chosen; };
            layout(location = 0) out vec4 result;
            #define READ(i) %s
            void main() { result = vec4(READ(int(chosen)).rg, READ(nonuniformEXT(int(gl_FragCoord.x) & 1)).ba); }
            """;

    private static Cmd barrier(int access) {
        var visible = new VkMemoryBarrier(Chain.EMPTY, VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT, access);
        return new CmdPipelineBarrier(
                0,
                VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT,
                VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT,
                VK_DEPENDENCY_BY_REGION_BIT,
                List.of(visible),
                List.of(),
                List.of());
    }

    private static Scene routed(Scene scene, Pipeline pipeline, int... locations) {
        var mapping = new VkRenderingAttachmentLocationInfo(Chain.EMPTY, locations.length, Ints.of(locations));
        pipeline.chain(mapping);
        return scene.add(
                new CmdSetRenderingAttachmentLocations(Command.vkCmdSetRenderingAttachmentLocationsKHR, 0, mapping));
    }

    /** The first draw sends location 0 to attachment 1. The second reads attachments 0 and 1 and writes attachment 2. */
    @Test
    @Covers({
        "dynamicRenderingLocalRead",
        "shaderInputAttachmentArrayDynamicIndexing",
        "shaderInputAttachmentArrayNonUniformIndexing"
    })
    void aDrawReadsWhatAnEarlierOneSentToOtherAttachments() {

        var none = VkPipelineColorBlendAttachmentState.ZERO;
        Compare.pictures("local read", Compare.SWIFTSHADER, Compare.TOLERANCE, Compare.SHARE, scene -> {
            scene.colors(FORMAT, FORMAT, FORMAT);
            long[] inputs = IntStream.of(0, 1)
                    .mapToLong(i -> scene.view(scene.target(i, VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT)))
                    .toArray();
            Pipeline first = new Pipeline().attachments(none, Pipeline.OPAQUE, none);
            routed(scene, first, 2, 0, 1).draw(first, TRIANGLES).add(barrier(VK_ACCESS_INPUT_ATTACHMENT_READ_BIT));
            // No driver here can index input attachments.
            Pipeline second = new Pipeline()
                    .attachments(none, none, Pipeline.OPAQUE)
                    .shader(
                            "frag",
                            READING.formatted(
                                    scene.gpu() == Gpu.soft()
                                            ? "subpassLoad(inputs[i])"
                                            : "(i == 0 ? subpassLoad(inputs[0]) : subpassLoad(inputs[1]))"));
            return routed(scene, second, 1, 2, 0)
                    .bind(second, Vertices.cover(), Descriptor.images(VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT, 0, inputs))
                    .push(1)
                    .add(new CmdDraw(0, 3, 1, 0, 0))
                    .color(2);
        });
    }

    @Test
    @Covers("attachmentFeedbackLoopLayout")
    void aShaderSamplesTheAttachmentThatItWrites() {
        Pipeline inverting = new Pipeline()
                .edit(
                        "frag",
                        "void main() { result = color;",
                        "layout(binding = 0) uniform sampler2D own; void main() { result = 1 - texelFetch(own, ivec2(gl_FragCoord.xy), 0);")
                .change(info -> info.withFlags(VK_PIPELINE_CREATE_COLOR_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT));
        Compare.color("feedback loop", Compare.LAVAPIPE, scene -> {
            long own = scene.view(
                    scene.target(0, VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT));
            return scene.layout(VK_IMAGE_LAYOUT_ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT)
                    .draw(new Pipeline(), TRIANGLES)
                    .add(barrier(VK_ACCESS_SHADER_READ_BIT))
                    .draw(
                            inverting,
                            Vertices.cover(),
                            Descriptor.sampled(scene.gpu().sampler(VkSamplerCreateInfo.ZERO), own));
        });
    }

    /** The depth is cleared and written, while the stencil stays read-only and keeps its value. */
    @Test
    @Covers({"imagelessFramebuffer", "separateDepthStencilLayouts"})
    void anAttachmentThatComesWithThePassHasALayoutForEachAspect() {
        int format = VK_FORMAT_D32_SFLOAT_S8_UINT;
        int general = VK_IMAGE_LAYOUT_GENERAL;
        Compare.words(
                Compare.BOTH,
                gpu -> {
                    Image image = gpu.image(Image.info(format, 1, 1, VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT));
                    gpu.upload(image, VK_IMAGE_ASPECT_STENCIL_BIT, 0, new byte[] {42});
                    var attachment = new VkAttachmentDescription2(
                            Chain.of(new VkAttachmentDescriptionStencilLayout(general, general)),
                            0,
                            format,
                            1,
                            VK_ATTACHMENT_LOAD_OP_CLEAR,
                            VK_ATTACHMENT_STORE_OP_STORE,
                            VK_ATTACHMENT_LOAD_OP_LOAD,
                            VK_ATTACHMENT_STORE_OP_STORE,
                            general,
                            general);
                    var reference = new VkAttachmentReference2(
                            Chain.of(new VkAttachmentReferenceStencilLayout(VK_IMAGE_LAYOUT_STENCIL_READ_ONLY_OPTIMAL)),
                            0,
                            VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_OPTIMAL,
                            0);
                    var info = VkRenderPassCreateInfo2.ZERO
                            .withPAttachments(List.of(attachment))
                            .withPSubpasses(List.of(VkSubpassDescription2.ZERO.withPDepthStencilAttachment(reference)));
                    long pass = gpu.create(id -> CreateRenderPass2.ZERO
                            .withDevice(DEVICE)
                            .withPCreateInfo(info)
                            .withPRenderPass(id));
                    var shape = new VkFramebufferAttachmentImageInfo(
                            Chain.EMPTY, 0, image.info().usage(), 1, 1, 1, Ints.of(format));
                    var imageless = new VkFramebufferCreateInfo(
                            Chain.of(new VkFramebufferAttachmentsCreateInfo(List.of(shape))),
                            VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT,
                            pass,
                            1,
                            Longs.EMPTY,
                            1,
                            1,
                            1);
                    long framebuffer = gpu.create(id -> new CreateFramebuffer(DEVICE, imageless, id, 0));
                    var begin = new VkRenderPassBeginInfo(
                            Chain.of(new VkRenderPassAttachmentBeginInfo(
                                    Longs.of(gpu.view(image.viewInfo(VK_IMAGE_VIEW_TYPE_2D))))),
                            pass,
                            framebuffer,
                            new VkRect2D(VkOffset2D.ZERO, new VkExtent2D(1, 1)),
                            1,
                            List.of(Scene.clearValue(0.5f)));
                    gpu.run(new CmdBeginRenderPass(0, begin, VK_SUBPASS_CONTENTS_INLINE), CmdEndRenderPass.ZERO);
                    return new int[] {
                        gpu.download(image, VK_IMAGE_ASPECT_DEPTH_BIT, 0)[3],
                        gpu.download(image, VK_IMAGE_ASPECT_STENCIL_BIT, 0)[0]
                    };
                },
                Float.floatToIntBits(0.5f) >> 24,
                42);
    }

    /** Neither driver has these features. The triangle covers all 64 pixels. */
    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    @Covers({"inheritedQueries", "inheritedConditionalRendering"})
    void aSecondaryBufferInheritsAQueryAndACondition(int condition) {
        Gpu gpu = Gpu.soft();
        long pool = gpu.queryPool(VK_QUERY_TYPE_OCCLUSION, 1);
        var inherited = VkCommandBufferInheritanceInfo.ZERO
                .withOcclusionQueryEnable(true)
                .withQueryFlags(VK_QUERY_CONTROL_PRECISE_BIT)
                .withPNext(Chain.of(new VkCommandBufferInheritanceConditionalRenderingInfoEXT(true)));
        long secondary = gpu.record(
                VK_COMMAND_BUFFER_LEVEL_SECONDARY,
                new VkCommandBufferBeginInfo(Chain.EMPTY, VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT, inherited),
                new Scene(gpu).size(8, 8).draw(new Pipeline(), Vertices.cover()).commands());
        new Scene(gpu)
                .size(8, 8)
                .add(
                        new CmdBeginQuery(0, pool, 0, VK_QUERY_CONTROL_PRECISE_BIT),
                        new CmdBeginConditionalRenderingEXT(
                                0,
                                new VkConditionalRenderingBeginInfoEXT(
                                        Chain.EMPTY,
                                        gpu.buffer(new int[] {condition}).id(),
                                        0,
                                        0)),
                        new CmdExecuteCommands(0, Longs.of(secondary)),
                        CmdEndConditionalRenderingEXT.ZERO,
                        new CmdEndQuery(0, pool, 0))
                .render();
        assertThat(gpu.results(pool, 1)).containsExactly(64 * condition);
    }
}
