package dev.vkreel.analyzer.rules;

import static dev.vkreel.analyzer.Story.*;
import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.Story;
import dev.vkreel.spirv.grammar.*;
import dev.vkreel.testing.Shaders;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.feature.FeatureStruct;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.table.Table;
import dev.vkreel.vulkan.value.Bytes;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.IntBuffer;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.IntStream;

/** A trigger and a near miss for each rule on shaders. In GLSL, {@code [[this|that]]} gives the one, or else the other. */
final class ShaderCases {
    private static final Map<String, Integer> STAGES = Map.of(
            "vert",
            VK_SHADER_STAGE_VERTEX_BIT,
            "tese",
            VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT,
            "geom",
            VK_SHADER_STAGE_GEOMETRY_BIT,
            "frag",
            VK_SHADER_STAGE_FRAGMENT_BIT,
            "comp",
            VK_SHADER_STAGE_COMPUTE_BIT);
    private static final Map<String, byte[]> COMPILED = new ConcurrentHashMap<>();
    private static final int[] HEADER = {0x07230203, 0x10000, 0, 20, 0};
    private static final String OUT = "layout(binding=9) buffer Out { float f; uint u; uint64_t wide; };";

    private ShaderCases() {}

    static void addTo(Cases cases) {
        capabilities(cases);
        atomics(cases);
        instructions(cases);
        resources(cases);
        builtIns(cases);
    }

    /** GLSL for Vulkan 1.1 can say neither this nor the next. */
    static Bytes bitCount(int width) {
        return assemble(
                new int[] {Op.TypeInt, 1, width, 0}, new int[] {Op.Undef, 1, 2}, new int[] {Op.BitCount, 1, 3, 2});
    }

    static Bytes fetchWithOffset(boolean computed) {
        int kind = computed ? ImageOperands.Offset : ImageOperands.ConstOffset;
        return assemble(new int[] {Op.TypeInt, 1, 32, 0}, new int[] {Op.Undef, 1, 2}, new int[] {
            Op.ImageFetch, 1, 3, 2, 2, kind, 2
        });
    }

    /** A module of these instructions, each an opcode and its words. */
    private static Bytes assemble(int[]... instructions) {
        IntStream words = IntStream.of(HEADER);
        for (int[] each : instructions)
            words = IntStream.concat(
                    words,
                    IntStream.concat(
                            IntStream.of(each.length << 16 | each[0]),
                            IntStream.of(each).skip(1)));
        return bytes(words.toArray());
    }

    private static int[] op(int... words) {
        return words;
    }

    static Bytes declaring(int capability) {
        return assemble(op(Op.Capability, capability));
    }

    private static void capabilities(Cases cases) {
        for (Table.Line line : Table.read("spirv.txt")) {
            line.children().stream()
                    .map(enable -> FeatureStruct.feature(enable.get("struct"), enable.get("feature")))
                    .filter(feature -> feature != null)
                    .distinct()
                    .forEach(feature -> CapabilityRules.numberOf(line.word(1))
                            .ifPresent(number -> capability(cases, feature.name(), number)));
        }
        capability(cases, "vulkanMemoryModelAvailabilityVisibilityChains", Capability.VulkanMemoryModel);
        capability(cases, "shaderStorageImageExtendedFormats", Capability.StorageImageExtendedFormats);
        capability(cases, "shaderSampleRateInterpolationFunctions", Capability.InterpolationFunction);
        capability(cases, "cooperativeMatrixRobustBufferAccess", Capability.CooperativeMatrixKHR);
        capability(cases, "cooperativeMatrixRobustBufferAccessNV", Capability.CooperativeMatrixNV);
    }

    private static void capability(Cases cases, String feature, int capability) {
        cases.add(feature, (story, on) -> story.module(declaring(on ? capability : Capability.ImageQuery)));
    }

    private static void atomics(Cases cases) {
        for (Feature feature : Feature.all()) {
            String name = feature.name();
            if (!name.matches("(shader(Buffer|Shared|Image)|sparseImage)(Int|Float)\\d+Atomic.*")) continue;
            int storage = name.contains("Buffer")
                    ? StorageClass.StorageBuffer
                    : name.contains("Shared") ? StorageClass.Workgroup : StorageClass.Image;
            int width = Integer.parseInt(name.replaceAll("\\D", ""));
            int operation = name.endsWith("Add")
                    ? Op.AtomicFAddEXT
                    : name.endsWith("MinMax") ? Op.AtomicFMaxEXT : Op.AtomicExchange;
            int[] type = name.contains("Int") ? op(Op.TypeInt, 1, width, 0) : op(Op.TypeFloat, 1, width);
            cases.add(
                    name,
                    (story, on) -> story.module(assemble(
                            on ? type : op(Op.TypeInt, 1, 32, 0),
                            op(Op.TypePointer, 2, storage, 1),
                            op(Op.Undef, 2, 3),
                            op(Op.Undef, 1, 4),
                            op(operation, 1, 5, 3, 4, 4, 4))));
        }
    }

    private static void instructions(Cases cases) {
        inModule(cases, "shaderTerminateInvocation", on -> op(on ? Op.TerminateInvocation : Op.Kill));
        inModule(cases, "subgroupBroadcastDynamicId", on -> op(Op.GroupNonUniformBroadcast, 1, 9, 3, 2, on ? 4 : 2));
        inModule(
                cases,
                "shaderSubgroupRotateClustered",
                on -> on
                        ? op(Op.GroupNonUniformRotateKHR, 1, 9, 3, 4, 2, 2)
                        : op(Op.GroupNonUniformRotateKHR, 1, 9, 3, 4, 2));
        inModule(cases, "shaderSubgroupClock", on -> op(Op.ReadClockKHR, 1, 9, on ? 3 : 2));
        inModule(cases, "shaderDeviceClock", on -> op(Op.ReadClockKHR, 1, 9, on ? 2 : 3));
        inModule(cases, "vulkanMemoryModelDeviceScope", on -> op(Op.MemoryBarrier, on ? 2 : 3, 2));
        glsl(
                cases,
                "shaderSubgroupExtendedTypes",
                "comp",
                "#extension GL_KHR_shader_subgroup_arithmetic : enable\n" + OUT
                        + "void main() { [[wide = subgroupAdd(wide)|u = subgroupAdd(u)]]; }");
        glsl(
                cases,
                "shaderZeroInitializeWorkgroupMemory",
                "comp",
                "#extension GL_EXT_null_initializer : enable\n shared uint s [[= {}|]]; void main() { s++; }");
        cases.add(
                "maintenance4",
                (story, on) -> story.module(Bytes.wrap(Shaders.glsl(
                        "comp",
                        on ? "vulkan1.3" : "vulkan1.2",
                        "#version 450\nlayout(local_size_x = 2) in; void main() {}"))));
    }

    /** Id 1 is a type, 2 the device scope, 3 the subgroup scope, and 4 no constant. */
    private static void inModule(Cases cases, String feature, Function<Boolean, int[]> instruction) {
        cases.add(
                feature,
                (story, on) -> story.module(assemble(
                        op(Op.Capability, Capability.VulkanMemoryModel),
                        op(Op.TypeInt, 1, 32, 0),
                        op(Op.Constant, 1, 2, Scope.Device),
                        op(Op.Constant, 1, 3, Scope.Subgroup),
                        op(Op.IAdd, 1, 4, 2, 3),
                        instruction.apply(on))));
    }

    private static void resources(Cases cases) {
        String layouts = "#extension GL_EXT_scalar_block_layout : enable\n";
        glsl(
                cases,
                "scalarBlockLayout",
                "comp",
                layouts + "layout(binding=0, [[scalar|std430]]) buffer B { vec3 a[2]; }; void main() { a[1].x++; }");
        glsl(
                cases,
                "uniformBufferStandardLayout",
                "comp",
                layouts + OUT
                        + "layout(binding=0, [[std430|std140]]) uniform B { float a[2]; }; void main() { f = a[1]; }");
        String indexing =
                "shaderUniformBufferArrayDynamicIndexing shaderSampledImageArrayDynamicIndexing shaderStorageBufferArrayDynamicIndexing shaderStorageImageArrayDynamicIndexing "
                        + "shaderInputAttachmentArrayDynamicIndexing shaderUniformTexelBufferArrayDynamicIndexing shaderStorageTexelBufferArrayDynamicIndexing";
        glsl(cases, indexing, "frag", OUT + """
                layout(constant_id = 0) const uint chosen = 1;
                layout(binding=0) uniform U { float x[2]; } uniforms[2]; layout(binding=1) buffer S { float x; } storage[2];
                layout(binding=2) uniform sampler2D sampled[2]; layout(binding=3, r32f) uniform image2D images[2];
                layout(binding=4) uniform samplerBuffer texels[2]; layout(binding=5, r32f) uniform imageBuffer storageTexels[2];
                layout(binding=6, input_attachment_index=0) uniform subpassInput inputs[2];
                #define I [[u|1]]
                void main() { f = uniforms[ [[u|chosen]] ].x[u] + storage[I].x + texture(sampled[I], vec2(0)).x + imageLoad(images[I], ivec2(0)).x
                    + texelFetch(texels[I], 0).x + imageLoad(storageTexels[I], 0).x + subpassLoad(inputs[I]).x; }""");
        String storage =
                "layout(binding=0) [[|readonly]] buffer B { vec4 v; }; layout(binding=1) buffer Unused { int i; }; layout(location=0) out vec4 o; void main() { o = v; }";
        glsl(cases, "fragmentStoresAndAtomics", "frag", storage);
        glsl(cases, "vertexPipelineStoresAndAtomics", "vert", storage);
        glsl(
                cases,
                "robustBufferAccess robustBufferAccess2",
                "frag",
                "layout([[binding=0|push_constant]]) uniform B { vec4 v; }; layout(location=0) out vec4 o; void main() { o = v; }");
        glsl(
                cases,
                "robustImageAccess robustImageAccess2",
                "frag",
                "layout(binding=0) uniform sampler2D s; layout(location=0) out vec4 o; void main() { o = [[texelFetch|textureLod]](s, ivec2(0), 0); }");
        cases.add(
                "maintenance4",
                (story, on) -> story.pipeline(info -> info.withPStages(List.of(
                        stage(
                                story,
                                "frag",
                                "layout(location=0) in vec2 v; layout(location=0) out vec2 o; void main() { o = v; }",
                                on),
                        stage(
                                story,
                                "vert",
                                "layout(location=0) out [[vec3|vec2]] v; void main() { v.x = 1; }",
                                on)))));
    }

    private static void builtIns(Cases cases) {
        String viewports = "#extension GL_ARB_shader_viewport_layer_array : enable\n";
        glsl(
                cases,
                "shaderOutputViewportIndex",
                "vert",
                viewports + "void main() { [[gl_ViewportIndex|gl_Layer]] = 1; }");
        glsl(cases, "shaderOutputLayer", "vert", viewports + "void main() { [[gl_Layer|gl_ViewportIndex]] = 1; }");
        glsl(
                cases,
                "shaderTessellationAndGeometryPointSize",
                "geom",
                "layout(points) in; layout(points, max_vertices=1) out; void main() { [[gl_PointSize|gl_Position.x]] = 1; }");
        for (String kind : List.of("Clip", "Cull")) {
            cases.add("shader" + kind + "Distance", (story, on) -> {
                byte[] code = compile("vert", "void main() { [[gl_" + kind + "Distance[0] |gl_Position.x]] = 1; }", on);
                // As Zink has it: the capability is left out.
                IntBuffer words =
                        ByteBuffer.wrap(code).order(ByteOrder.LITTLE_ENDIAN).asIntBuffer();
                for (int at = HEADER.length; words.get(at) == (2 << 16 | Op.Capability); at += 2)
                    words.put(at + 1, Capability.Shader);
                story.pipeline(info -> info.withPStages(List.of(story.stage(VK_SHADER_STAGE_VERTEX_BIT, code))));
            });
        }
        glsl(cases, "tessellationIsolines", "tese", "layout([[isolines|quads]]) in; void main() {}");
        glsl(cases, "tessellationPointMode", "tese", "layout(quads [[, point_mode|]]) in; void main() {}");
        points(cases, "largePoints", "void main() { gl_PointSize = [[1.5|1.0]]; }");
        points(cases, "largePoints", "void main() { gl_PointSize = [[gl_VertexIndex|1.0]]; }");
        points(cases, "maintenance5", "void main() { [[gl_Position.x|gl_PointSize]] = 1.0; }");
        cases.add(
                "largePoints",
                (story, on) -> story.bind(story.pipeline(info -> info.withPStages(
                                        List.of(stage(story, "vert", "void main() { gl_PointSize = 1.5; }", on)))
                                .withPDynamicState(dynamic(VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY))))
                        .on(CmdSetPrimitiveTopology.ZERO.withPrimitiveTopology(
                                on ? VK_PRIMITIVE_TOPOLOGY_POINT_LIST : VK_PRIMITIVE_TOPOLOGY_LINE_LIST))
                        .draw());
    }

    private static void points(Cases cases, String feature, String source) {
        cases.add(
                feature,
                (story, on) -> story.pipeline(info -> info.withPStages(List.of(stage(story, "vert", source, on)))
                        .withPInputAssemblyState(VkPipelineInputAssemblyStateCreateInfo.ZERO)));
    }

    private static void glsl(Cases cases, String features, String kind, String source) {
        cases.add(features, (story, on) -> {
            VkPipelineShaderStageCreateInfo stage = stage(story, kind, source, on);
            if (kind.equals("comp")) story.compute(stage);
            else story.pipeline(info -> info.withPStages(List.of(stage)));
        });
    }

    static VkPipelineShaderStageCreateInfo stage(Story story, String kind, String source, boolean on) {
        return story.stage(STAGES.get(kind), compile(kind, source, on));
    }

    private static byte[] compile(String kind, String source, boolean on) {
        String text =
                "#version 460\n#extension GL_EXT_shader_explicit_arithmetic_types_int64 : enable\n#extension GL_EXT_shader_subgroup_extended_types_int64 : enable\n"
                        + source.replaceAll("\\[\\[(.*?)\\|(.*?)]]", on ? "$1" : "$2");
        return COMPILED.computeIfAbsent(kind + text, _ -> Shaders.glsl(kind, "vulkan1.1", text))
                .clone();
    }
}
