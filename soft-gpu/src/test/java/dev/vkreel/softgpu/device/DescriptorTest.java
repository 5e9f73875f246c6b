package dev.vkreel.softgpu.device;

import static dev.vkreel.softgpu.harness.Gpu.DEVICE;
import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.softgpu.harness.Buffer;
import dev.vkreel.softgpu.harness.Covers;
import dev.vkreel.softgpu.harness.Gpu;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DescriptorTest {
    private static final int COMPUTE = VK_PIPELINE_BIND_POINT_COMPUTE;
    private static final String GATHER = """
            #version 460
            layout(binding = 0) buffer Out { int results[]; };
            layout(binding = 2) uniform A { int value; } a[2];
            layout(binding = 3) uniform B { int value; } b;
            layout(push_constant) uniform Push { int at; };
            void main() { results[at] = a[0].value; results[at + 1] = a[1].value; results[at + 2] = b.value; }
            """;

    /** Word n of the source holds n, so a result says which offset was read. */
    private static final class Rig {
        final Gpu gpu;
        final Buffer results;
        final Buffer source;
        final long setLayout;
        final long layout;
        final Cmd pipeline;

        Rig(Gpu gpu, int typeOfA, int typeOfB, int flags) {
            this.gpu = gpu;
            results = gpu.buffer(6 * Integer.BYTES);
            source = gpu.buffer(IntStream.range(0, 1024).toArray());
            var bindings = List.of(
                    binding(3, typeOfB, typeOfB == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK ? 16 : 1),
                    binding(0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1),
                    binding(2, typeOfA, 2));
            setLayout = gpu.create(id -> new CreateDescriptorSetLayout(
                    DEVICE, new VkDescriptorSetLayoutCreateInfo(Chain.EMPTY, flags, bindings), id, 0));
            layout = gpu.layout(setLayout);
            pipeline = gpu.compute(gpu.stage(VK_SHADER_STAGE_COMPUTE_BIT, Gpu.glsl("comp", GATHER)), layout);
        }

        static VkDescriptorSetLayoutBinding binding(int number, int type, int count) {
            return new VkDescriptorSetLayoutBinding(number, type, count, VK_SHADER_STAGE_COMPUTE_BIT, Longs.EMPTY);
        }

        long newSet() {
            var sizes = IntStream.of(
                            VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                            VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER,
                            VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC,
                            VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK)
                    .mapToObj(type -> new VkDescriptorPoolSize(type, 16))
                    .toList();
            long pool = gpu.create(id -> new CreateDescriptorPool(
                    DEVICE,
                    new VkDescriptorPoolCreateInfo(
                            Chain.of(new VkDescriptorPoolInlineUniformBlockCreateInfo(1)), 0, 1, sizes),
                    id,
                    0));
            return gpu.create(id -> new AllocateDescriptorSets(
                    DEVICE, new VkDescriptorSetAllocateInfo(Chain.EMPTY, pool, Longs.of(setLayout)), Longs.of(id), 0));
        }

        VkWriteDescriptorSet write(long set, int binding, int type, int... words) {
            return VkWriteDescriptorSet.ZERO
                    .withDstSet(set)
                    .withDstBinding(binding)
                    .withDescriptorType(type)
                    .withDescriptorCount(words.length)
                    .withPBufferInfo(IntStream.of(words)
                            .mapToObj(word -> new VkDescriptorBufferInfo(source.id(), 4L * word, 16))
                            .toList());
        }

        VkWriteDescriptorSet output(long set) {
            return results.storage().write().withDstSet(set);
        }

        int[] run(Cmd first, Cmd second) {
            Gpu.Bound bound = new Gpu.Bound(layout, setLayout, 0);
            gpu.run(
                    pipeline,
                    first,
                    bound.push(MemorySegment.ofArray(new int[] {0})),
                    new CmdDispatch(0, 1, 1, 1),
                    Gpu.barrier(),
                    second,
                    bound.push(MemorySegment.ofArray(new int[] {3})),
                    new CmdDispatch(0, 1, 1, 1));
            return results.ints();
        }

        Cmd bind(long set, int... dynamicOffsets) {
            return new CmdBindDescriptorSets(0, COMPUTE, layout, 0, Longs.of(set), Ints.of(dynamicOffsets));
        }
    }

    private static void assertGives(Function<Gpu, int[]> work, Gpu driver, int... expected) {
        assertThat(work.apply(driver)).as("the driver's").containsExactly(expected);
        assertThat(work.apply(Gpu.soft())).containsExactly(expected);
    }

    @Test
    void dynamicOffsetsGoInBindingOrderAndAWriteRunsOnIntoTheNextBinding() {
        int dynamic = VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC;
        assertGives(
                gpu -> {
                    Rig rig = new Rig(gpu, dynamic, dynamic, 0);
                    long set = rig.newSet();
                    gpu.call(new UpdateDescriptorSets(
                            DEVICE, List.of(rig.output(set), rig.write(set, 2, dynamic, 64, 128, 192)), List.of()));
                    return rig.run(rig.bind(set, 0, 0, 0), rig.bind(set, 256, 1024, 2048));
                },
                Gpu.lavapipe(),
                64,
                128,
                192,
                128,
                384,
                704);
    }

    @Test
    @Covers("inlineUniformBlock")
    void inlineBlocksAndBuffersAreWrittenByTemplateAndCopied() {
        int uniform = VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER;
        int inline = VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK;
        assertGives(
                gpu -> {
                    Rig rig = new Rig(gpu, uniform, inline, 0);
                    long first = rig.newSet();
                    long second = rig.newSet();
                    var info = VkDescriptorUpdateTemplateCreateInfo.ZERO
                            .withDescriptorSetLayout(rig.setLayout)
                            .withPDescriptorUpdateEntries(
                                    List.of(new VkDescriptorUpdateTemplateEntry(2, 0, 2, uniform, 8, 40)));
                    long template = gpu.create(id -> CreateDescriptorUpdateTemplate.ZERO
                            .withDevice(DEVICE)
                            .withPCreateInfo(info)
                            .withPDescriptorUpdateTemplate(id));
                    gpu.call(new UpdateDescriptorSetWithTemplate(
                            Command.vkUpdateDescriptorSetWithTemplate,
                            DEVICE,
                            first,
                            template,
                            List.of(rig.write(0, 2, uniform, 64, 128))));
                    var block = new VkWriteDescriptorSetInlineUniformBlock(
                            Bytes.copyOf(MemorySegment.ofArray(new int[] {7, 8})));
                    gpu.call(new UpdateDescriptorSets(
                            DEVICE,
                            List.of(
                                    rig.output(first),
                                    rig.output(second),
                                    rig.write(second, 2, uniform, 256, 256),
                                    rig.write(first, 3, inline)
                                            .withDescriptorCount(8)
                                            .withPNext(Chain.of(block))),
                            List.of(
                                    new VkCopyDescriptorSet(Chain.EMPTY, first, 2, 1, second, 2, 0, 1),
                                    new VkCopyDescriptorSet(Chain.EMPTY, first, 3, 4, second, 3, 0, 4))));
                    return rig.run(rig.bind(first), rig.bind(second));
                },
                Gpu.swiftShader(),
                64,
                128,
                7,
                128,
                256,
                8);
    }

    @Test
    @Covers("pushDescriptor")
    void aPushChangesOnlyTheDescriptorsThatItNames() {
        int uniform = VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER;
        assertGives(
                gpu -> {
                    Rig rig = new Rig(gpu, uniform, uniform, VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT);
                    var push = new CmdPushDescriptorSet(
                            Command.vkCmdPushDescriptorSetKHR, 0, COMPUTE, rig.layout, 0, List.of());
                    return rig.run(
                            push.withPDescriptorWrites(List.of(
                                    rig.output(0), rig.write(0, 2, uniform, 4, 8), rig.write(0, 3, uniform, 12))),
                            push.withPDescriptorWrites(List.of(rig.write(0, 3, uniform, 16))));
                },
                Gpu.lavapipe(),
                4,
                8,
                12,
                4,
                8,
                16);
    }
}
