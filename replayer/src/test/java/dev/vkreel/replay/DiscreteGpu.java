package dev.vkreel.replay;

import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.replay.stage.Barriers;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.Backend;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Longs;
import java.lang.foreign.MemorySegment;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Makes a CPU driver look like a discrete GPU, and fails the test when a replay ignores that. It has several memory
 * types, of which optimal images take only the one that cannot be mapped; larger alignments and sizes; memory that
 * starts as junk; other offsets and pitches in linear images; its graphics family last; and pools that run out.
 */
public final class DiscreteGpu implements Backend {
    public static final long BUFFER_ALIGNMENT = 256;

    private static final long IMAGE_ALIGNMENT = 4096;
    private static final int EXTRA_COLUMNS = 48;
    private static final int DEVICE_LOCAL_TYPE = 1;
    private static final int UNIVERSAL_FAMILY = 2;
    private static final int TRANSFERS = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;

    private final Backend real;
    private final DeviceDescription description;
    private final Map<Long, VkMemoryAllocateInfo> allocations = new HashMap<>();
    private final Map<Long, Boolean> linear = new HashMap<>();
    private final Map<Long, Integer> setsInPool = new HashMap<>();

    public DiscreteGpu(Backend real) {
        this.real = real;
        DeviceDescription cpu = real.description();
        VkPhysicalDeviceProperties properties = cpu.properties().properties();
        VkQueueFamilyProperties family = cpu.queueFamilies().getFirst().withQueueCount(1);
        description = new DeviceDescription(
                cpu.properties()
                        .withProperties(properties
                                .withDeviceName("Discrete test GPU")
                                .withDeviceType(VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU)
                                .withLimits(properties.limits().withBufferImageGranularity(1024))),
                cpu.features(),
                new VkPhysicalDeviceMemoryProperties(
                        List.of(
                                new VkMemoryType(
                                        VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_CACHED_BIT, 1),
                                new VkMemoryType(VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT, 0),
                                new VkMemoryType(
                                        VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT, 1)),
                        List.of(
                                new VkMemoryHeap(8L << 30, VK_MEMORY_HEAP_DEVICE_LOCAL_BIT),
                                new VkMemoryHeap(16L << 30, 0))),
                List.of(
                        family.withQueueFlags(VK_QUEUE_TRANSFER_BIT),
                        family.withQueueFlags(VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT),
                        family),
                cpu.extensions(),
                cpu.formats());
    }

    @Override
    public DeviceDescription description() {
        return description;
    }

    @Override
    @SuppressWarnings("unchecked") // An answer has the type of its call.
    public <C extends Call> C execute(C call) {
        if (call instanceof AllocateDescriptorSets allocate && isUsedUp(allocate))
            return (C) allocate.withResult(VK_ERROR_OUT_OF_POOL_MEMORY)
                    .withPDescriptorSets(Longs.zeros(allocate.pDescriptorSets().size()));
        return (C) disguise(real.execute(translate(call)));
    }

    /** A pool gives one allocation between resets, whatever its sizes say. */
    private boolean isUsedUp(AllocateDescriptorSets call) {
        return setsInPool.merge(call.pAllocateInfo().descriptorPool(), 1, Integer::sum) > 1;
    }

    private Call translate(Call call) {
        return switch (call) {
            case CreateDevice create ->
                create.withPCreateInfo(create.pCreateInfo()
                        .withPQueueCreateInfos(Barriers.each(
                                create.pCreateInfo().pQueueCreateInfos(),
                                queues -> queues.withQueueFamilyIndex(family(queues.queueFamilyIndex())))));
            case GetDeviceQueue get -> get.withQueueFamilyIndex(family(get.queueFamilyIndex()));
            case GetDeviceQueue2 get ->
                get.withPQueueInfo(get.pQueueInfo()
                        .withQueueFamilyIndex(family(get.pQueueInfo().queueFamilyIndex())));
            case CreateCommandPool create ->
                create.withPCreateInfo(create.pCreateInfo()
                        .withQueueFamilyIndex(family(create.pCreateInfo().queueFamilyIndex())));
            case AllocateMemory allocate -> {
                allocations.put(allocate.pMemory(), allocate.pAllocateInfo());
                yield allocate.withPAllocateInfo(allocate.pAllocateInfo().withMemoryTypeIndex(0));
            }
            case MapMemory map -> {
                assertThat(allocations.get(map.memory()).memoryTypeIndex())
                        .as("the type of mapped memory, which is never flushed")
                        .isEqualTo(2);
                yield map;
            }
            case ResetDescriptorPool reset -> {
                setsInPool.remove(reset.descriptorPool());
                yield reset;
            }
            case CreateImage create -> create.withPCreateInfo(image(create.pImage(), create.pCreateInfo()));
            case BindBufferMemory bind ->
                bind.withMemoryOffset(buffer(call, bind.buffer(), bind.memory(), bind.memoryOffset()));
            case BindImageMemory bind ->
                bind.withMemoryOffset(image(call, bind.image(), bind.memory(), bind.memoryOffset()));
            case BindBufferMemory2 bind ->
                bind.withPBindInfos(Barriers.each(
                        bind.pBindInfos(),
                        info -> info.withMemoryOffset(
                                buffer(call, info.buffer(), info.memory(), info.memoryOffset()))));
            case BindImageMemory2 bind ->
                bind.withPBindInfos(Barriers.each(
                        bind.pBindInfos(),
                        info -> info.withMemoryOffset(image(call, info.image(), info.memory(), info.memoryOffset()))));
            default ->
                new Barriers(transition -> {
                            assertThat(transition.srcFamily())
                                    .as("a barrier's families, with one in use")
                                    .isEqualTo(transition.dstFamily());
                            return transition;
                        })
                        .rewrite(call);
        };
    }

    private Call disguise(Call answer) {
        return switch (answer) {
            case GetBufferMemoryRequirements get ->
                get.withPMemoryRequirements(new VkMemoryRequirements(
                        Math.ceilDiv(get.pMemoryRequirements().size(), BUFFER_ALIGNMENT) * BUFFER_ALIGNMENT,
                        BUFFER_ALIGNMENT,
                        0b111));
            case GetImageMemoryRequirements get ->
                get.withPMemoryRequirements(needs(get.image(), get.pMemoryRequirements()));
            case GetImageMemoryRequirements2 get ->
                get.withPMemoryRequirements(get.pMemoryRequirements()
                        .withMemoryRequirements(needs(
                                get.pInfo().image(), get.pMemoryRequirements().memoryRequirements())));
            case GetImageSubresourceLayout get ->
                get.withPLayout(get.pLayout().withOffset(get.pLayout().offset() + IMAGE_ALIGNMENT));
            case MapMemory map -> {
                real.mapping(map.memory()).fill((byte) 0xcd);
                yield map;
            }
            default -> answer;
        };
    }

    /** Every image starts with a page that holds no texels. */
    private VkMemoryRequirements needs(long image, VkMemoryRequirements real) {
        return new VkMemoryRequirements(
                real.size() + IMAGE_ALIGNMENT, IMAGE_ALIGNMENT, linear.get(image) ? 0b101 : 1 << DEVICE_LOCAL_TYPE);
    }

    /** Widening an image gives it another pitch. Only a sampler or an attachment could tell. */
    private VkImageCreateInfo image(long id, VkImageCreateInfo info) {
        linear.put(id, info.tiling() == VK_IMAGE_TILING_LINEAR);
        return linear.get(id) && (info.usage() & ~TRANSFERS) == 0
                ? info.withExtent(info.extent().withWidth(info.extent().width() + EXTRA_COLUMNS))
                : info;
    }

    private long buffer(Call bind, long buffer, long memory, long offset) {
        return checked(
                execute(new GetBufferMemoryRequirements(bind.dispatchedOn(), buffer, VkMemoryRequirements.ZERO))
                        .pMemoryRequirements(),
                memory,
                offset);
    }

    private long image(Call bind, long image, long memory, long offset) {
        return checked(
                        execute(new GetImageMemoryRequirements(bind.dispatchedOn(), image, VkMemoryRequirements.ZERO))
                                .pMemoryRequirements(),
                        memory,
                        offset)
                + IMAGE_ALIGNMENT;
    }

    private long checked(VkMemoryRequirements needs, long memory, long offset) {
        VkMemoryAllocateInfo allocation = allocations.get(memory);
        assertThat(offset % needs.alignment()).as("a bind's misalignment").isZero();
        assertThat(offset + needs.size())
                .as("the end of a bound resource")
                .isLessThanOrEqualTo(allocation.allocationSize());
        assertThat(needs.memoryTypeBits() >> allocation.memoryTypeIndex() & 1)
                .as("whether the memory type is allowed")
                .isOne();
        return offset;
    }

    private static int family(int index) {
        assertThat(index).as("the queue family").isEqualTo(UNIVERSAL_FAMILY);
        return 0;
    }

    @Override
    public MemorySegment download() {
        return real.download();
    }

    @Override
    public MemorySegment mapping(long memory) {
        return real.mapping(memory);
    }

    @Override
    public void close() {
        real.close();
    }
}
