package dev.vkreel.replay.history;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.trace.Event;
import dev.vkreel.trace.Event.Called;
import dev.vkreel.trace.objects.ObjectTracker;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.call.Call;
import dev.vkreel.vulkan.call.Cmd;
import dev.vkreel.vulkan.call.CreateBuffer;
import dev.vkreel.vulkan.call.QueueSubmit;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.struct.Chain;
import dev.vkreel.vulkan.struct.VkImageCreateInfo;
import dev.vkreel.vulkan.struct.VkSubmitInfo;
import dev.vkreel.vulkan.value.Longs;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;

/** Writes the calls for work of vkreel's own on a device: a command buffer, and a buffer that the host can reach. */
public final class Workbench {
    private static final int HOST_COHERENT = VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;

    private final long device;
    private final DeviceDescription description;
    private final long queue;
    private final long pool;
    private final long commands;
    private final LongSupplier ids;
    private final Consumer<Event> out;
    private final List<Call> cleanup = new ArrayList<>();
    private Staging staging = new Staging(0, 0, 0);

    /** A buffer and all of its memory. */
    public record Staging(long buffer, long memory, long size) {}

    /** Works on the given queue, which must exist in the stream by now. */
    public Workbench(TrackedObject queue, ObjectTracker objects, LongSupplier ids, Consumer<Event> out) {
        this.queue = queue.id();
        this.ids = ids;
        this.out = out;
        device = Objects.requireNonNull(queue.parent()).id();
        description = description(objects, device);
        pool = ids.getAsLong();
        commands = ids.getAsLong();
        call(new CreateCommandPool(
                device,
                new VkCommandPoolCreateInfo(
                        Chain.EMPTY, VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT, family(queue)),
                pool,
                VK_SUCCESS));
        call(new AllocateCommandBuffers(
                device,
                new VkCommandBufferAllocateInfo(Chain.EMPTY, pool, VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1),
                Longs.of(commands),
                VK_SUCCESS));
        cleanup.add(new DestroyCommandPool(device, pool));
    }

    /** The most capable of the queues that the program has asked a device for. */
    public static Optional<TrackedObject> bestQueue(ObjectTracker objects, long device) {
        List<VkQueueFamilyProperties> families = description(objects, device).queueFamilies();
        return objects.all().stream()
                .filter(object -> object.type() == VK_OBJECT_TYPE_QUEUE
                        && object.createdBy().dispatchedOn() == device)
                .min(Comparator.comparingInt(queue ->
                        Integer.lowestOneBit(families.get(family(queue)).queueFlags())));
    }

    /** Whether an allocation, or the one that a resource is bound to, can be mapped. */
    public static boolean isHostVisible(TrackedObject resource, ObjectTracker objects) {
        TrackedObject.Binding binding = resource.binding();
        return (binding == null ? resource : binding.memory()).createdBy() instanceof AllocateMemory allocate
                && (description(objects, resource.id())
                                        .memory()
                                        .memoryTypes()
                                        .get(allocate.pAllocateInfo().memoryTypeIndex())
                                        .propertyFlags()
                                & VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT)
                        != 0;
    }

    private static DeviceDescription description(ObjectTracker objects, long id) {
        DeviceDescription description = objects.description(id);
        if (description == null) throw new InvalidCall("the trace does not describe the device of object " + id);
        return description;
    }

    private static int family(TrackedObject queue) {
        return queue.createdBy() instanceof GetDeviceQueue2 second
                ? second.pQueueInfo().queueFamilyIndex()
                : ((GetDeviceQueue) queue.createdBy()).queueFamilyIndex();
    }

    public long device() {
        return device;
    }

    public long queue() {
        return queue;
    }

    public long newId() {
        return ids.getAsLong();
    }

    public void event(Event event) {
        out.accept(event);
    }

    public void call(Call call) {
        out.accept(Called.of(call));
    }

    /** Records, submits and waits, with a full barrier at each end. */
    public void run(List<? extends Cmd> work) {
        CmdPipelineBarrier full = CmdPipelineBarrier.ZERO
                .withCommandBuffer(commands)
                .withSrcStageMask(VK_PIPELINE_STAGE_ALL_COMMANDS_BIT)
                .withDstStageMask(VK_PIPELINE_STAGE_ALL_COMMANDS_BIT | VK_PIPELINE_STAGE_HOST_BIT)
                .withPMemoryBarriers(List.of(new VkMemoryBarrier(
                        Chain.EMPTY,
                        VK_ACCESS_MEMORY_WRITE_BIT,
                        VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT)));
        call(BeginCommandBuffer.ZERO.withCommandBuffer(commands));
        call(full);
        work.forEach(cmd -> call(cmd.withCommandBuffer(commands)));
        call(full);
        call(new EndCommandBuffer(commands, VK_SUCCESS));
        call(new QueueSubmit(
                queue, List.of(VkSubmitInfo.ZERO.withPCommandBuffers(Longs.of(commands))), VK_NULL_HANDLE, VK_SUCCESS));
        call(new QueueWaitIdle(queue, VK_SUCCESS));
    }

    /** A barrier that moves the given levels and layers from one layout to another. */
    public static CmdPipelineBarrier transition(
            long image, List<ImageLayouts.Placed> parts, IntUnaryOperator from, IntUnaryOperator to) {
        return CmdPipelineBarrier.ZERO
                .withSrcStageMask(VK_PIPELINE_STAGE_ALL_COMMANDS_BIT)
                .withDstStageMask(VK_PIPELINE_STAGE_ALL_COMMANDS_BIT)
                .withPImageMemoryBarriers(parts.stream()
                        .map(part -> new VkImageMemoryBarrier(
                                Chain.EMPTY,
                                VK_ACCESS_MEMORY_WRITE_BIT,
                                VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
                                from.applyAsInt(part.layout()),
                                to.applyAsInt(part.layout()),
                                VK_QUEUE_FAMILY_IGNORED,
                                VK_QUEUE_FAMILY_IGNORED,
                                image,
                                new VkImageSubresourceRange(
                                        part.which().aspectMask(),
                                        part.which().mipLevel(),
                                        1,
                                        part.which().arrayLayer(),
                                        1)))
                        .toList());
    }

    /** A mapped buffer of at least this size. It serves until a larger one is asked for. */
    public Staging staging(long size) {
        if (staging.size() < size) {
            freeStaging();
            staging = new Staging(newId(), newId(), Long.highestOneBit(Math.max(size, 1 << 16) - 1) << 1);
            int type = memoryType(HOST_COHERENT);
            call(new CreateBuffer(
                    device,
                    VkBufferCreateInfo.ZERO
                            .withSize(staging.size())
                            .withUsage(VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT),
                    staging.buffer(),
                    VK_SUCCESS));
            allocate(staging.buffer(), staging.memory(), staging.size(), type);
            call(new BindBufferMemory(device, staging.buffer(), staging.memory(), 0, VK_SUCCESS));
            call(new MapMemory(device, staging.memory(), 0, VK_WHOLE_SIZE, 0, VK_SUCCESS));
        }
        return staging;
    }

    /** A buffer over part of the program's memory, which goes at {@link #finish()}. */
    public long bufferOver(TrackedObject memory, long offset, long size) {
        long buffer = newId();
        int type = ((AllocateMemory) memory.createdBy()).pAllocateInfo().memoryTypeIndex();
        call(new CreateBuffer(
                device,
                VkBufferCreateInfo.ZERO.withSize(size).withUsage(VK_BUFFER_USAGE_TRANSFER_SRC_BIT),
                buffer,
                VK_SUCCESS));
        event(new Event.ResourceLayout(buffer, new VkMemoryRequirements(size, 1, 1 << type), List.of()));
        call(new BindBufferMemory(device, buffer, memory.id(), offset, VK_SUCCESS));
        cleanup.add(new DestroyBuffer(device, buffer));
        return buffer;
    }

    /** An image in memory of its own, which goes at {@link #finish()}. The size is only what the trace claims for it. */
    public long image(VkImageCreateInfo info, long size) {
        long image = newId();
        long memory = newId();
        call(new CreateImage(device, info, image, VK_SUCCESS));
        allocate(image, memory, size, memoryType(VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT));
        call(new BindImageMemory(device, image, memory, 0, VK_SUCCESS));
        cleanup.addAll(List.of(new DestroyImage(device, image), new FreeMemory(device, memory)));
        return image;
    }

    /** Destroys all that it made. */
    public void finish() {
        freeStaging();
        cleanup.forEach(this::call);
    }

    private void allocate(long resource, long memory, long size, int type) {
        event(new Event.ResourceLayout(resource, new VkMemoryRequirements(size, 1, 1 << type), List.of()));
        call(new AllocateMemory(device, new VkMemoryAllocateInfo(Chain.EMPTY, size, type), memory, VK_SUCCESS));
    }

    private int memoryType(int flags) {
        List<VkMemoryType> types = description.memory().memoryTypes();
        return IntStream.range(0, types.size())
                .filter(i -> (types.get(i).propertyFlags() & flags) == flags)
                .findFirst()
                .orElseThrow(() -> new InvalidCall("the trace's device lacks a kind of memory that Vulkan requires"));
    }

    private void freeStaging() {
        if (staging.buffer() != VK_NULL_HANDLE) {
            call(new DestroyBuffer(device, staging.buffer()));
            call(new FreeMemory(device, staging.memory()));
        }
    }
}
