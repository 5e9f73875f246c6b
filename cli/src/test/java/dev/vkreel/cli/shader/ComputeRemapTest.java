package dev.vkreel.cli.shader;

import static dev.vkreel.cli.shader.ComputeProgram.modules;
import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.vkreel.analyzer.remap.pass.Blocked;
import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.analyzer.remap.shader.DynamicIndexing;
import dev.vkreel.analyzer.remap.shader.NarrowStorage;
import dev.vkreel.analyzer.remap.shader.NumberWidth;
import dev.vkreel.analyzer.remap.shader.WithoutFormat;
import dev.vkreel.cli.remap.Trial;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.grammar.Op;
import dev.vkreel.testing.Driver;
import dev.vkreel.testing.Shaders;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.profile.Target;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Lavapipe runs a shader as it is; SwiftShader, with no feature on, must get the same bytes from its remap. */
class ComputeRemapTest {
    private static final List<Function<Context, Pass>> NUMBERS = List.of(
            NumberWidth::int8,
            NumberWidth::int16,
            NumberWidth::float16,
            NumberWidth::int64,
            NumberWidth::float64,
            NarrowStorage::of8Bits,
            NarrowStorage::of16Bits);
    private static final List<Feature> FEATURES = Stream.of(
                    "shaderInt8",
                    "shaderInt16",
                    "shaderInt64",
                    "shaderFloat16",
                    "shaderFloat64",
                    "storageBuffer8BitAccess",
                    "uniformAndStorageBuffer8BitAccess",
                    "storagePushConstant8",
                    "storageBuffer16BitAccess",
                    "uniformAndStorageBuffer16BitAccess",
                    "storagePushConstant16",
                    "shaderUniformBufferArrayDynamicIndexing",
                    "shaderStorageBufferArrayDynamicIndexing",
                    "shaderStorageImageWriteWithoutFormat")
            .map(Feature::named)
            .toList();
    private static final String TYPES = "#extension GL_EXT_shader_explicit_arithmetic_types : require\n";
    private static final String HEAD = """
            #version 450
            #extension GL_EXT_shader_16bit_storage : require
            #extension GL_EXT_shader_8bit_storage : require
            layout(local_size_x = 64) in;
            #define I gl_LocalInvocationIndex
            """;
    private static final String INTEGERS = TYPES + """
            layout(binding = 0) readonly buffer In { T values[]; };
            layout(binding = 2) buffer Out { T results[]; };
            uint next = 0;
            void put(T value) { results[next++ * 64 + I] = value; }
            T twist(T x, inout V v) { v.y += x; return v.x ^ v.y; }
            void main() {
                T a = values[I], b = values[I + 64], small = values[I + 128] >> (I % BITS);
                T divisor = small == T(0) || small == T(-1) ? T(7) : small;
                put(a + b); put(a - b); put(a * b); put(-a); put(~a); put(a & b); put(a | b); put(a ^ b);
                put(a / divisor); put((a >> 1 & ~(T(1) << BITS - 1)) % (divisor & T(63) | T(1)));
                put(T(UNSIGNED(a) % UNSIGNED(divisor)));
                put(a << I % BITS); put(a >> I % BITS); put(a >> (b & T(7))); put(T(0x12345678u >> (b & T(7))));
                put(T(a < b) + T(a <= a) * T(2) + T(a > b) * T(4) + T(a >= small) * T(8) + T(a == b) * T(16) + T(a != b) * T(32));
                put(min(a, b)); put(max(a, b)); put(clamp(small, min(a, b), max(a, b)));
                put(T(abs(SIGNED(a)))); put(T(sign(SIGNED(a)))); put(T(SIGNED(a) >> 3)); put(T(UNSIGNED(a) >> 3));
                put(T(int(a) >> 9)); put(T(uint(a) >> 9)); put(T(int8_t(a))); put(T(uint16_t(a))); put(T(int64_t(a) >> 33));
                put(T(floatBitsToUint(float(a)))); put(T(floatBitsToUint(float(small)) >> 16)); put(T(float(a >> 2) * 0.75));
                V v = V(a, b, small), w = v.zxy * v + V(v.xy, T(3));
                put(twist(a, v)); put(w[I % 3]); w[I % 2] = b; put(w.y); put(mix(v, w, lessThan(v, w)).z); put(T(v == w));
                T sum = T(0), table[4] = {a, b, T(100), T(-100)};
                for (T i = T(0); i < (b & T(7)); i++) sum += table[uint(i & T(3))] * i;
                put(sum);
            }
            """;

    @ParameterizedTest
    @CsvSource({
        "int8_t, i8vec3, 8",
        "uint8_t, u8vec3, 8",
        "int16_t, i16vec3, 16",
        "uint16_t, u16vec3, 16",
        "int64_t, i64vec3, 64",
        "uint64_t, u64vec3, 64"
    })
    void integerArithmeticIsExact(String scalar, String vector, int bits) {
        assertSameOutput(
                program(
                        "#define T %s\n#define V %s\n#define BITS %d\n#define SIGNED int%d_t\n#define UNSIGNED uint%d_t\n"
                                        .formatted(scalar, vector, bits, bits, bits)
                                + INTEGERS),
                NUMBERS);
    }

    private static final String MIXED = TYPES + """
            struct Item { int8_t tiny; u16vec3 three; int64_t wide; i8vec2 pair; uint word; f16vec2 halves; };
            layout(binding = 0) readonly buffer In { uint16_t first; Item items[]; };
            layout(binding = 1) uniform Fixed { uint8_t odd; i64vec2 longs[4]; Item item; } fixedItems;
            layout(push_constant) uniform Push { layout(offset = 6) int16_t tilt; u8vec4 bytes; u64vec2 longs; } push;
            layout(binding = 2) buffer Out { int total; uint16_t counted; Item copies[64]; u64vec4 casts[]; };
            void main() {
                Item item = items[I];
                item.three[I % 3] += uint16_t(push.tilt) + uint16_t(push.bytes[I % 4]) + uint16_t(fixedItems.odd);
                item.wide += fixedItems.longs[I % 4][I % 2] + int64_t(push.longs.y) + fixedItems.item.pair.y;
                item.halves = f16vec2(item.tiny, I) * 0.25hf;
                copies[I] = item;
                casts[I] = u64vec4(pack64(u16vec4(item.three, first)), pack32(unpack8(item.word).wzyx), unpack16(item.wide).z, packFloat2x16(item.halves) + pack16(item.pair));
                atomicAdd(total, item.tiny);
                if (I == 0) counted = uint16_t(items.length());
            }
            """;

    @Test
    void blocksKeepTheirLayout() {
        assertSameOutput(program(MIXED), NUMBERS);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 3, 5, 6})
    void eachPassWorksBesideTheNumbersThatItLeaves(int pass) {
        Trace trace = program(MIXED).trace();
        int[] expected = ComputeProgram.reference(trace, ComputeProgram.input(), FEATURES);
        assertThat(ComputeProgram.run(
                        remap(trace, List.of(NUMBERS.get(pass))), Driver.LAVAPIPE, ComputeProgram.input(), FEATURES))
                .isEqualTo(expected);
    }

    @Test
    void numbersThatAreOnlyStoredNeedNoFeature() {
        assertSameOutput(program("""
                layout(binding = 0) readonly buffer In { int8_t bytes[128]; uint16_t shorts[]; };
                layout(binding = 2) buffer Out { float16_t halves[64]; uint8_t sums[]; };
                void main() {
                    halves[I] = float16_t(float(int(bytes[I])) / 4);
                    sums[I] = uint8_t(uint(shorts[I]) + int(bytes[I + 1]));
                }
                """), NUMBERS);
    }

    @Test
    void specialisationConstantsKeepThePipelinesValues() {
        Bytes code = program(TYPES + """
                layout(constant_id = 1) const int16_t SHORT = 1s;
                layout(constant_id = 2) const uint64_t LONG = 2ul;
                layout(constant_id = 3) const int LENGTH = 2;
                const int64_t DERIVED = int64_t(LONG) * SHORT;
                layout(binding = 2) buffer Out { int64_t results[]; };
                void main() {
                    int64_t table[LENGTH];
                    for (int i = 0; i < LENGTH; i++) table[i] = DERIVED + i;
                    results[I] = table[I % LENGTH] + SHORT;
                }
                """).code();
        var data = ByteBuffer.allocate(14)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putShort((short) -300)
                .putLong(0x123456789L)
                .putInt(5);
        var constants = new VkSpecializationInfo(
                List.of(
                        new VkSpecializationMapEntry(1, 0, 2),
                        new VkSpecializationMapEntry(2, 2, 8),
                        new VkSpecializationMapEntry(3, 10, 4)),
                Bytes.wrap(data.array()));
        assertSameOutput(new ComputeProgram(code, constants, List.of(VK_FORMAT_R32_UINT, VK_FORMAT_R32_UINT)), NUMBERS);
    }

    @Test
    void aSwitchSeesBothWordsOfItsSelector() {
        assertSameOutput(new ComputeProgram(Shaders.assemble("vulkan1.2", """
                OpCapability Shader
                OpCapability Int64
                OpMemoryModel Logical GLSL450
                OpEntryPoint GLCompute %main "main" %index %out
                OpExecutionMode %main LocalSize 64 1 1
                OpDecorate %index BuiltIn LocalInvocationIndex
                OpDecorate %words ArrayStride 4
                OpDecorate %block Block
                OpMemberDecorate %block 0 Offset 0
                OpDecorate %out DescriptorSet 0
                OpDecorate %out Binding 2
                %void = OpTypeVoid
                %function = OpTypeFunction %void
                %long = OpTypeInt 64 0
                %uint = OpTypeInt 32 0
                %words = OpTypeRuntimeArray %uint
                %block = OpTypeStruct %words
                %input = OpTypePointer Input %uint
                %whole = OpTypePointer StorageBuffer %block
                %element = OpTypePointer StorageBuffer %uint
                %index = OpVariable %input Input
                %out = OpVariable %whole StorageBuffer
                %zero = OpConstant %uint 0
                %seven = OpConstant %uint 7
                %by31 = OpConstant %long 31
                %main = OpFunction %void None %function
                %start = OpLabel
                %i = OpLoad %uint %index
                %wide = OpUConvert %long %i
                %selector = OpShiftLeftLogical %long %wide %by31
                OpSelectionMerge %merge None
                OpSwitch %selector %merge 0x100000000 %case 0x180000000 %case
                %case = OpLabel
                %at = OpAccessChain %element %out %zero %wide
                OpStore %at %seven
                OpBranch %merge
                %merge = OpLabel
                OpReturn
                OpFunctionEnd
                """)), NUMBERS);
    }

    @Test
    void doublesInBuffersStayDoublesWithTheirPrecisionCut() {
        Trace trace = program(TYPES + """
                layout(binding = 0) readonly buffer In { dmat3 columns; layout(row_major) dmat2x3 rows; double values[]; };
                layout(binding = 2) buffer Out { dvec4 results[]; };
                void main() {
                    double x = values[I];
                    dvec3 v = columns * dvec3(x, 1.5lf, sqrt(x)) + rows * dvec2(x, 0.1lf) + rows[I % 2] + columns[I % 3][I % 2];
                    results[2 * I] = dvec4(-v, double(float(x)) * 1e20lf);
                    results[2 * I + 1] = dvec4(packDouble2x32(unpackDouble2x32(x)), double(int64_t(x * 1e12lf)), x - x, length(v));
                }
                """).trace();
        ByteBuffer input = ByteBuffer.allocate(ComputeProgram.INPUT_BYTES).order(ByteOrder.LITTLE_ENDIAN);
        new Random(1)
                .doubles(ComputeProgram.INPUT_BYTES / Double.BYTES, 0.5, 100)
                .forEach(input::putDouble);
        int[] expected = ComputeProgram.reference(trace, input.array(), FEATURES);
        int[] actual = ComputeProgram.run(remap(trace, NUMBERS), Driver.SWIFTSHADER, input.array(), List.of());
        assertThat(actual).isNotEqualTo(expected);
        for (int i = 0; i < 64 * 8; i++) {
            assertThat(doubleAt(actual, i))
                    .isCloseTo(doubleAt(expected, i), within(Math.abs(doubleAt(expected, i)) * 1e-6));
        }
    }

    @Test
    void descriptorsArePickedByConstantIndices() {
        Trace remapped = assertSameOutput(program("""
                layout(binding = 0) readonly buffer In { uint first; uint rest[]; } inputs[4];
                layout(binding = 1) uniform Fixed { uvec4 rows[4]; } uniforms[4];
                layout(binding = 2) buffer Out { uint results[]; };
                void main() {
                    for (uint i = 0; i < 4 && inputs[i].first != 12345; i++) {
                        results[I * 4 + i] = inputs[i].rest[I] + inputs[3 - i].rest.length() + uniforms[i].rows[I % 4][inputs[i].first % 4];
                    }
                }
                """), List.of(DynamicIndexing::new));
        assertThat(modules(remapped))
                .singleElement()
                .satisfies(code -> assertThat(SpirvModule.parse(code).instructions(Op.Switch))
                        .hasSize(5));
    }

    private static final String TEXELS = """
            layout(binding = 3) uniform writeonly imageBuffer first;
            layout(binding = 4) uniform writeonly imageBuffer second;
            void main() {
                imageStore(first, int(I), vec4(I, 1, 2, 3) / 255);
                imageStore(second, int(I) + 64, vec4(4, I, 5, 6) / 255);
            }
            """;

    @Test
    void imagesOfOneTypeGetTheFormatsThatEachDispatchBinds() {
        Trace remapped = assertSameOutput(
                new ComputeProgram(
                        program(TEXELS.replace("/ 255", "")).code(),
                        null,
                        List.of(VK_FORMAT_R32G32B32A32_SFLOAT, VK_FORMAT_R16G16B16A16_SFLOAT)),
                List.of(WithoutFormat::new));
        assertThat(modules(remapped)).hasSize(2);
    }

    @Test
    void aFormatThatSpirvCannotNameIsBlocked() {
        Trace trace = new ComputeProgram(
                        program(TEXELS).code(), null, List.of(VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_B8G8R8A8_UNORM))
                .trace();
        assertThatThrownBy(() -> remap(trace, List.of(WithoutFormat::new)))
                .isInstanceOf(Blocked.class)
                .hasMessageContaining("vkCmdDispatch")
                .hasMessageContaining("B8G8R8A8_UNORM");
    }

    @Test
    void wideAtomicsAreBlocked() {
        Trace trace = program(TYPES + """
                #extension GL_EXT_shader_atomic_int64 : require
                layout(binding = 2) buffer Out { uint64_t total; };
                void main() { atomicAdd(total, 1ul); }
                """).trace();
        assertThatThrownBy(() -> remap(trace, NUMBERS))
                .isInstanceOf(Blocked.class)
                .hasMessageContaining("vkCmdDispatch")
                .hasMessageContaining("OpAtomicIAdd");
    }

    private static ComputeProgram program(String source) {
        return new ComputeProgram(Shaders.glsl("comp", "vulkan1.2", HEAD + source));
    }

    private static Trace assertSameOutput(ComputeProgram program, List<Function<Context, Pass>> passes) {
        int[] expected = ComputeProgram.reference(program.trace(), ComputeProgram.input(), FEATURES);
        Trace remapped = remap(program.trace(), passes);
        int[] actual = ComputeProgram.run(remapped, Driver.SWIFTSHADER, ComputeProgram.input(), List.of());
        assertThat(Arrays.stream(expected).anyMatch(word -> word != 0))
                .as("the shader writes something")
                .isTrue();
        assertThat(IntStream.range(0, expected.length)
                        .filter(i -> expected[i] != actual[i])
                        .limit(8)
                        .mapToObj(i -> "word %d is %08x, not %08x".formatted(i, actual[i], expected[i])))
                .isEmpty();
        assertThat(ComputeProgram.onSoft(remapped)).as("on soft").isEqualTo(ComputeProgram.onSoft(program.trace()));
        return remapped;
    }

    private static Trace remap(Trace trace, List<Function<Context, Pass>> passes) {
        Target target = Trial.target(Driver.LAVAPIPE).without(FEATURES);
        Trace remapped = trace;
        for (int i = 0; i < passes.size(); i++) {
            remapped = new Context(
                    passes.get(i),
                    remapped,
                    target,
                    FEATURES.stream().map(Feature::name).collect(Collectors.toSet()),
                    100 + i,
                    passes.size());
        }
        modules(remapped).forEach(code -> Shaders.assertValid("vulkan1.2", code));
        return remapped;
    }

    private static double doubleAt(int[] words, int index) {
        return Double.longBitsToDouble((long) words[2 * index + 1] << 32 | Integer.toUnsignedLong(words[2 * index]));
    }
}
