package dev.vkreel.testing;

import static dev.vkreel.vulkan.Vk.*;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.Backend;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Floats;
import dev.vkreel.vulkan.value.Longs;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongFunction;

/** A device on which a test makes images, fills them and runs transfers. All images stay in the general layout. */
public class ImageLab implements AutoCloseable {
    public static final long DEVICE = 3;
    public static final long QUEUE = 4;
    public static final long POOL = 5;
    /** The command buffer that {@link #submit} records. */
    public static final long COMMANDS = 6;

    public static final int GENERAL = VK_IMAGE_LAYOUT_GENERAL;

    private static final long INSTANCE = 1;
    private static final long PHYSICAL_DEVICE = 2;

    private final Backend backend;
    private final Map<Long, VkImageCreateInfo> images = new HashMap<>();
    private final Map<Long, Long> memoryOf = new HashMap<>();
    private long nextId = 10;

    public ImageLab(Backend backend) {
        this.backend = backend;
    }

    /** Makes the device, with the features and extensions of {@code wanted}. */
    public ImageLab open(VkDeviceCreateInfo wanted) {
        run(new CreateInstance(
                VkInstanceCreateInfo.ZERO.withPApplicationInfo(
                        VkApplicationInfo.ZERO.withApiVersion(VK_API_VERSION_1_3)),
                INSTANCE,
                VK_SUCCESS));
        run(new EnumeratePhysicalDevices(INSTANCE, 1, Longs.of(PHYSICAL_DEVICE), VK_SUCCESS));
        run(new CreateDevice(
                PHYSICAL_DEVICE,
                wanted.withPQueueCreateInfos(List.of(VkDeviceQueueCreateInfo.ZERO.withPQueuePriorities(Floats.of(1)))),
                DEVICE,
                VK_SUCCESS));
        run(new GetDeviceQueue(DEVICE, 0, 0, QUEUE));
        run(new CreateCommandPool(
                DEVICE,
                VkCommandPoolCreateInfo.ZERO.withFlags(VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT),
                POOL,
                VK_SUCCESS));
        run(new AllocateCommandBuffers(
                DEVICE,
                VkCommandBufferAllocateInfo.ZERO.withCommandPool(POOL).withCommandBufferCount(1),
                Longs.of(COMMANDS),
                VK_SUCCESS));
        return this;
    }

    public Backend backend() {
        return backend;
    }

    public <C extends Call> C run(C call) {
        C done = backend.execute(call);
        assertThat(done.result()).as("%s", call.command()).isEqualTo(VK_SUCCESS);
        return done;
    }

    /** Runs a call that makes one object, and returns its id. */
    public long create(LongFunction<Call> call) {
        long id = nextId++;
        run(call.apply(id));
        return id;
    }

    public boolean supports(VkImageCreateInfo info) {
        var query = new GetPhysicalDeviceImageFormatProperties(
                PHYSICAL_DEVICE,
                info.format(),
                info.imageType(),
                info.tiling(),
                info.usage(),
                info.flags(),
                VkImageFormatProperties.ZERO,
                VK_SUCCESS);
        return features(info.format()).optimalTilingFeatures() != 0
                && backend.execute(query).result() == VK_SUCCESS;
    }

    public VkFormatProperties features(int format) {
        return backend.execute(new GetPhysicalDeviceFormatProperties(PHYSICAL_DEVICE, format, VkFormatProperties.ZERO))
                .pFormatProperties();
    }

    /** A mapped buffer for any use. */
    public long buffer(byte[] contents) {
        int usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT
                | VK_BUFFER_USAGE_TRANSFER_DST_BIT
                | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT
                | VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT
                | VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT;
        long buffer = create(id -> new CreateBuffer(
                DEVICE, VkBufferCreateInfo.ZERO.withSize(contents.length).withUsage(usage), id, VK_SUCCESS));
        long memory = allocate(
                buffer,
                run(new GetBufferMemoryRequirements(DEVICE, buffer, VkMemoryRequirements.ZERO))
                        .pMemoryRequirements());
        run(new BindBufferMemory(DEVICE, buffer, memory, 0, VK_SUCCESS));
        run(new MapMemory(DEVICE, memory, 0, contents.length, 0, VK_SUCCESS));
        write(buffer, contents);
        return buffer;
    }

    public long memoryOf(long resource) {
        return memoryOf.get(resource);
    }

    public void write(long buffer, byte[] contents) {
        backend.mapping(memoryOf(buffer)).copyFrom(MemorySegment.ofArray(contents));
    }

    public byte[] read(long buffer) {
        return backend.mapping(memoryOf(buffer)).toArray(JAVA_BYTE);
    }

    /** A 2D image of one level and layer, to sample and to copy to and from. */
    public static VkImageCreateInfo flat(int format, int width, int height) {
        return VkImageCreateInfo.ZERO
                .withImageType(VK_IMAGE_TYPE_2D)
                .withFormat(format)
                .withExtent(new VkExtent3D(width, height, 1))
                .withMipLevels(1)
                .withArrayLayers(1)
                .withSamples(VK_SAMPLE_COUNT_1_BIT)
                .withUsage(
                        VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT);
    }

    public long image(VkImageCreateInfo info) {
        long image = create(id -> new CreateImage(DEVICE, info, id, VK_SUCCESS));
        images.put(image, info);
        long memory = allocate(
                image,
                run(new GetImageMemoryRequirements(DEVICE, image, VkMemoryRequirements.ZERO))
                        .pMemoryRequirements());
        DirtyMemory.fill(backend, DEVICE, memory);
        run(new BindImageMemory(DEVICE, image, memory, 0, VK_SUCCESS));
        var barrier = VkImageMemoryBarrier.ZERO
                .withNewLayout(GENERAL)
                .withImage(image)
                .withSubresourceRange(whole(info));
        submit(new CmdPipelineBarrier(
                COMMANDS,
                VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                0,
                List.of(),
                List.of(),
                List.of(barrier)));
        return image;
    }

    /** An image whose every level and aspect is filled from {@link RandomTexels}. */
    public long image(VkImageCreateInfo info, long seed) {
        long image = image(info);
        Format format = Format.of(info.format());
        List<Cmd> copies = new ArrayList<>();
        for (VkBufferImageCopy region : regions(info)) {
            byte[] texels = RandomTexels.of(
                    format.aspect(region.imageSubresource().aspectMask()), size(info, region), seed + copies.size());
            copies.add(new CmdCopyBufferToImage(COMMANDS, buffer(texels), image, GENERAL, List.of(region)));
        }
        submit(copies.toArray(Cmd[]::new));
        return image;
    }

    /** The bytes of each level of each aspect, tightly packed. */
    public List<byte[]> download(long image) {
        VkImageCreateInfo info = images.get(image);
        List<byte[]> parts = new ArrayList<>();
        for (VkBufferImageCopy region : regions(info)) {
            long buffer = buffer(new byte[size(info, region)]);
            submit(new CmdCopyImageToBuffer(COMMANDS, image, GENERAL, buffer, List.of(region)));
            parts.add(read(buffer));
        }
        return parts;
    }

    /** Describes a view of all of an image; of depth and stencil, it has both aspects. */
    public VkImageViewCreateInfo viewOf(long image, int viewType) {
        VkImageCreateInfo info = images.get(image);
        return VkImageViewCreateInfo.ZERO
                .withImage(image)
                .withViewType(viewType)
                .withFormat(info.format())
                .withSubresourceRange(whole(info));
    }

    public long view(VkImageViewCreateInfo info) {
        return create(id -> new CreateImageView(DEVICE, info, id, VK_SUCCESS));
    }

    public long sampler(VkSamplerCreateInfo info) {
        return create(id -> new CreateSampler(DEVICE, info, id, VK_SUCCESS));
    }

    /** Runs the commands, with a full barrier after them, and waits. */
    public void submit(Cmd... commands) {
        run(new BeginCommandBuffer(COMMANDS, VkCommandBufferBeginInfo.ZERO, VK_SUCCESS));
        for (Cmd command : commands) run(command);
        run(barrier());
        run(new EndCommandBuffer(COMMANDS, VK_SUCCESS));
        submitAgain();
    }

    public void submitAgain() {
        run(new QueueSubmit(QUEUE, List.of(VkSubmitInfo.ZERO.withPCommandBuffers(Longs.of(COMMANDS))), 0, VK_SUCCESS));
        run(new QueueWaitIdle(QUEUE, VK_SUCCESS));
    }

    public static Cmd barrier() {
        var everything = VkMemoryBarrier.ZERO
                .withSrcAccessMask(VK_ACCESS_MEMORY_WRITE_BIT)
                .withDstAccessMask(VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT);
        return new CmdPipelineBarrier(
                COMMANDS,
                VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                0,
                List.of(everything),
                List.of(),
                List.of());
    }

    /** A tightly packed copy for each level of each aspect. */
    public static List<VkBufferImageCopy> regions(VkImageCreateInfo info) {
        Format format = Format.of(info.format());
        List<VkBufferImageCopy> regions = new ArrayList<>();
        for (int rest = format.aspects(); rest != 0; rest &= rest - 1) {
            int aspect = Integer.lowestOneBit(rest);
            Format.Plane plane = format.plane(aspect);
            for (int level = 0; level < info.mipLevels(); level++) {
                VkExtent3D full = info.extent();
                var extent = new VkExtent3D(
                        Math.max((full.width() / plane.widthDivisor()) >> level, 1),
                        Math.max((full.height() / plane.heightDivisor()) >> level, 1),
                        Math.max(full.depth() >> level, 1));
                regions.add(new VkBufferImageCopy(
                        0,
                        0,
                        0,
                        new VkImageSubresourceLayers(aspect, level, 0, info.arrayLayers()),
                        VkOffset3D.ZERO,
                        extent));
            }
        }
        return regions;
    }

    @Override
    public void close() {
        backend.close();
    }

    private static int size(VkImageCreateInfo info, VkBufferImageCopy region) {
        VkExtent3D extent = region.imageExtent();
        return (int) Format.of(info.format())
                .bufferLayout(
                        region.imageSubresource().aspectMask(),
                        0,
                        0,
                        extent.width(),
                        extent.height(),
                        extent.depth(),
                        info.arrayLayers())
                .size();
    }

    private static VkImageSubresourceRange whole(VkImageCreateInfo info) {
        Format format = Format.of(info.format());
        return new VkImageSubresourceRange(
                format.isColor() ? VK_IMAGE_ASPECT_COLOR_BIT : format.aspects(),
                0,
                info.mipLevels(),
                0,
                info.arrayLayers());
    }

    /** On all three devices, memory type 0 is coherent and takes everything. */
    private long allocate(long resource, VkMemoryRequirements needs) {
        long memory = create(id ->
                new AllocateMemory(DEVICE, VkMemoryAllocateInfo.ZERO.withAllocationSize(needs.size()), id, VK_SUCCESS));
        memoryOf.put(resource, memory);
        return memory;
    }
}
