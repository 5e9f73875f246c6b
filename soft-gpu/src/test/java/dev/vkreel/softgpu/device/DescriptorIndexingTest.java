package dev.vkreel.softgpu.device;

import static dev.vkreel.softgpu.harness.Gpu.DEVICE;
import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.softgpu.harness.Buffer;
import dev.vkreel.softgpu.harness.Compare;
import dev.vkreel.softgpu.harness.Covers;
import dev.vkreel.softgpu.harness.Descriptor;
import dev.vkreel.softgpu.harness.Gpu;
import dev.vkreel.softgpu.harness.Image;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class DescriptorIndexingTest {
    private static final String SOURCE = """
            #version 460
            #extension GL_EXT_nonuniform_qualifier : require
            layout(local_size_x = 2) in;
            layout(push_constant) uniform Push { int chosen; };
            layout(binding = 0) buffer Out { int results[]; };
            layout(binding = 1) uniform Inline { int step; };
            layout(binding = 2) uniform Uniform { int value; } uniforms[3];
            layout(binding = 3) uniform isampler2D sampled[3];
            layout(binding = 4, r32i) uniform iimage2D images[3];
            layout(binding = 5) uniform isamplerBuffer texels[3];
            layout(binding = 6, r32i) uniform iimageBuffer stored[3];
            layout(binding = 7) buffer Storage { int value; } storages[];
            #define DIGITS(i) (uniforms[i].value + step * (texelFetch(sampled[i], ivec2(0), 0).x + step * (imageLoad(images[i], ivec2(0)).x \\
                + step * (texelFetch(texels[i], 0).x + step * (imageLoad(stored[i], 0).x + step * storages[i].value)))))
            void main() {
                int self = int(gl_LocalInvocationID.x);
                results[self] = DIGITS(nonuniformEXT(self));
                results[2] = DIGITS(chosen);
            }
            """;

    private static final int INLINE = VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK;

    /** Each kind of descriptor gives one decimal digit. Element 2 of each array is written only while the work is pending. */
    @Test
    @Covers({
        "descriptorIndexing",
        "runtimeDescriptorArray",
        "descriptorBindingPartiallyBound",
        "descriptorBindingVariableDescriptorCount",
        "descriptorBindingUpdateUnusedWhilePending",
        "descriptorBindingInlineUniformBlockUpdateAfterBind",
        "shaderUniformBufferArrayDynamicIndexing",
        "shaderUniformBufferArrayNonUniformIndexing",
        "descriptorBindingUniformBufferUpdateAfterBind",
        "shaderSampledImageArrayDynamicIndexing",
        "shaderSampledImageArrayNonUniformIndexing",
        "descriptorBindingSampledImageUpdateAfterBind",
        "shaderStorageImageArrayDynamicIndexing",
        "shaderStorageImageArrayNonUniformIndexing",
        "descriptorBindingStorageImageUpdateAfterBind",
        "shaderUniformTexelBufferArrayDynamicIndexing",
        "shaderUniformTexelBufferArrayNonUniformIndexing",
        "descriptorBindingUniformTexelBufferUpdateAfterBind",
        "shaderStorageTexelBufferArrayDynamicIndexing",
        "shaderStorageTexelBufferArrayNonUniformIndexing",
        "descriptorBindingStorageTexelBufferUpdateAfterBind",
        "shaderStorageBufferArrayDynamicIndexing",
        "shaderStorageBufferArrayNonUniformIndexing",
        "descriptorBindingStorageBufferUpdateAfterBind"
    })
    void arraysOfEachKindAreWrittenAfterTheirBindAndIndexedByAnyValue() {
        Compare.words(Compare.SWIFTSHADER, DescriptorIndexingTest::digits, 111111, 222222, 222222);
    }

    private static int[] digits(Gpu gpu) {
        Buffer results = gpu.buffer(12);
        var step = new VkWriteDescriptorSetInlineUniformBlock(Bytes.of(new byte[] {10, 0, 0, 0}));
        List<VkWriteDescriptorSet> heads = List.of(
                results.storage().write(),
                VkWriteDescriptorSet.ZERO
                        .withDstBinding(1)
                        .withDescriptorType(INLINE)
                        .withDescriptorCount(4)
                        .withPNext(Chain.of(step)));
        List<VkWriteDescriptorSet> first =
                Stream.concat(heads.stream(), element(gpu, 0).stream()).toList();
        boolean lateUniforms = gpu.has("descriptorBindingUniformBufferUpdateAfterBind");
        Predicate<VkWriteDescriptorSet> late =
                write -> lateUniforms || write.descriptorType() != VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER;
        Gpu.Bound bound = allocate(gpu, first, late);
        Consumer<Stream<VkWriteDescriptorSet>> update = writes -> gpu.call(new UpdateDescriptorSets(
                DEVICE, writes.map(write -> write.withDstSet(bound.set())).toList(), List.of()));
        List<VkWriteDescriptorSet> used =
                Stream.concat(first.stream(), element(gpu, 1).stream()).toList();

        update.accept(used.stream().filter(late.negate()));
        long commands = gpu.record(
                gpu.compute(gpu.stage(VK_SHADER_STAGE_COMPUTE_BIT, Gpu.glsl("comp", SOURCE)), bound.layout()),
                bound.bind(VK_PIPELINE_BIND_POINT_COMPUTE),
                bound.push(MemorySegment.ofArray(new int[] {1})),
                new CmdDispatch(0, 1, 1, 1));
        update.accept(used.stream().filter(late));
        List<VkWriteDescriptorSet> unused = element(gpu, 2);
        long gate = gpu.create(id -> new CreateSemaphore(
                DEVICE,
                new VkSemaphoreCreateInfo(Chain.of(new VkSemaphoreTypeCreateInfo(VK_SEMAPHORE_TYPE_TIMELINE, 0)), 0),
                id,
                0));
        var submit = VkSubmitInfo2.ZERO
                .withPWaitSemaphoreInfos(List.of(VkSemaphoreSubmitInfo.ZERO
                        .withSemaphore(gate)
                        .withValue(1)
                        .withStageMask(VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT)))
                .withPCommandBufferInfos(List.of(VkCommandBufferSubmitInfo.ZERO.withCommandBuffer(commands)));
        gpu.call(QueueSubmit2.ZERO.withQueue(Gpu.QUEUE).withPSubmits(List.of(submit)));
        update.accept(unused.stream());
        gpu.call(SignalSemaphore.ZERO
                .withDevice(DEVICE)
                .withPSignalInfo(new VkSemaphoreSignalInfo(Chain.EMPTY, gate, 1)));
        gpu.call(new QueueWaitIdle(Gpu.QUEUE, 0));
        return results.ints();
    }

    /** The writes that make one element of each array hold its number plus 1. */
    private static List<VkWriteDescriptorSet> element(Gpu gpu, int index) {
        Buffer buffer = gpu.buffer(new int[] {index + 1, 0, 0, 0});
        Image image = gpu.image(
                Image.info(VK_FORMAT_R32_SINT, 4, 1, VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT));
        gpu.upload(image, VK_IMAGE_ASPECT_COLOR_BIT, 0, buffer.bytes());
        long view = gpu.view(image.viewInfo(VK_IMAGE_VIEW_TYPE_2D));
        long texels = gpu.view(buffer, VK_FORMAT_R32_SINT);
        List<Descriptor> all = List.of(
                buffer.uniform(),
                Descriptor.sampled(gpu.sampler(VkSamplerCreateInfo.ZERO), view),
                Descriptor.storageImage(view),
                Descriptor.texelBuffer(VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER, texels),
                Descriptor.texelBuffer(VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER, texels),
                buffer.storage());
        return IntStream.range(0, all.size())
                .mapToObj(i -> all.get(i).write().withDstBinding(2 + i).withDstArrayElement(index))
                .toList();
    }

    /** A set with a binding for each write. The last may have 100 elements, and gets 3. */
    private static Gpu.Bound allocate(
            Gpu gpu, List<VkWriteDescriptorSet> writes, Predicate<VkWriteDescriptorSet> late) {
        int last = writes.size() - 1;
        int[] flags = writes.stream()
                .mapToInt(write -> VK_DESCRIPTOR_BINDING_PARTIALLY_BOUND_BIT
                        | VK_DESCRIPTOR_BINDING_UPDATE_UNUSED_WHILE_PENDING_BIT
                        | (late.test(write) ? VK_DESCRIPTOR_BINDING_UPDATE_AFTER_BIND_BIT : 0))
                .toArray();
        flags[last] |= VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT;
        var bindings = writes.stream()
                .map(write -> new VkDescriptorSetLayoutBinding(
                        write.dstBinding(),
                        write.descriptorType(),
                        write.dstBinding() == last ? 100 : write.descriptorType() == INLINE ? 16 : 3,
                        VK_SHADER_STAGE_COMPUTE_BIT,
                        Longs.EMPTY))
                .toList();
        var info = new VkDescriptorSetLayoutCreateInfo(
                Chain.of(VkDescriptorSetLayoutBindingFlagsCreateInfo.ZERO.withPBindingFlags(Ints.of(flags))),
                VK_DESCRIPTOR_SET_LAYOUT_CREATE_UPDATE_AFTER_BIND_POOL_BIT,
                bindings);
        long setLayout = gpu.create(id -> new CreateDescriptorSetLayout(DEVICE, info, id, 0));
        var sizes = writes.stream()
                .map(write -> new VkDescriptorPoolSize(write.descriptorType(), 128))
                .toList();
        long pool = gpu.create(id -> new CreateDescriptorPool(
                DEVICE,
                new VkDescriptorPoolCreateInfo(
                        Chain.of(new VkDescriptorPoolInlineUniformBlockCreateInfo(1)),
                        VK_DESCRIPTOR_POOL_CREATE_UPDATE_AFTER_BIND_BIT,
                        1,
                        sizes),
                id,
                0));
        var counts = Chain.of(new VkDescriptorSetVariableDescriptorCountAllocateInfo(Ints.of(3)));
        long set = gpu.create(id -> new AllocateDescriptorSets(
                DEVICE, new VkDescriptorSetAllocateInfo(counts, pool, Longs.of(setLayout)), Longs.of(id), 0));
        return new Gpu.Bound(gpu.layout(setLayout), setLayout, set);
    }
}
