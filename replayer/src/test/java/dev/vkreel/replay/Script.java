package dev.vkreel.replay;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.driver.Drivers;
import dev.vkreel.testing.Driver;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Trace;
import dev.vkreel.trace.TraceWriter;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.Backend;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Floats;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongFunction;
import java.util.stream.Stream;
import java.util.zip.CRC32C;

/** Writes a trace call by call, as if from a device with lavapipe's abilities, tiny alignments and a transfer queue. */
public final class Script {
    public static final long DEVICE = 3;
    public static final long QUEUE = 4;
    public static final long TRANSFER_QUEUE = 5;
    public static final int TRANSFERS = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT;
    public static final VkImageSubresourceLayers COLOUR =
            new VkImageSubresourceLayers(VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1);
    public static final VkImageSubresourceRange ALL_COLOUR =
            new VkImageSubresourceRange(VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1);

    private static final long FIRST_POOL = 6;

    private final List<Event> events = new ArrayList<>();
    private long nextId = 10;

    public Script(String... extensions) {
        this(VK_API_VERSION_1_2, Chain.EMPTY, extensions);
    }

    public Script(int version, Chain moreFeatures, String... extensions) {
        var application = VkApplicationInfo.ZERO.withApiVersion(version);
        add(
                new CreateInstance(
                        VkInstanceCreateInfo.ZERO
                                .withPApplicationInfo(application)
                                .withPpEnabledExtensionNames(List.of("VK_KHR_surface", "VK_KHR_wayland_surface")),
                        1,
                        VK_SUCCESS),
                new EnumeratePhysicalDevices(1, 1, Longs.of(2), VK_SUCCESS));
        add(new Event.DeviceSeen(2, captureDevice()));
        var queue = VkDeviceQueueCreateInfo.ZERO.withPQueuePriorities(Floats.of(1));
        var features = VkPhysicalDeviceVulkan12Features.ZERO
                .withTimelineSemaphore(true)
                .withImagelessFramebuffer(true)
                .withBufferDeviceAddress(true);
        add(new CreateDevice(
                2,
                VkDeviceCreateInfo.ZERO
                        .withPNext(moreFeatures.with(features))
                        .withPpEnabledExtensionNames(List.of(extensions))
                        .withPQueueCreateInfos(List.of(queue, queue.withQueueFamilyIndex(1))),
                DEVICE,
                VK_SUCCESS));
        for (int family = 0; family < 2; family++) {
            add(
                    new GetDeviceQueue(DEVICE, family, 0, QUEUE + family),
                    new CreateCommandPool(
                            DEVICE,
                            VkCommandPoolCreateInfo.ZERO.withQueueFamilyIndex(family),
                            FIRST_POOL + family,
                            VK_SUCCESS));
        }
    }

    private static DeviceDescription captureDevice() {
        try (Backend lavapipe = Drivers.open(Driver.LAVAPIPE.deviceName())) {
            DeviceDescription real = lavapipe.description();
            VkQueueFamilyProperties family = real.queueFamilies().getFirst();
            return new DeviceDescription(
                    real.properties()
                            .withProperties(real.properties().properties().withDeviceName("scripted")),
                    real.features(),
                    real.memory(),
                    List.of(family, family.withQueueFlags(VK_QUEUE_TRANSFER_BIT)),
                    real.extensions(),
                    real.formats());
        }
    }

    public static Bytes ints(int... values) {
        ByteBuffer bytes = ByteBuffer.allocate(4 * values.length).order(ByteOrder.LITTLE_ENDIAN);
        bytes.asIntBuffer().put(values);
        return Bytes.wrap(bytes.array());
    }

    public long id() {
        return nextId++;
    }

    public void add(Call... calls) {
        Stream.of(calls).map(Event.Called::of).forEach(events::add);
    }

    public void add(Event event) {
        events.add(event);
    }

    public long create(LongFunction<Call> creation) {
        long id = id();
        add(creation.apply(id));
        return id;
    }

    public long memory(long size) {
        Chain addressed = Chain.of(new VkMemoryAllocateFlagsInfo(VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT, 0));
        return create(id -> new AllocateMemory(DEVICE, new VkMemoryAllocateInfo(addressed, size, 0), id, VK_SUCCESS));
    }

    public long buffer(long memory, long offset, long size, int usage) {
        long buffer = create(id ->
                new CreateBuffer(DEVICE, VkBufferCreateInfo.ZERO.withSize(size).withUsage(usage), id, VK_SUCCESS));
        add(new BindBufferMemory(DEVICE, buffer, memory, offset, VK_SUCCESS));
        return buffer;
    }

    public long buffer(long size) {
        return buffer(memory(size), 0, size, TRANSFERS);
    }

    public static VkImageCreateInfo imageInfo(int width, int height) {
        return VkImageCreateInfo.ZERO
                .withImageType(VK_IMAGE_TYPE_2D)
                .withFormat(VK_FORMAT_R8G8B8A8_UNORM)
                .withExtent(new VkExtent3D(width, height, 1))
                .withMipLevels(1)
                .withArrayLayers(1)
                .withSamples(1)
                .withUsage(VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT);
    }

    /** The capture device packs an optimal image tightly, and gives a linear one this pitch. */
    public long image(VkImageCreateInfo info, long pitch, long memory, long offset) {
        long image = create(id -> new CreateImage(DEVICE, info, id, VK_SUCCESS));
        long size = pitch * info.extent().height();
        var rows = new Event.ResourceLayout.Subresource(
                new VkImageSubresource(VK_IMAGE_ASPECT_COLOR_BIT, 0, 0), new VkSubresourceLayout(0, size, pitch, 0, 0));
        add(new Event.ResourceLayout(
                image,
                new VkMemoryRequirements(size, 4, 1),
                info.tiling() == VK_IMAGE_TILING_LINEAR ? List.of(rows) : List.of()));
        add(new BindImageMemory(DEVICE, image, memory, offset, VK_SUCCESS));
        return image;
    }

    public long semaphore(int type) {
        return create(id -> new CreateSemaphore(
                DEVICE,
                VkSemaphoreCreateInfo.ZERO.withPNext(Chain.of(new VkSemaphoreTypeCreateInfo(type, 0))),
                id,
                VK_SUCCESS));
    }

    public long computePipeline(byte[] code, long layout, VkSpecializationInfo constants) {
        long module = create(id -> new CreateShaderModule(
                DEVICE, VkShaderModuleCreateInfo.ZERO.withPCode(Bytes.wrap(code)), id, VK_SUCCESS));
        var stage = new VkPipelineShaderStageCreateInfo(
                Chain.EMPTY, 0, VK_SHADER_STAGE_COMPUTE_BIT, module, "main", constants);
        return create(id -> new CreateComputePipelines(
                DEVICE,
                0,
                List.of(VkComputePipelineCreateInfo.ZERO.withStage(stage).withLayout(layout)),
                Longs.of(id),
                VK_SUCCESS));
    }

    public static Cmd copy(long source, long destination, long size) {
        return new CmdCopyBuffer(0, source, destination, List.of(new VkBufferCopy(0, 0, size)));
    }

    public static Cmd clear(long image, int red, int green, int blue) {
        var colour = new VkClearColorValue(Ints.of(
                Float.floatToIntBits(red),
                Float.floatToIntBits(green),
                Float.floatToIntBits(blue),
                Float.floatToIntBits(1)));
        return new CmdClearColorImage(0, image, VK_IMAGE_LAYOUT_GENERAL, colour, List.of(ALL_COLOUR));
    }

    public static Cmd download(long image, long buffer, int width, int height) {
        return new CmdCopyImageToBuffer(
                0,
                image,
                VK_IMAGE_LAYOUT_GENERAL,
                buffer,
                List.of(new VkBufferImageCopy(0, 0, 0, COLOUR, VkOffset3D.ZERO, new VkExtent3D(width, height, 1))));
    }

    public static Cmd transition(long image, int from, int to) {
        return transition(image, from, to, VK_QUEUE_FAMILY_IGNORED, VK_QUEUE_FAMILY_IGNORED);
    }

    public static Cmd transition(long image, int from, int to, int fromFamily, int toFamily) {
        var barrier = new VkImageMemoryBarrier(
                Chain.EMPTY,
                VK_ACCESS_MEMORY_WRITE_BIT,
                VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
                from,
                to,
                fromFamily,
                toFamily,
                image,
                ALL_COLOUR);
        return new CmdPipelineBarrier(
                0,
                VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                0,
                List.of(),
                List.of(),
                List.of(barrier));
    }

    /** A batch for a queue with these commands, each followed by a full barrier unless it begins a render pass or is in a rendering. */
    public VkSubmitInfo record(long queue, Cmd... commands) {
        var info = VkCommandBufferAllocateInfo.ZERO
                .withCommandPool(FIRST_POOL + queue - QUEUE)
                .withCommandBufferCount(1);
        long buffer = create(id -> new AllocateCommandBuffers(DEVICE, info, Longs.of(id), VK_SUCCESS));
        var all = new VkMemoryBarrier(
                Chain.EMPTY, VK_ACCESS_MEMORY_WRITE_BIT, VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT);
        add(new BeginCommandBuffer(buffer, VkCommandBufferBeginInfo.ZERO, VK_SUCCESS));
        boolean rendering = false;
        for (Cmd command : commands) {
            add(command.withCommandBuffer(buffer));
            rendering = command instanceof CmdBeginRendering || (rendering && !(command instanceof CmdEndRendering));
            if (rendering || command instanceof CmdBeginRenderPass) continue;
            add(new CmdPipelineBarrier(
                    buffer,
                    VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                    VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                    0,
                    List.of(all),
                    List.of(),
                    List.of()));
        }
        add(new EndCommandBuffer(buffer, VK_SUCCESS));
        return VkSubmitInfo.ZERO.withPCommandBuffers(Longs.of(buffer));
    }

    public void submit(long queue, VkSubmitInfo... batches) {
        add(new QueueSubmit(queue, List.of(batches), VK_NULL_HANDLE, VK_SUCCESS));
    }

    /** Submits the commands and waits for them. */
    public void run(Cmd... commands) {
        submit(QUEUE, record(QUEUE, commands));
        add(new QueueWaitIdle(QUEUE, VK_SUCCESS));
    }

    public void write(long memory, long offset, Bytes data) {
        add(new Event.MemoryWrite(memory, offset, data));
    }

    /** The program read these bytes at the start of a buffer. */
    public void expect(long buffer, Bytes data) {
        expect(buffer, data, 1, data.size());
    }

    public void expect(long resource, Bytes packed, int rows, long pitch) {
        CRC32C checksum = new CRC32C();
        checksum.update(packed.toArray());
        add(new Event.Readback(resource, 0, packed.size() / rows, pitch, rows, (int) checksum.getValue()));
    }

    public Trace trace() {
        return Trace.of(events);
    }

    public Path save(Path file) {
        try (TraceWriter writer = TraceWriter.create(file, "script")) {
            events.forEach(writer::write);
            writer.finish();
        }
        return file;
    }
}
