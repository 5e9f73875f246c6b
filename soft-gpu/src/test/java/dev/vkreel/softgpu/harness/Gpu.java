package dev.vkreel.softgpu.harness;

import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.replay.driver.Drivers;
import dev.vkreel.softgpu.SoftGpu;
import dev.vkreel.testing.DirtyMemory;
import dev.vkreel.testing.Driver;
import dev.vkreel.testing.Shaders;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.Backend;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.feature.Features;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Floats;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongFunction;

/**
 * Makes the same typed calls on soft or on a real driver. The three shared devices have all their features on, and
 * live as long as the JVM, as do their objects.
 *
 * <pre>{@code
 * Function<Gpu, int[]> doubled = gpu -> {
 *     Buffer data = gpu.buffer(new int[] {1, 2, 3});
 *     gpu.dispatch(Gpu.glsl("comp", SOURCE), 3, 1, 1, data.storage());
 *     return data.ints();
 * };
 * assertThat(doubled.apply(Gpu.soft())).isEqualTo(doubled.apply(Gpu.lavapipe()));
 * }</pre>
 */
public final class Gpu implements AutoCloseable {
    public static final long DEVICE = 3;
    public static final long QUEUE = 4;

    /** Every layout has this many bytes of push constants, for all stages. */
    public static final int PUSH_CONSTANTS = 128;

    private static final long INSTANCE = 1;
    private static final long PHYSICAL_DEVICE = 2;
    private static final long COMMAND_POOL = 5;
    private static final Map<String, Gpu> SHARED = new HashMap<>();
    private static final Map<String, byte[]> COMPILED = new ConcurrentHashMap<>();

    private final Backend backend;
    private long lastId = 100;

    /** A descriptor set with its layouts. */
    public record Bound(long layout, long setLayout, long set) {
        public Cmd bind(int bindPoint) {
            return new CmdBindDescriptorSets(0, bindPoint, layout, 0, Longs.of(set), Ints.EMPTY);
        }

        public Cmd push(MemorySegment data) {
            return new CmdPushConstants(0, layout, VK_SHADER_STAGE_ALL, 0, Bytes.copyOf(data));
        }
    }

    public Gpu(Backend backend) {
        this.backend = backend;
        DeviceDescription own = backend.description();
        call(CreateInstance.ZERO
                .withPInstance(INSTANCE)
                .withPCreateInfo(VkInstanceCreateInfo.ZERO.withPApplicationInfo(
                        VkApplicationInfo.ZERO.withApiVersion(VK_API_VERSION_1_3))));
        call(new EnumeratePhysicalDevices(INSTANCE, 1, Longs.of(PHYSICAL_DEVICE), 0));
        // The structs of 1.1 to 1.3 may not stand beside the ones that they replace, which have no suffix.
        Chain features = own.features()
                .pNext()
                .filter(
                        struct -> struct.getClass()
                                .getSimpleName()
                                .matches(
                                        ".*(Vulkan1[123]Features|EXT|KHR|(LineRasterization|IndexTypeUint8|VertexAttributeDivisor|HostImageCopy|LocalRead|PipelineRobustness)Features)"));
        List<String> extensions = own.extensions().stream()
                .map(VkExtensionProperties::extensionName)
                .filter(name ->
                        !name.matches(".*(swapchain|present|external|display|GOOGLE|EXT_buffer_device_address).*"))
                .toList();
        var queue = VkDeviceQueueCreateInfo.ZERO.withPQueuePriorities(Floats.of(1));
        call(new CreateDevice(
                PHYSICAL_DEVICE,
                VkDeviceCreateInfo.ZERO
                        .withPNext(features)
                        .withPEnabledFeatures(own.features().features())
                        .withPpEnabledExtensionNames(extensions)
                        .withPQueueCreateInfos(List.of(queue)),
                DEVICE,
                0));
        call(new GetDeviceQueue(DEVICE, 0, 0, QUEUE));
        call(new CreateCommandPool(DEVICE, VkCommandPoolCreateInfo.ZERO, COMMAND_POOL, 0));
    }

    public static Gpu soft() {
        return SHARED.computeIfAbsent(SoftGpu.NAME, _ -> new Gpu(new SoftGpu(Duration.ofMinutes(1))));
    }

    public static Gpu lavapipe() {
        return of(Driver.LAVAPIPE);
    }

    public static Gpu swiftShader() {
        return of(Driver.SWIFTSHADER);
    }

    public static Gpu of(Driver driver) {
        return SHARED.computeIfAbsent(driver.deviceName(), name -> new Gpu(Drivers.open(name)));
    }

    /** Compiles GLSL for Vulkan 1.2, once for each source. */
    public static byte[] glsl(String stage, String source) {
        return COMPILED.computeIfAbsent(stage + source, _ -> Shaders.glsl(stage, "vulkan1.2", source));
    }

    public Backend backend() {
        return backend;
    }

    public long newId() {
        return ++lastId;
    }

    public boolean has(String feature) {
        return Features.supported(backend.description()).contains(Feature.named(feature));
    }

    public long queryPool(int type, int count) {
        var info = VkQueryPoolCreateInfo.ZERO.withQueryType(type).withQueryCount(count);
        long pool = create(id -> new CreateQueryPool(DEVICE, info, id, 0));
        call(ResetQueryPool.ZERO.withDevice(DEVICE).withQueryPool(pool).withQueryCount(count));
        return pool;
    }

    /** One word for each of the first queries. */
    public int[] results(long pool, int count) {
        int size = count * Integer.BYTES;
        return call(new GetQueryPoolResults(
                        DEVICE, pool, 0, count, size, Bytes.zeros(size), Integer.BYTES, VK_QUERY_RESULT_WAIT_BIT, 0))
                .pData()
                .segment()
                .toArray(ValueLayout.JAVA_INT_UNALIGNED);
    }

    /** Runs a call that must not give an error. */
    public <C extends Call> C call(C call) {
        C answer = backend.execute(call);
        assertThat(answer.result()).as("%s on %s", call.command(), this).isNotNegative();
        return answer;
    }

    /** Runs a call that makes one object, giving it a new id. */
    public long create(LongFunction<Call> call) {
        long id = newId();
        call(call.apply(id));
        return id;
    }

    public Buffer buffer(int size) {
        return buffer(new byte[size]);
    }

    public Buffer buffer(byte[] data) {
        return buffer(MemorySegment.ofArray(data));
    }

    public Buffer buffer(int[] data) {
        return buffer(MemorySegment.ofArray(data));
    }

    public Buffer buffer(float[] data) {
        return buffer(MemorySegment.ofArray(data));
    }

    public Buffer buffer(MemorySegment data) {
        int anyUse = (VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT << 1) - 1 | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT;
        if (backend.description().hasExtension("VK_EXT_transform_feedback")) {
            anyUse |= VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT
                    | VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_COUNTER_BUFFER_BIT_EXT
                    | VK_BUFFER_USAGE_CONDITIONAL_RENDERING_BIT_EXT;
        }
        var info = VkBufferCreateInfo.ZERO.withSize(data.byteSize()).withUsage(anyUse);
        long buffer = create(id -> new CreateBuffer(DEVICE, info, id, 0));
        long memory = allocate(call(new GetBufferMemoryRequirements(DEVICE, buffer, VkMemoryRequirements.ZERO))
                .pMemoryRequirements());
        call(new BindBufferMemory(DEVICE, buffer, memory, 0, 0));
        call(new MapMemory(DEVICE, memory, 0, data.byteSize(), 0, 0));
        return new Buffer(
                buffer, backend.mapping(memory).asSlice(0, data.byteSize()).copyFrom(data));
    }

    public long address(Buffer buffer) {
        return call(GetBufferDeviceAddress.ZERO
                        .withDevice(DEVICE)
                        .withPInfo(new VkBufferDeviceAddressInfo(Chain.EMPTY, buffer.id())))
                .returnValue();
    }

    public long view(Buffer buffer, int format) {
        return create(id -> new CreateBufferView(
                DEVICE, new VkBufferViewCreateInfo(Chain.EMPTY, 0, buffer.id(), format, 0, VK_WHOLE_SIZE), id, 0));
    }

    /** On all three devices the first memory type is mappable and coherent. */
    private long allocate(VkMemoryRequirements needs) {
        Chain addressable = Chain.of(new VkMemoryAllocateFlagsInfo(VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT, 0));
        return create(id -> new AllocateMemory(DEVICE, new VkMemoryAllocateInfo(addressable, needs.size(), 0), id, 0));
    }

    public Image image(VkImageCreateInfo info) {
        Image image = new Image(create(id -> new CreateImage(DEVICE, info, id, 0)), info);
        long memory = allocate(call(new GetImageMemoryRequirements(DEVICE, image.id(), VkMemoryRequirements.ZERO))
                .pMemoryRequirements());
        DirtyMemory.fill(backend, DEVICE, memory);
        call(new BindImageMemory(DEVICE, image.id(), memory, 0, 0));
        var general = VkImageMemoryBarrier.ZERO
                .withImage(image.id())
                .withNewLayout(VK_IMAGE_LAYOUT_GENERAL)
                .withSubresourceRange(image.whole());
        run(barrier().withPImageMemoryBarriers(List.of(general)));
        return image;
    }

    public void upload(Image image, int aspect, int level, byte[] data) {
        run(new CmdCopyBufferToImage(
                0, buffer(data).id(), image.id(), VK_IMAGE_LAYOUT_GENERAL, List.of(image.region(aspect, level))));
    }

    public byte[] download(Image image, int aspect, int level) {
        Buffer buffer = buffer(image.size(aspect, level));
        run(new CmdCopyImageToBuffer(
                0, image.id(), VK_IMAGE_LAYOUT_GENERAL, buffer.id(), List.of(image.region(aspect, level))));
        return buffer.bytes();
    }

    public long view(VkImageViewCreateInfo info) {
        return create(id -> new CreateImageView(DEVICE, info, id, 0));
    }

    public long sampler(VkSamplerCreateInfo info) {
        return create(id -> new CreateSampler(DEVICE, info, id, 0));
    }

    /** Set 0, with the descriptors at bindings 0, 1 and so on. */
    public Bound descriptors(Descriptor... descriptors) {
        List<VkDescriptorSetLayoutBinding> bindings = new ArrayList<>();
        List<VkDescriptorPoolSize> sizes =
                new ArrayList<>(List.of(new VkDescriptorPoolSize(VK_DESCRIPTOR_TYPE_SAMPLER, 1)));
        List<VkWriteDescriptorSet> writes = new ArrayList<>();
        long set = newId();
        for (Descriptor descriptor : descriptors) {
            VkWriteDescriptorSet write = descriptor.write().withDstSet(set).withDstBinding(writes.size());
            bindings.add(new VkDescriptorSetLayoutBinding(
                    write.dstBinding(),
                    write.descriptorType(),
                    write.descriptorCount(),
                    VK_SHADER_STAGE_ALL,
                    Longs.EMPTY));
            sizes.add(new VkDescriptorPoolSize(write.descriptorType(), write.descriptorCount()));
            writes.add(write);
        }
        long setLayout = create(id -> new CreateDescriptorSetLayout(
                DEVICE, VkDescriptorSetLayoutCreateInfo.ZERO.withPBindings(bindings), id, 0));
        long pool = create(id ->
                new CreateDescriptorPool(DEVICE, new VkDescriptorPoolCreateInfo(Chain.EMPTY, 0, 1, sizes), id, 0));
        call(new AllocateDescriptorSets(
                DEVICE, new VkDescriptorSetAllocateInfo(Chain.EMPTY, pool, Longs.of(setLayout)), Longs.of(set), 0));
        call(new UpdateDescriptorSets(DEVICE, writes, List.of()));
        return new Bound(layout(setLayout), setLayout, set);
    }

    public long layout(long... setLayouts) {
        var constants = new VkPushConstantRange(VK_SHADER_STAGE_ALL, 0, PUSH_CONSTANTS);
        return create(id -> new CreatePipelineLayout(
                DEVICE,
                new VkPipelineLayoutCreateInfo(Chain.EMPTY, 0, Longs.of(setLayouts), List.of(constants)),
                id,
                0));
    }

    public VkPipelineShaderStageCreateInfo stage(int stage, byte[] spirv) {
        long module = create(
                id -> new CreateShaderModule(DEVICE, VkShaderModuleCreateInfo.ZERO.withPCode(Bytes.of(spirv)), id, 0));
        return VkPipelineShaderStageCreateInfo.ZERO
                .withStage(stage)
                .withModule(module)
                .withPName("main");
    }

    /** Makes a compute pipeline, and gives the command that binds it. */
    public Cmd compute(VkPipelineShaderStageCreateInfo stage, long layout) {
        var info = VkComputePipelineCreateInfo.ZERO.withStage(stage).withLayout(layout);
        return new CmdBindPipeline(
                0,
                VK_PIPELINE_BIND_POINT_COMPUTE,
                create(id -> new CreateComputePipelines(DEVICE, 0, List.of(info), Longs.of(id), 0)));
    }

    public void dispatch(byte[] spirv, int x, int y, int z, Descriptor... descriptors) {
        Bound bound = descriptors(descriptors);
        run(
                compute(stage(VK_SHADER_STAGE_COMPUTE_BIT, spirv), bound.layout()),
                bound.bind(VK_PIPELINE_BIND_POINT_COMPUTE),
                new CmdDispatch(0, x, y, z));
    }

    public static CmdPipelineBarrier barrier() {
        int any = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT;
        return new CmdPipelineBarrier(
                0,
                VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                0,
                List.of(new VkMemoryBarrier(Chain.EMPTY, any, any)),
                List.of(),
                List.of());
    }

    /** Records commands, whatever command buffer they name, into a new one. */
    public long record(int level, VkCommandBufferBeginInfo begin, List<? extends Cmd> commands) {
        long buffer = create(id -> new AllocateCommandBuffers(
                DEVICE, new VkCommandBufferAllocateInfo(Chain.EMPTY, COMMAND_POOL, level, 1), Longs.of(id), 0));
        call(new BeginCommandBuffer(buffer, begin, 0));
        for (Cmd command : commands) backend.execute(command.withCommandBuffer(buffer));
        call(new EndCommandBuffer(buffer, 0));
        return buffer;
    }

    public long record(Cmd... commands) {
        return record(VK_COMMAND_BUFFER_LEVEL_PRIMARY, VkCommandBufferBeginInfo.ZERO, List.of(commands));
    }

    /** Submits commands and waits for them. */
    public void run(Cmd... commands) {
        call(new QueueSubmit(QUEUE, List.of(VkSubmitInfo.ZERO.withPCommandBuffers(Longs.of(record(commands)))), 0, 0));
        call(new QueueWaitIdle(QUEUE, 0));
    }

    @Override
    public void close() {
        backend.close();
    }

    @Override
    public String toString() {
        return backend.description().name();
    }
}
