package dev.vkreel.cli.shader;

import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.analyzer.remap.pass.Lists;
import dev.vkreel.replay.driver.Drivers;
import dev.vkreel.replay.driver.ValidationMessage;
import dev.vkreel.softgpu.SoftGpu;
import dev.vkreel.testing.Driver;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.Backend;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.feature.Features;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Floats;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The calls of a program that dispatches one workgroup of a shader, twice. Bindings 0 and 1 are arrays of four storage
 * and uniform buffers on the input, each starting 256 bytes after the last; the push constants are its start. Binding 2
 * is the output. Bindings 3 and 4 are texel buffers on parts of the output, which trade places for the second dispatch.
 */
record ComputeProgram(Bytes code, VkSpecializationInfo constants, List<Integer> texelFormats) {
    static final int INPUT_BYTES = 8192;
    static final int OUTPUT_BYTES = 65536;
    private static final int PUSH_BYTES = 64;
    private static final long INSTANCE = 1,
            ADAPTER = 2,
            DEVICE = 3,
            QUEUE = 4,
            MEMORY = 5,
            BUFFER = 6,
            SET_LAYOUT = 7,
            SET_POOL = 8,
            LAYOUT = 9,
            MODULE = 10,
            PIPELINE = 11,
            POOL = 12,
            COMMANDS = 13;
    private static final Longs SETS = Longs.of(14, 15);
    private static final Longs VIEWS = Longs.of(16, 17);

    ComputeProgram(byte[] code) {
        this(Bytes.wrap(code), null, List.of(VK_FORMAT_R32_UINT, VK_FORMAT_R32_UINT));
    }

    Trace trace() {
        List<Call> calls = new ArrayList<>(device());
        calls.addAll(descriptors());
        var stage = VkPipelineShaderStageCreateInfo.ZERO
                .withStage(VK_SHADER_STAGE_COMPUTE_BIT)
                .withModule(MODULE)
                .withPName("main")
                .withPSpecializationInfo(constants);
        calls.addAll(List.of(
                new CreateShaderModule(DEVICE, VkShaderModuleCreateInfo.ZERO.withPCode(code), MODULE, VK_SUCCESS),
                new CreateComputePipelines(
                        DEVICE,
                        0,
                        List.of(VkComputePipelineCreateInfo.ZERO
                                .withStage(stage)
                                .withLayout(LAYOUT)),
                        Longs.of(PIPELINE),
                        VK_SUCCESS),
                new DestroyShaderModule(DEVICE, MODULE),
                new CreateCommandPool(DEVICE, VkCommandPoolCreateInfo.ZERO, POOL, VK_SUCCESS),
                new AllocateCommandBuffers(
                        DEVICE,
                        VkCommandBufferAllocateInfo.ZERO.withCommandPool(POOL).withCommandBufferCount(1),
                        Longs.of(COMMANDS),
                        VK_SUCCESS),
                new BeginCommandBuffer(COMMANDS, VkCommandBufferBeginInfo.ZERO, VK_SUCCESS),
                new CmdBindPipeline(COMMANDS, VK_PIPELINE_BIND_POINT_COMPUTE, PIPELINE),
                new CmdPushConstants(
                        COMMANDS,
                        LAYOUT,
                        VK_SHADER_STAGE_COMPUTE_BIT,
                        0,
                        Bytes.wrap(Arrays.copyOf(input(), PUSH_BYTES)))));
        var barrier = VkMemoryBarrier.ZERO
                .withSrcAccessMask(VK_ACCESS_MEMORY_WRITE_BIT)
                .withDstAccessMask(VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT);
        for (int i = 0; i < SETS.size(); i++) {
            calls.add(new CmdBindDescriptorSets(
                    COMMANDS, VK_PIPELINE_BIND_POINT_COMPUTE, LAYOUT, 0, Longs.of(SETS.get(i)), Ints.EMPTY));
            calls.add(new CmdDispatch(COMMANDS, 1, 1, 1));
            calls.add(new CmdPipelineBarrier(
                    COMMANDS,
                    VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                    VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                    0,
                    List.of(barrier),
                    List.of(),
                    List.of()));
        }
        calls.addAll(List.of(
                new EndCommandBuffer(COMMANDS, VK_SUCCESS),
                new QueueSubmit(
                        QUEUE, List.of(VkSubmitInfo.ZERO.withPCommandBuffers(Longs.of(COMMANDS))), 0, VK_SUCCESS),
                new QueueWaitIdle(QUEUE, VK_SUCCESS)));
        return Trace.of(calls.stream().map(Event.Called::of).toList());
    }

    private static List<Call> device() {
        var queue = VkDeviceQueueCreateInfo.ZERO.withPQueuePriorities(Floats.of(1));
        int usage = VK_BUFFER_USAGE_STORAGE_BUFFER_BIT
                | VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT
                | VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT;
        return List.of(
                new CreateInstance(
                        VkInstanceCreateInfo.ZERO.withPApplicationInfo(
                                VkApplicationInfo.ZERO.withApiVersion(VK_API_VERSION_1_2)),
                        INSTANCE,
                        VK_SUCCESS),
                new EnumeratePhysicalDevices(INSTANCE, 1, Longs.of(ADAPTER), VK_SUCCESS),
                new CreateDevice(
                        ADAPTER, VkDeviceCreateInfo.ZERO.withPQueueCreateInfos(List.of(queue)), DEVICE, VK_SUCCESS),
                new GetDeviceQueue(DEVICE, 0, 0, QUEUE),
                new AllocateMemory(
                        DEVICE, VkMemoryAllocateInfo.ZERO.withAllocationSize(2 * OUTPUT_BYTES), MEMORY, VK_SUCCESS),
                new CreateBuffer(
                        DEVICE,
                        VkBufferCreateInfo.ZERO
                                .withSize(INPUT_BYTES + OUTPUT_BYTES)
                                .withUsage(usage),
                        BUFFER,
                        VK_SUCCESS),
                new BindBufferMemory(DEVICE, BUFFER, MEMORY, 0, VK_SUCCESS),
                new MapMemory(DEVICE, MEMORY, 0, VK_WHOLE_SIZE, 0, VK_SUCCESS));
    }

    private List<Call> descriptors() {
        List<VkWriteDescriptorSet> bindings = writes(0);
        var layout = VkDescriptorSetLayoutCreateInfo.ZERO.withPBindings(Lists.map(
                bindings,
                write -> new VkDescriptorSetLayoutBinding(
                        write.dstBinding(),
                        write.descriptorType(),
                        write.descriptorCount(),
                        VK_SHADER_STAGE_COMPUTE_BIT,
                        Longs.EMPTY)));
        var pool = VkDescriptorPoolCreateInfo.ZERO
                .withMaxSets(SETS.size())
                .withPPoolSizes(Lists.map(
                        bindings,
                        write -> new VkDescriptorPoolSize(
                                write.descriptorType(), SETS.size() * write.descriptorCount())));
        List<Call> calls = new ArrayList<>(List.of(
                new CreateDescriptorSetLayout(DEVICE, layout, SET_LAYOUT, VK_SUCCESS),
                new CreateDescriptorPool(DEVICE, pool, SET_POOL, VK_SUCCESS),
                new AllocateDescriptorSets(
                        DEVICE,
                        VkDescriptorSetAllocateInfo.ZERO
                                .withDescriptorPool(SET_POOL)
                                .withPSetLayouts(Longs.of(SET_LAYOUT, SET_LAYOUT)),
                        SETS,
                        VK_SUCCESS),
                new CreatePipelineLayout(
                        DEVICE,
                        VkPipelineLayoutCreateInfo.ZERO
                                .withPSetLayouts(Longs.of(SET_LAYOUT))
                                .withPPushConstantRanges(
                                        List.of(new VkPushConstantRange(VK_SHADER_STAGE_COMPUTE_BIT, 0, PUSH_BYTES))),
                        LAYOUT,
                        VK_SUCCESS)));
        for (int i = 0; i < VIEWS.size(); i++) {
            calls.add(new CreateBufferView(
                    DEVICE,
                    VkBufferViewCreateInfo.ZERO
                            .withBuffer(BUFFER)
                            .withFormat(texelFormats.get(i))
                            .withOffset(INPUT_BYTES + 4096L * i)
                            .withRange(4096),
                    VIEWS.get(i),
                    VK_SUCCESS));
        }
        calls.add(new UpdateDescriptorSets(
                DEVICE, Stream.concat(writes(0).stream(), writes(1).stream()).toList(), List.of()));
        return calls;
    }

    private static List<VkWriteDescriptorSet> writes(int set) {
        var write = VkWriteDescriptorSet.ZERO.withDstSet(SETS.get(set)).withDescriptorCount(1);
        var inputs = write.withDescriptorCount(4)
                .withPBufferInfo(IntStream.range(0, 4)
                        .mapToObj(i -> new VkDescriptorBufferInfo(BUFFER, 256L * i, INPUT_BYTES - 256L * i))
                        .toList());
        var texels = write.withDescriptorType(VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER);
        return List.of(
                inputs.withDescriptorType(VK_DESCRIPTOR_TYPE_STORAGE_BUFFER),
                inputs.withDstBinding(1).withDescriptorType(VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER),
                write.withDstBinding(2)
                        .withDescriptorType(VK_DESCRIPTOR_TYPE_STORAGE_BUFFER)
                        .withPBufferInfo(List.of(new VkDescriptorBufferInfo(BUFFER, INPUT_BYTES, OUTPUT_BYTES))),
                texels.withDstBinding(3).withPTexelBufferView(Longs.of(VIEWS.get(set))),
                texels.withDstBinding(4).withPTexelBufferView(Longs.of(VIEWS.get(1 - set))));
    }

    /** Seeded words, among them the ones at which arithmetic goes wrong. */
    static byte[] input() {
        int[] edges = {0, 0, 1, -1, -1, Integer.MIN_VALUE, Integer.MAX_VALUE, 0x80008000, 0x7f7f8080, 0x00ff00ff};
        var random = new Random(6);
        ByteBuffer bytes = ByteBuffer.allocate(INPUT_BYTES).order(ByteOrder.LITTLE_ENDIAN);
        while (bytes.hasRemaining()) {
            bytes.putInt(random.nextInt(3) == 0 ? edges[random.nextInt(edges.length)] : random.nextInt());
        }
        return bytes.array();
    }

    /** Runs such calls on lavapipe, and returns the output. */
    static int[] reference(Trace trace, byte[] input, Collection<Feature> features) {
        try (Backend backend = Drivers.open(Driver.LAVAPIPE.deviceName())) {
            return run(trace, backend, input, features, () -> {});
        }
    }

    static int[] onSoft(Trace trace) {
        try (Backend backend = new SoftGpu()) {
            return run(trace, backend, input(), List.of(), () -> {});
        }
    }

    /** Runs such calls under the validation layer, on a device with only these features, and returns the output. */
    static int[] run(Trace trace, Driver driver, byte[] input, Collection<Feature> features) {
        List<ValidationMessage> messages = new ArrayList<>();
        try (Backend backend = Drivers.open(driver.deviceName(), messages::add)) {
            return run(
                    trace,
                    backend,
                    input,
                    features,
                    () -> assertThat(messages)
                            .filteredOn(ValidationMessage::error)
                            .isEmpty());
        }
    }

    private static int[] run(Trace trace, Backend backend, byte[] input, Collection<Feature> features, Runnable check) {
        trace.forEach(event -> {
            Call call = ((Event.Called) event).call();
            backend.execute(call instanceof CreateDevice create ? enabling(create, features) : call);
            check.run();
            if (call instanceof MapMemory) {
                backend.mapping(MEMORY).fill((byte) 0).copyFrom(MemorySegment.ofArray(input));
            }
        });
        return backend.mapping(MEMORY).asSlice(INPUT_BYTES, OUTPUT_BYTES).toArray(ValueLayout.JAVA_INT);
    }

    /** The code of every shader module that a trace creates. */
    static List<byte[]> modules(Trace trace) {
        List<byte[]> modules = new ArrayList<>();
        trace.forEach(event -> {
            if (event instanceof Event.Called called && called.call() instanceof CreateShaderModule create) {
                modules.add(create.pCreateInfo().pCode().toArray());
            }
        });
        return modules;
    }

    private static CreateDevice enabling(CreateDevice create, Collection<Feature> features) {
        VkDeviceCreateInfo info = create.pCreateInfo();
        for (Feature feature : features) {
            info = Features.with(info, feature, VK_API_VERSION_1_2);
        }
        return create.withPCreateInfo(info);
    }
}
