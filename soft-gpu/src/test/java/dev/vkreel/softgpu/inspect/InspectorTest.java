package dev.vkreel.softgpu.inspect;

import static dev.vkreel.vulkan.Vk.*;
import static dev.vkreel.vulkan.device.Sighting.Kind.FIRST_INSTANCE;
import static dev.vkreel.vulkan.device.Sighting.Kind.INDEPENDENT_BLEND;
import static dev.vkreel.vulkan.device.Sighting.Kind.LARGE_INDEX;
import static dev.vkreel.vulkan.device.Sighting.Kind.LARGE_POINT;
import static dev.vkreel.vulkan.device.Sighting.Kind.OUTSIDE_IMAGE;
import static dev.vkreel.vulkan.device.Sighting.Kind.OUTSIDE_INDEX_BUFFER;
import static dev.vkreel.vulkan.device.Sighting.Kind.OUTSIDE_STORAGE_BUFFER;
import static dev.vkreel.vulkan.device.Sighting.Kind.OUTSIDE_VERTEX_BUFFER;
import static dev.vkreel.vulkan.device.Sighting.Kind.STRAY_ADDRESS;
import static dev.vkreel.vulkan.device.Sighting.Kind.VARYING_STORAGE_BUFFER;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.softgpu.SoftGpu;
import dev.vkreel.softgpu.harness.Buffer;
import dev.vkreel.softgpu.harness.Descriptor;
import dev.vkreel.softgpu.harness.Gpu;
import dev.vkreel.softgpu.harness.Image;
import dev.vkreel.softgpu.harness.Pipeline;
import dev.vkreel.softgpu.harness.Scene;
import dev.vkreel.softgpu.harness.Vertices;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.Sighting;
import dev.vkreel.vulkan.struct.*;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each kind of sighting has a trigger, and a near miss that stays silent. The expected values follow from the ranges. */
class InspectorTest {
    private static final List<Sighting> SEEN = new ArrayList<>();
    private static final Gpu GPU = new Gpu(SoftGpu.inspected(Duration.ofMinutes(1), new Witness() {
        @Override
        public long call() {
            return 7;
        }

        @Override
        public void saw(Sighting sighting) {
            SEEN.add(sighting);
        }
    }));

    /** Makes the access that {@code which} chooses, at {@code at} plus a step that grows with the invocation. */
    private static final String ACCESSES = """
            #version 460
            #extension GL_EXT_buffer_reference : require
            layout(local_size_x = 4) in;
            layout(buffer_reference) buffer Word { int word; };
            layout(push_constant) uniform Choice { Word pointer; int which; int at; int step; };
            layout(binding = 0) buffer Storage { int words[]; } storages[2];
            layout(binding = 1) uniform Uniform { ivec4 near; ivec4 far; } uniforms[2];
            layout(binding = 2) uniform isampler2D sampled[2];
            layout(binding = 3, r32i) uniform iimage2D images[2];
            layout(binding = 4) uniform isamplerBuffer texels[2];
            layout(binding = 5, r32i) uniform iimageBuffer storedTexels[2];
            void main() {
                int i = at + step * int(gl_LocalInvocationID.x) / 3, got = 0;
                switch (which) {
                    case 0: got = storages[0].words[i]; break;
                    case 1: storages[0].words[i] = 1; break;
                    case 2: atomicAdd(storages[0].words[i], 1); break;
                    case 3: if (i == 4) got = uniforms[0].far.x; else got = uniforms[0].near.w; break;
                    case 4: got = texelFetch(sampled[0], ivec2(0, i), 0).x; break;
                    case 5: got = texelFetch(sampled[0], ivec2(0), i - 3).x; break;
                    case 6: imageStore(images[0], ivec2(i, 0), ivec4(1)); break;
                    case 7: got = texelFetch(texels[0], i).x; break;
                    case 8: imageAtomicAdd(storedTexels[0], i, 1); break;
                    case 9: got = pointer.word; break;
                    case 10: got = storages[i].words[0]; break;
                    case 11: got = uniforms[i].near.x; break;
                    case 12: got = texture(sampled[i], vec2(0)).x; break;
                    case 13: got = imageLoad(images[i], ivec2(0)).x; break;
                    case 14: got = texelFetch(texels[i], 0).x; break;
                    case 15: got = imageLoad(storedTexels[i], 0).x; break;
                    case 16: got = storages[gl_WorkGroupID.x].words[0]; break;
                }
                storages[1].words[0] = got;
            }
            """;

    /** In the loop all invocations agree in each round, though the index is an input and changes from round to round. */
    private static final String BY_INSTANCE = """
            #version 460
            layout(binding = 0) readonly buffer Storage { vec4 values[]; } storages[2];
            layout(push_constant) uniform Rounds { float rounds; };
            layout(location = 0) flat in vec4 color;
            layout(location = 0) out vec4 result;
            void main() {
                result = vec4(0);
                for (int i = 0; i < rounds; i++) result += storages[(int(color.x) + i) % 2].values[int(gl_FragCoord.x) / 101];
            }
            """;

    private static final String SIZED = Pipeline.VERTEX.replace("gl_PointSize = 1", "gl_PointSize = tint.y");

    @BeforeEach
    void forget() {
        SEEN.clear();
    }

    @AfterAll
    static void close() {
        GPU.close();
    }

    @ParameterizedTest
    @CsvSource({
        "0, OUTSIDE_STORAGE_BUFFER, reads 4 bytes at offset 16",
        "1, OUTSIDE_STORAGE_BUFFER, writes 4 bytes at offset 16",
        "2, OUTSIDE_STORAGE_BUFFER, binding 0",
        "3, OUTSIDE_UNIFORM_BUFFER, binding 1",
        "4, OUTSIDE_IMAGE, binding 2",
        "5, OUTSIDE_IMAGE, reads",
        "6, OUTSIDE_IMAGE, writes",
        "7, OUTSIDE_UNIFORM_TEXEL_BUFFER, texel 4",
        "8, OUTSIDE_STORAGE_TEXEL_BUFFER, binding 5"
    })
    void theLastElementIsInRangeAndTheNextIsNot(int which, Sighting.Kind kind, String detail) {
        assertThat(access(0, which, 3, 0)).isEmpty();
        assertThat(access(0, which, 3, 1)).containsExactly(kind);
        assertThat(SEEN.getFirst().detail()).contains(detail);
        assertThat(SEEN.getFirst().stage()).isEqualTo(VK_SHADER_STAGE_COMPUTE_BIT);
        assertThat(SEEN.getFirst().shader().toArray()).isEqualTo(Gpu.glsl("comp", ACCESSES));
    }

    @Test
    void aNegativeIndexIsOutOfRange() {
        assertThat(access(0, 0, -1, 0)).containsExactly(OUTSIDE_STORAGE_BUFFER);
        assertThat(access(0, 6, -1, 0)).containsExactly(OUTSIDE_IMAGE);
    }

    @Test
    void anAddressMustLieInABuffer() {
        long address = GPU.address(GPU.buffer(16));
        assertThat(access(address + 12, 9, 0, 0)).isEmpty();
        assertThat(access(address + 16, 9, 0, 0)).containsExactly(STRAY_ADDRESS);
    }

    @ParameterizedTest
    @CsvSource({
        "10, VARYING_STORAGE_BUFFER", "11, VARYING_UNIFORM_BUFFER", "12, VARYING_SAMPLED_IMAGE",
        "13, VARYING_STORAGE_IMAGE", "14, VARYING_UNIFORM_TEXEL_BUFFER", "15, VARYING_STORAGE_TEXEL_BUFFER"
    })
    void aWorkgroupMustAgreeOnItsDescriptor(int which, Sighting.Kind kind) {
        assertThat(access(0, which, 1, 0)).isEmpty();
        assertThat(access(0, which, 0, 1)).containsExactly(kind);
    }

    @Test
    void twoWorkgroupsNeedNotAgree() {
        assertThat(access(0, 16, 0, 0)).isEmpty();
    }

    /** The triangles lie in different tiles, and end at an odd column, where helper lanes read past the buffer. */
    @Test
    void aWholeDrawMustAgreeAndHelperLanesDoNotCount() {
        assertThat(twoTriangles(1, 1)).isEmpty();
        assertThat(twoTriangles(0, 1)).containsExactly(VARYING_STORAGE_BUFFER);
        assertThat(SEEN.getFirst().stage()).isEqualTo(VK_SHADER_STAGE_FRAGMENT_BIT);
    }

    @Test
    void aSizeCountsOnlyForPoints() {
        Pipeline points = new Pipeline().shader("vert", SIZED).topology(VK_PRIMITIVE_TOPOLOGY_POINT_LIST, false);
        assertThat(draw(points, new CmdDraw(0, 2, 1, 0, 0))).isEmpty();
        assertThat(draw(new Pipeline().shader("vert", SIZED), new CmdDraw(0, 3, 1, 0, 0)))
                .isEmpty();
        assertThat(draw(points, new CmdDraw(0, 3, 1, 0, 0))).containsExactly(LARGE_POINT);
        assertThat(SEEN.getFirst().detail()).endsWith("size 2.0");
    }

    @Test
    void verticesAndIndicesMustLieInTheirBuffers() {
        assertThat(draw(new Pipeline(), new CmdDraw(0, 3, 1, 1, 0))).containsExactly(OUTSIDE_VERTEX_BUFFER);
        Cmd indices = indices(0, 1, 2, -1, 1 << 24);
        Pipeline strips = new Pipeline().topology(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP, true);
        assertThat(draw(strips, indices, new CmdDrawIndexed(0, 4, 1, 0, 0, 0))).isEmpty();
        assertThat(draw(strips, indices, new CmdDrawIndexed(0, 4, 1, 0, 1, 0))).containsExactly(OUTSIDE_VERTEX_BUFFER);
        assertThat(draw(strips, indices, new CmdDrawIndexed(0, 1, 1, 4, -1 << 24, 0)))
                .containsExactly(LARGE_INDEX);
        assertThat(draw(strips, indices(0, 1), new CmdDrawIndexed(0, 3, 1, 0, 0, 0)))
                .containsExactly(OUTSIDE_INDEX_BUFFER);
    }

    @Test
    void onlyAnIndirectFirstInstanceCounts() {
        long arguments = GPU.buffer(new int[] {3, 1, 0, 0, 3, 1, 0, 5}).id();
        assertThat(draw(new Pipeline(), new CmdDraw(0, 3, 1, 0, 5), new CmdDrawIndirect(0, arguments, 0, 1, 16)))
                .isEmpty();
        assertThat(draw(new Pipeline(), new CmdDrawIndirect(0, arguments, 0, 2, 16)))
                .containsExactly(FIRST_INSTANCE);
        assertThat(SEEN.getFirst().value()).isEqualTo(5);
    }

    @Test
    void attachmentsThatDifferNeedIndependentBlending() {
        for (int mask : new int[] {0xF, 0x7}) {
            new Scene(GPU)
                    .colors(VK_FORMAT_R8_UNORM, VK_FORMAT_R8_UNORM)
                    .draw(
                            new Pipeline().attachments(Pipeline.OPAQUE, Pipeline.OPAQUE.withColorWriteMask(mask)),
                            Vertices.cover())
                    .render();
            assertThat(kinds()).isEqualTo(mask == 0xF ? List.of() : List.of(INDEPENDENT_BLEND));
        }
    }

    private static Cmd indices(int... indices) {
        return new CmdBindIndexBuffer(0, GPU.buffer(indices).id(), 0, VK_INDEX_TYPE_UINT32);
    }

    private List<Sighting.Kind> draw(Pipeline pipeline, Cmd... commands) {
        forget();
        new Scene(GPU).bind(pipeline, Vertices.cover()).add(commands).render();
        return kinds();
    }

    private List<Sighting.Kind> twoTriangles(int first, int second) {
        forget();
        float right = 101 / 64f - 1;
        float[] vertices = {
            right, -1, 0, 1, first, 0, 0, 0, 0.2f, -1, 0, 1, 0, 0, 0, 0, right, -0.9f, 0, 1, 0, 0, 0, 0, -1, 1, 0, 1,
            second, 0, 0, 0, -0.9f, 1, 0, 1, 0, 0, 0, 0, -1, 0.9f, 0, 1, 0, 0, 0, 0
        };
        Descriptor buffers = Descriptor.buffers(VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, GPU.buffer(16), GPU.buffer(16));
        new Scene(GPU)
                .bind(new Pipeline().shader("frag", BY_INSTANCE), vertices, buffers)
                .push(3)
                .add(new CmdDraw(0, 6, 1, 0, 0))
                .render();
        return kinds();
    }

    /** Every resource has four elements. */
    private List<Sighting.Kind> access(long pointer, int which, int at, int step) {
        forget();
        Buffer buffer = GPU.buffer(16);
        Image image = GPU.image(
                Image.info(VK_FORMAT_R32_SINT, 4, 4, VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT));
        long view = GPU.view(image.viewInfo(VK_IMAGE_VIEW_TYPE_2D));
        long texels = GPU.view(buffer, VK_FORMAT_R32_SINT);
        Gpu.Bound bound = GPU.descriptors(
                Descriptor.buffers(VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, buffer, buffer),
                Descriptor.buffers(VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, buffer, buffer),
                Descriptor.images(
                        VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, GPU.sampler(VkSamplerCreateInfo.ZERO), view, view),
                Descriptor.images(VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, 0, view, view),
                Descriptor.texelBuffer(VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER, texels, texels),
                Descriptor.texelBuffer(VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER, texels, texels));
        GPU.run(
                GPU.compute(GPU.stage(VK_SHADER_STAGE_COMPUTE_BIT, Gpu.glsl("comp", ACCESSES)), bound.layout()),
                bound.bind(VK_PIPELINE_BIND_POINT_COMPUTE),
                bound.push(MemorySegment.ofArray(new int[] {(int) pointer, (int) (pointer >> 32), which, at, step})),
                new CmdDispatch(0, 2, 1, 1));
        return kinds();
    }

    private static List<Sighting.Kind> kinds() {
        return SEEN.stream().map(Sighting::kind).toList();
    }
}
