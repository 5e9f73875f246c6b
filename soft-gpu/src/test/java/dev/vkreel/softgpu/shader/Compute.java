package dev.vkreel.softgpu.shader;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.softgpu.harness.Buffer;
import dev.vkreel.softgpu.harness.Gpu;
import dev.vkreel.softgpu.shader.run.CompiledShader;
import dev.vkreel.softgpu.shader.run.Fusion;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.grammar.ExecutionModel;
import dev.vkreel.testing.Shaders;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.Random;

/** A compute shader that reads words at binding 0 and writes words at binding 1. */
final class Compute {
    static final String EXTENSIONS = """
            #version 460
            #extension GL_EXT_shader_explicit_arithmetic_types : enable
            #extension GL_EXT_scalar_block_layout : enable
            #extension GL_EXT_buffer_reference2 : enable
            #extension GL_EXT_buffer_reference_uvec2 : enable
            #extension GL_EXT_nonuniform_qualifier : enable
            #extension GL_EXT_null_initializer : enable
            #extension GL_EXT_shader_atomic_int64 : enable
            #extension GL_EXT_shader_atomic_float : enable
            #extension GL_ARB_gpu_shader_int64 : enable
            #extension GL_ARB_shader_ballot : enable
            #extension GL_ARB_shader_group_vote : enable
            #extension GL_KHR_shader_subgroup_arithmetic : enable
            #extension GL_KHR_shader_subgroup_ballot : enable
            #extension GL_KHR_shader_subgroup_clustered : enable
            #extension GL_KHR_shader_subgroup_quad : enable
            #extension GL_KHR_shader_subgroup_shuffle : enable
            #extension GL_KHR_shader_subgroup_shuffle_relative : enable
            #extension GL_KHR_shader_subgroup_vote : enable
            #extension GL_EXT_shader_subgroup_extended_types_int64 : enable
            #define ID gl_GlobalInvocationID.x
            """;
    static final String BUFFERS = """
            layout(binding = 0) buffer Input { uint words[]; };
            layout(binding = 1) buffer Output { uint results[]; };
            """;

    private final byte[] spirv;
    private final int groups;
    private final MemorySegment input;
    private final int outputWords;

    private Compute(byte[] spirv, int groups, MemorySegment input, int outputWords) {
        this.spirv = spirv;
        this.groups = groups;
        this.input = input;
        this.outputWords = outputWords;
    }

    static Compute of(String source, int groups, int[] input, int outputWords) {
        return of(glsl(BUFFERS + source), groups, input, outputWords);
    }

    static Compute of(byte[] spirv, int groups, int[] input, int outputWords) {
        return new Compute(spirv, groups, MemorySegment.ofArray(input), outputWords);
    }

    static byte[] glsl(String source) {
        return Shaders.glsl("comp", "vulkan1.2", EXTENSIONS + source);
    }

    static int[] randomWords(int count) {
        return new Random(count).ints(count).toArray();
    }

    static Shader compile(byte[] spirv, Fusion fusion) {
        return CompiledShader.compile(SpirvModule.parse(spirv), ExecutionModel.GLCompute, "main", fusion, null);
    }

    static void run(Shader shader, int groups, Resources resources) {
        Invocations invocations = shader.newInvocations(Shader.LANES);
        invocations.bind(resources);
        invocations.runWorkgroups(new Invocations.Grid(0, 0, 0, groups, 1, 1), 0, groups);
    }

    int[] on(Gpu gpu) {
        Buffer output = gpu.buffer(new int[outputWords]);
        gpu.dispatch(spirv, groups, 1, 1, gpu.buffer(input).storage(), output.storage());
        return output.ints();
    }

    /** The results on the software GPU, after checking that generated kernels give the very same bits as its ready-made loops. */
    int[] onSoft() {
        int[] results = on(Gpu.soft());
        int[] fused = new int[outputWords];
        run(compile(spirv, Fusion.ALWAYS), groups, new HostResources(input, MemorySegment.ofArray(fused)));
        assertSame("fused", fused, results);
        return results;
    }

    void assertMatches(Gpu... drivers) {
        int[] results = onSoft();
        assertThat(Arrays.stream(results).distinct().count())
                .as("distinct results")
                .isGreaterThan(2);
        for (Gpu driver : drivers) {
            assertSame(driver.toString(), results, on(driver));
        }
    }

    void assertMatchesBothDrivers() {
        assertMatches(Gpu.swiftShader(), Gpu.lavapipe());
    }

    static void assertSame(String what, int[] actual, int[] expected) {
        int word = Arrays.mismatch(actual, expected);
        if (word >= 0) {
            assertThat(actual[word]).as("%s, word %d", what, word).isEqualTo(expected[word]);
        }
    }
}
