package dev.vkreel.softgpu.shader;

import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.softgpu.harness.Buffer;
import dev.vkreel.softgpu.harness.Compare;
import dev.vkreel.softgpu.harness.Covers;
import dev.vkreel.softgpu.harness.Descriptor;
import dev.vkreel.softgpu.harness.Gpu;
import dev.vkreel.softgpu.harness.Image;
import dev.vkreel.softgpu.shader.run.Fusion;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MemoryTest {
    private static void assertSameOn(Function<Gpu, int[]> program, Gpu... drivers) {
        int[] results = program.apply(Gpu.soft());
        assertThat(results).isNotEqualTo(new int[results.length]);
        for (Gpu driver : drivers) {
            Compute.assertSame(driver.toString(), results, program.apply(driver));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"std140", "std430", "scalar", "std430, row_major", "scalar, row_major"})
    @Covers("scalarBlockLayout")
    void objectsMoveBetweenLayouts(String layout) {
        byte[] spirv = Compute.glsl("""
                struct Inner { vec3 v; float f[2]; mat2x3 m[2]; };
                struct Outer { float x; Inner inner[2]; uvec2 u; bool flag; mat4x2 wide; };
                layout(binding = 0, %s) buffer Input { float first; Outer objects[]; };
                layout(binding = 1, std430) buffer Output { uint length; Outer copies[]; };
                layout(local_size_x = 20) in;
                void main() {
                    Outer own = objects[ID];
                    own.x = objects[ID].inner[ID & 1].m[ID >> 1 & 1][ID >> 2 & 1][ID %% 3];
                    own.inner[0].v = objects[3].inner[1].m[0][1];
                    own.inner[1].f[1] = objects[ID].wide[ID & 3].y;
                    copies[ID] = own;
                    length = objects.length();
                }""".formatted(layout));
        int[] floats = new Random(1)
                .doubles(5000)
                .mapToInt(x -> Float.floatToIntBits((float) x))
                .toArray();
        Compute.of(spirv, 2, floats, 5000).assertMatchesBothDrivers();
    }

    @Test
    @Covers({"storageBuffer8BitAccess", "storageBuffer16BitAccess"})
    void narrowAndWideScalarsKeepTheirNeighbours() {
        byte[] spirv = Compute.glsl("""
                struct Mixed { uint8_t a; int16_t b; u8vec3 c; uint64_t d; float16_t e; i16vec2 f; };
                layout(binding = 0, scalar) buffer Input { Mixed given[]; };
                layout(binding = 1, scalar) buffer Output { Mixed made[]; };
                layout(local_size_x = 32) in;
                void main() {
                    made[ID].a = given[ID].c.z;
                    made[ID].b = int16_t(int8_t(given[ID].a));
                    made[ID].c.y = uint8_t(given[ID].f.y);
                    made[ID].d = given[ID].d + given[1].d;
                    made[ID].e = float16_t(given[ID].a);
                    made[ID].f = given[ID].f.yx;
                }""");
        Compute.of(spirv, 2, Compute.randomWords(512), 512).assertMatches(Gpu.lavapipe());
    }

    @ParameterizedTest
    @ValueSource(ints = {4, 32, 128})
    void aWorkgroupSumsThroughSharedMemoryAndBarriers(int width) {
        Compute.of("""
                layout(local_size_x = %d, local_size_y = 2) in;
                const uint N = gl_WorkGroupSize.x * 2;
                shared uint sums[N];
                shared struct { uint most; bool any; } extra;
                void main() {
                    uint self = gl_LocalInvocationIndex, at = gl_WorkGroupID.x * N + self;
                    sums[self] = words[at];
                    if (self == 0) { extra.most = 0; extra.any = false; }
                    barrier();
                    atomicMax(extra.most, sums[self]);
                    if (words[at] %% 11 == 0) extra.any = true;
                    for (uint half_ = N / 2; half_ > gl_WorkGroupID.x %% 2; half_ /= 2) {
                        if (self < half_) sums[self] += sums[self + half_];
                        barrier();
                    }
                    results[at] = sums[0] + extra.most + gl_LocalInvocationID.y + gl_NumWorkGroups.x + uint(extra.any);
                }""".formatted(width), 9, Compute.randomWords(18 * width), 18 * width)
                .assertMatchesBothDrivers();
    }

    @Test
    @Covers("shaderZeroInitializeWorkgroupMemory")
    void workgroupMemoryCanStartAsZero() {
        Compute.of("""
                layout(local_size_x = 64) in;
                shared uint counts[4] = {};
                void main() {
                    atomicAdd(counts[words[ID] & 3], 1);
                    barrier();
                    results[ID] = counts[ID & 3];
                }""", 40, Compute.randomWords(2560), 2560).assertMatchesBothDrivers();
    }

    @Test
    void atomicsSeeEveryInvocation() {
        byte[] spirv = Compute.glsl("""
                layout(binding = 0) buffer Input { uint words[]; };
                layout(binding = 1) buffer Output { uint u[8]; int s[2]; uint own[]; };
                layout(local_size_x = 64) in;
                void main() {
                    uint x = words[ID];
                    if (x % 3 == 0) return;
                    atomicAdd(u[0], x); atomicMax(u[1], x); atomicXor(u[2], x); atomicOr(u[3], 1u << (x & 15));
                    atomicMin(s[0], int(x)); atomicMax(s[1], int(x));
                    uint old = atomicExchange(own[ID], x);
                    old += atomicCompSwap(own[ID], x & ~1u, 77u);
                    old += atomicAnd(own[ID], 0xfff0ffffu);
                    old += atomicMin(own[ID], 0x90000000u);
                    own[ID] += old;
                }""");
        Compute.of(spirv, 20, Compute.randomWords(1280), 1290).assertMatchesBothDrivers();
    }

    /** Sums of small whole numbers are exact in any order. */
    @Test
    @Covers({
        "shaderBufferFloat32Atomics",
        "shaderBufferFloat32AtomicAdd",
        "shaderSharedFloat32Atomics",
        "shaderSharedFloat32AtomicAdd",
        "shaderImageFloat32Atomics",
        "shaderImageFloat32AtomicAdd",
        "shaderBufferFloat32AtomicMinMax",
        "shaderSharedFloat32AtomicMinMax",
        "shaderImageFloat32AtomicMinMax"
    })
    void floatAtomics() {
        byte[] spirv = Compute.glsl("""
            #extension GL_EXT_shader_atomic_float2 : require
                layout(local_size_x = 64) in;
            layout(binding = 0) buffer Output { float total, own[]; };
            layout(binding = 1, r32f) uniform image2D image;
            shared float sum;
            void main() {
                atomicExchange(sum, 1.0);
                imageAtomicExchange(image, ivec2(ID, 0), 2.5);
                barrier();
                atomicAdd(sum, float(ID));
                imageAtomicAdd(image, ivec2(63 - ID, 0), float(ID));
                barrier();
                atomicMin(sum, 1000.0 - float(ID)); imageAtomicMax(image, ivec2(ID, 0), 30.0); barrier();
                    atomicMax(own[ID], float(ID) - 9); atomicAdd(total, 0.5);
                own[ID] = atomicExchange(own[ID], 3.0) + atomicExchange(own[ID], 4.0) + sum + imageAtomicAdd(image, ivec2(ID, 0), 1.0);
            }""");
        assertSameOn(
                gpu -> {
                    Buffer output = gpu.buffer(new int[65]);
                    Image image = gpu.image(Image.info(VK_FORMAT_R32_SFLOAT, 64, 1, VK_IMAGE_USAGE_STORAGE_BIT));
                    gpu.dispatch(
                            spirv,
                            1,
                            1,
                            1,
                            output.storage(),
                            Descriptor.storageImage(gpu.view(image.viewInfo(VK_IMAGE_VIEW_TYPE_2D))));
                    return output.ints();
                },
                Gpu.lavapipe());
    }

    @Test
    @Covers("shaderBufferInt64Atomics")
    void wideAtomics() {
        int[] input = Compute.randomWords(256);
        byte[] spirv = Compute.glsl("""
                layout(binding = 0) buffer Input { uint64_t words[]; };
                layout(binding = 1) buffer Output { uint64_t sum; uint64_t most; int64_t least; };
                layout(local_size_x = 64) in;
                void main() { atomicAdd(sum, words[ID]); atomicMax(most, words[ID]); atomicMin(least, int64_t(words[ID])); }""");
        long[] expected = new long[3];
        for (long word : MemorySegment.ofArray(input).toArray(ValueLayout.JAVA_LONG_UNALIGNED)) {
            expected[0] += word;
            expected[1] = Long.compareUnsigned(word, expected[1]) > 0 ? word : expected[1];
            expected[2] = Math.min(word, expected[2]);
        }
        assertThat(Compute.of(spirv, 2, input, 6).onSoft())
                .isEqualTo(MemorySegment.ofArray(expected).toArray(ValueLayout.JAVA_INT));
    }

    @Test
    @Covers("bufferDeviceAddress")
    void deviceAddressesLeadThroughALinkedList() {
        byte[] spirv = Compute.glsl("""
                layout(buffer_reference, scalar) buffer Link;
                layout(buffer_reference, scalar, buffer_reference_align = 8) buffer Link { Link next; uint values[4]; };
                layout(push_constant) uniform Heads { uvec2 heads[2]; };
                layout(binding = 0) buffer Output { uint results[]; };
                layout(local_size_x = 16) in;
                void main() {
                    Link link = Link(heads[ID & 1]);
                    for (uint i = 0; i < ID / 4; i++) link = link.next;
                    results[ID] = link.values[ID & 3];
                }""");
        assertSameOn(
                gpu -> {
                    Buffer first = gpu.buffer(new int[] {0, 0, 1, 2, 3, 4});
                    Buffer second = gpu.buffer(new int[] {9, 9, 0, 0, 5, 6, 7, 8});
                    long[] heads = {gpu.address(first), gpu.address(second) + 8};
                    first.memory().set(ValueLayout.JAVA_LONG, 0, heads[1]);
                    second.memory().set(ValueLayout.JAVA_LONG, 8, heads[0]);
                    Buffer output = gpu.buffer(new int[16]);
                    Gpu.Bound bound = gpu.descriptors(output.storage());
                    gpu.run(
                            gpu.compute(gpu.stage(VK_SHADER_STAGE_COMPUTE_BIT, spirv), bound.layout()),
                            bound.bind(VK_PIPELINE_BIND_POINT_COMPUTE),
                            bound.push(MemorySegment.ofArray(heads)),
                            new CmdDispatch(0, 1, 1, 1));
                    return output.ints();
                },
                Gpu.lavapipe());
    }

    @Test
    void eachLaneChoosesItsOwnDescriptor() {
        byte[] spirv = Compute.glsl("""
                layout(binding = 0) buffer Input { uint words[]; } inputs[3];
                layout(binding = 1) buffer Output { uint results[]; };
                layout(local_size_x = 12) in;
                void main() { results[ID] = inputs[nonuniformEXT(ID % 3)].words[ID & 1] + 100 * inputs[nonuniformEXT(ID % 3)].words.length() + inputs[2].words[2]; }""");
        Gpu gpu = Gpu.soft();
        Buffer output = gpu.buffer(new int[6]);
        Buffer[] inputs = {
            gpu.buffer(new int[] {1, 2}), gpu.buffer(new int[] {3, 4, 0}), gpu.buffer(new int[] {5, 6, 10, 0})
        };
        gpu.dispatch(spirv, 1, 1, 1, Descriptor.buffers(VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, inputs), output.storage());
        assertThat(output.ints()).containsExactly(211, 314, 415, 212, 313, 416);
    }

    @Test
    void specialisationSetsSizesAndAGridHasThreeAxes() {
        byte[] spirv = Compute.glsl("""
                layout(local_size_x_id = 0, local_size_y = 3, local_size_z = 2) in;
                layout(constant_id = 1) const int N = 1;
                layout(constant_id = 2) const bool TWICE = false;
                const int M = TWICE ? (N << 1) - 1 : N;
                layout(binding = 0) uniform Table { uvec4 table[4]; };
                layout(binding = 1) buffer Output { uint results[]; };
                void main() {
                    uint own[M];
                    for (int i = 0; i < M; i++) own[i] = table[i & 3][ID & 3];
                    uvec3 at = gl_GlobalInvocationID, size = gl_NumWorkGroups * gl_WorkGroupSize;
                    results[(at.z * size.y + at.y) * size.x + at.x] = own[at.y % M] + gl_LocalInvocationIndex + 100 * gl_WorkGroupID.z;
                }""");
        var entries = List.of(
                new VkSpecializationMapEntry(0, 0, 4),
                new VkSpecializationMapEntry(1, 4, 4),
                new VkSpecializationMapEntry(2, 8, 4));
        var values = new VkSpecializationInfo(entries, Bytes.copyOf(MemorySegment.ofArray(new int[] {5, 3, 1})));
        assertSameOn(
                gpu -> {
                    Buffer output = gpu.buffer(new int[30 * 24]);
                    Gpu.Bound bound =
                            gpu.descriptors(gpu.buffer(Compute.randomWords(16)).uniform(), output.storage());
                    gpu.run(
                            gpu.compute(
                                    gpu.stage(VK_SHADER_STAGE_COMPUTE_BIT, spirv)
                                            .withPSpecializationInfo(values),
                                    bound.layout()),
                            bound.bind(VK_PIPELINE_BIND_POINT_COMPUTE),
                            new CmdDispatch(0, 2, 3, 4));
                    return output.ints();
                },
                Gpu.lavapipe(),
                Gpu.swiftShader());
    }

    @Test
    void accessesOutOfRangeReadZeroAndWriteNothing() {
        int[] memory = {1, 2, 3, 4, 5, 6, 7, 8};
        MemorySegment all = MemorySegment.ofArray(memory);
        HostResources resources = new HostResources(all.asSlice(4, 8), all.asSlice(16, 12));
        Compute.run(Compute.compile(Compute.glsl(Compute.BUFFERS + """
                layout(local_size_x = 6) in;
                void main() { if (ID < 4) results[ID] = words[ID - 1]; }"""), Fusion.NEVER), 1, resources);
        assertThat(memory).containsExactly(1, 2, 3, 4, 0, 2, 3, 8);
    }

    @Test
    @Covers({
        "uniformAndStorageBuffer8BitAccess",
        "uniformAndStorageBuffer16BitAccess",
        "storagePushConstant8",
        "storagePushConstant16",
        "uniformBufferStandardLayout"
    })
    void uniformsAndPushConstantsArePackedTightly() {
        byte[] spirv = Compute.glsl("""
                layout(binding = 0) buffer Output { int results[]; };
                layout(binding = 1, std430) uniform Given { int8_t bytes[2]; int16_t half_; int words[3]; } given;
                layout(push_constant) uniform Push { int8_t bytes[2]; int16_t half_; } pushed;
                void main() {
                    results[0] = given.bytes[1]; results[1] = given.half_; results[2] = given.words[2];
                    results[3] = pushed.bytes[1]; results[4] = pushed.half_;
                }""");
        Compare.words(
                Compare.LAVAPIPE,
                gpu -> {
                    Buffer output = gpu.buffer(20);
                    Gpu.Bound bound = gpu.descriptors(
                            output.storage(),
                            gpu.buffer(new int[] {0xFFFD_FE01, 4, 5, 6}).uniform());
                    gpu.run(
                            gpu.compute(gpu.stage(VK_SHADER_STAGE_COMPUTE_BIT, spirv), bound.layout()),
                            bound.bind(VK_PIPELINE_BIND_POINT_COMPUTE),
                            bound.push(MemorySegment.ofArray(new int[] {0x0109_0807})),
                            new CmdDispatch(0, 1, 1, 1));
                    return output.ints();
                },
                -2,
                -3,
                6,
                8,
                0x109);
    }

    @Test
    @Covers("shaderSharedInt64Atomics")
    void aWideAtomicInSharedMemoryCarries() {
        Compute sum = Compute.of("""
                layout(local_size_x = 5) in;
                shared uint64_t sum;
                void main() { sum = 0; barrier(); atomicAdd(sum, 0xC0000000ul); barrier(); results[0] = uint(sum); results[1] = uint(sum >> 32); }""", 1, new int[1], 2);
        Compare.words(Compare.LAVAPIPE, sum::on, 0xC000_0000, 3);
    }

    /** Each workgroup takes a ticket and publishes a word. The last to finish must see them all, through the chain of releases. */
    @Test
    @Covers({"vulkanMemoryModel", "vulkanMemoryModelDeviceScope", "vulkanMemoryModelAvailabilityVisibilityChains"})
    void writesAreVisibleAlongAChainOfReleases() {
        byte[] spirv = Compute.glsl("""
                #pragma use_vulkan_memory_model
                #extension GL_KHR_memory_scope_semantics : require
                layout(binding = 0) nonprivate buffer Input { uint tickets; uint words[]; };
                layout(binding = 1) buffer Output { uint sum; };
                layout(local_size_x = 64) in;
                void main() {
                    words[ID] = ID;
                    controlBarrier(gl_ScopeWorkgroup, gl_ScopeWorkgroup, gl_StorageSemanticsBuffer, gl_SemanticsAcquireRelease | gl_SemanticsMakeAvailable | gl_SemanticsMakeVisible);
                    if (gl_LocalInvocationIndex != 0) return;
                    uint ticket = atomicAdd(tickets, 1u, gl_ScopeDevice, gl_StorageSemanticsBuffer, gl_SemanticsAcquireRelease | gl_SemanticsMakeAvailable | gl_SemanticsMakeVisible);
                    for (uint i = 0; ticket == 199 && i < 12800; i++) sum += words[i];
                }""");
        Compare.words(Compare.LAVAPIPE, Compute.of(spirv, 200, new int[12801], 1)::on, 12800 * 12799 / 2);
    }

    @Test
    @Covers({"shaderSubgroupClock", "shaderDeviceClock"})
    void bothClocksRiseWithinAndBetweenDispatches() {
        Compute readings = Compute.of(Compute.glsl("""
                #extension GL_ARB_shader_clock : require
                #extension GL_EXT_shader_realtime_clock : require
                layout(binding = 1) buffer Output { uvec2 first; uint64_t second; uint64_t third; };
                void main() { first = clock2x32ARB(); second = clockARB(); third = clockRealtimeEXT(); }"""), 1, new int[1], 6);
        int[] words = IntStream.concat(IntStream.of(readings.on(Gpu.soft())), IntStream.of(readings.on(Gpu.soft())))
                .toArray();
        assertThat(MemorySegment.ofArray(words).toArray(ValueLayout.JAVA_LONG_UNALIGNED))
                .isSorted()
                .doesNotHaveDuplicates();
    }
}
