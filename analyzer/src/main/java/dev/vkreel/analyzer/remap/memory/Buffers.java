package dev.vkreel.analyzer.remap.memory;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.trace.Event;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.struct.*;
import java.util.List;
import java.util.stream.IntStream;

/** Makes helper buffers, and widens the use of the program's. */
public final class Buffers {
    /** The largest offset alignment that a device may ask for. */
    public static final int ALIGNMENT = 256;

    private Buffers() {}

    /** A helper buffer that starts at the start of its own mapped, coherent memory. */
    public record Helper(long buffer, long memory, long size) {}

    /** Emits the calls that make a helper buffer. It is destroyed at the end of its owner, an object of the input. */
    public static Helper create(Pass pass, long owner, long size, int usage) {
        long device = pass.deviceOf(owner);
        Helper helper = createUnowned(pass, device, size, usage);
        pass.atEndOf(owner, () -> destroy(pass, device, helper));
        return helper;
    }

    /** The same, for a buffer that the pass will {@link #destroy} itself. */
    public static Helper createUnowned(Pass pass, long device, long size, int usage) {
        Helper helper = new Helper(pass.newId(), pass.newId(), align(size));
        int type = memoryType(pass, device, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT);
        pass.emit(new CreateBuffer(
                device, VkBufferCreateInfo.ZERO.withSize(helper.size).withUsage(usage), helper.buffer, VK_SUCCESS));
        pass.emit(new Event.ResourceLayout(
                helper.buffer, new VkMemoryRequirements(helper.size, ALIGNMENT, 1 << type), List.of()));
        pass.emit(new AllocateMemory(
                device, new VkMemoryAllocateInfo(Chain.EMPTY, helper.size, type), helper.memory, VK_SUCCESS));
        pass.emit(new BindBufferMemory(device, helper.buffer, helper.memory, 0, VK_SUCCESS));
        pass.emit(new MapMemory(device, helper.memory, 0, VK_WHOLE_SIZE, 0, VK_SUCCESS));
        return helper;
    }

    public static void destroy(Pass pass, long device, Helper helper) {
        pass.emit(new DestroyBuffer(device, helper.buffer));
        pass.emit(new FreeMemory(device, helper.memory));
    }

    /** The first memory type of the capture device that has these properties. */
    public static int memoryType(Pass pass, long device, int properties) {
        DeviceDescription description = pass.objects().description(device);
        List<VkMemoryType> types =
                description == null ? List.of() : description.memory().memoryTypes();
        return IntStream.range(0, types.size())
                .filter(i -> (types.get(i).propertyFlags() & properties) == properties)
                .findFirst()
                .orElseThrow(
                        () -> pass.blocked("needs helper memory, and the trace does not describe its device's memory"));
    }

    public static long align(long size) {
        return (size + ALIGNMENT - 1) & -ALIGNMENT;
    }

    /** The bytes from the start of a range to the end of the program's buffer. */
    public static long remaining(Pass pass, Range range) {
        return Math.max(
                0,
                pass.creation(range.buffer(), CreateBuffer.class).pCreateInfo().size() - range.offset());
    }

    public static long usage(VkBufferCreateInfo info) {
        VkBufferUsageFlags2CreateInfo wide = info.pNext().find(VkBufferUsageFlags2CreateInfo.class);
        return wide == null ? info.usage() : wide.usage();
    }

    /** Adds usage to a buffer that the call creates, if that has one of the given usages. Other calls stay as they are. */
    public static Call addUsage(Call call, int having, int added) {
        if (!(call instanceof CreateBuffer create)) return call;
        VkBufferCreateInfo info = create.pCreateInfo();
        VkBufferUsageFlags2CreateInfo wide = info.pNext().find(VkBufferUsageFlags2CreateInfo.class);
        if ((usage(info) & having) == 0) return call;
        return create.withPCreateInfo(
                wide == null
                        ? info.withUsage(info.usage() | added)
                        : info.withPNext(info.pNext().with(wide.withUsage(wide.usage() | added))));
    }
}
