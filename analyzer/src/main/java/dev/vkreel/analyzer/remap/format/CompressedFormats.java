package dev.vkreel.analyzer.remap.format;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.memory.Range;
import dev.vkreel.analyzer.remap.memory.Scratch;
import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pass.Lists;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.trace.Event;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.format.BlockDecoder;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Ints;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Stores compressed images decoded. Each copy into one reads from a helper buffer instead, which is filled when the
 * copy is submitted, with the blocks that the {@link Mirror} knows by then. Copies out of one get their blocks the same way.
 */
public final class CompressedFormats extends Pass {
    private static final int KEPT_USAGE = VK_IMAGE_USAGE_SAMPLED_BIT
            | VK_IMAGE_USAGE_TRANSFER_SRC_BIT
            | VK_IMAGE_USAGE_TRANSFER_DST_BIT
            | VK_IMAGE_USAGE_HOST_TRANSFER_BIT;

    private final Scratch scratch = new Scratch(this);
    private final Schedule schedule = new Schedule(this);
    private final ImageMemory memory = new ImageMemory(this);
    private @Nullable Mirror mirror;

    public CompressedFormats(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return Stream.concat(
                        Stream.of("textureCompressionBC", "textureCompressionETC2", "textureCompressionASTC_LDR"),
                        Format.all().stream().filter(BlockDecoder::supports).map(Format::toString))
                .toList();
    }

    @Override
    protected void rewriteEvent(Event event) {
        if (event instanceof Event.MemoryWrite write) mirror().hostWrite(write);
        emit(memory.follow(event));
    }

    @Override
    protected void rewrite(Call call) {
        Call plain = call instanceof Cmd cmd ? Copy.plain(cmd) : call;
        schedule.follow(plain);
        Decoding decoding = concerns(plain);
        if (decoding == null)
            emit(memory.follow(
                    call instanceof CreateSampler create
                            ? create.withPCreateInfo(sampler(create.pCreateInfo()))
                            : call));
        else replace(plain, decoding);
        mirror().follow(plain);
    }

    /** The decoding of an image that a call makes, views or copies; null for any other call. */
    private @Nullable Decoding concerns(Call call) {
        return switch (call) {
            case CreateImage create -> decoding(create.pCreateInfo());
            case GetDeviceImageMemoryRequirements get -> decoding(get.pInfo().pCreateInfo());
            case CreateImageView create -> decoding(create.pCreateInfo().image());
            case CmdCopyBufferToImage copy -> decoding(copy.dstImage());
            case CmdCopyImageToBuffer copy -> decoding(copy.srcImage());
            case CmdCopyImage copy -> either(copy.srcImage(), copy.dstImage());
            case CopyMemoryToImage copy ->
                decoding(copy.pCopyMemoryToImageInfo().dstImage());
            case CopyImageToMemory copy ->
                decoding(copy.pCopyImageToMemoryInfo().srcImage());
            case CopyImageToImage copy ->
                either(
                        copy.pCopyImageToImageInfo().srcImage(),
                        copy.pCopyImageToImageInfo().dstImage());
            default -> null;
        };
    }

    private void replace(Call call, Decoding decoding) {
        switch (call) {
            case CreateImage create ->
                memory.create(create, decoded(create.pCreateInfo(), decoding), decoding.feature());
            case GetDeviceImageMemoryRequirements get ->
                emit(get.withPInfo(
                        get.pInfo().withPCreateInfo(decoded(get.pInfo().pCreateInfo(), decoding))));
            case CreateImageView create -> emit(create.withPCreateInfo(view(create.pCreateInfo(), decoding)));
            case CmdCopyBufferToImage copy -> copy.pRegions().forEach(region -> upload(copy, region, decoding));
            case CmdCopyImageToBuffer copy -> copy.pRegions().forEach(region -> download(copy, region, decoding));
            case CmdCopyImage copy -> copy.pRegions().forEach(region -> copy(copy, region, decoding));
            case CopyMemoryToImage copy ->
                emit(copy.withPCopyMemoryToImageInfo(hostUpload(copy.pCopyMemoryToImageInfo(), decoding)));
            case CopyImageToImage copy -> {
                VkCopyImageToImageInfo info = copy.pCopyImageToImageInfo();
                if (!Decoding.alike(decoding(info.srcImage()), decoding(info.dstImage())))
                    throw blocked(decoding.feature(), "copies compressed blocks to another format on the host");
                emit(copy);
            }
            // Only the program sees what it copies to its own memory, and what it does with that is in the trace.
            default -> {}
        }
        exact(decoding.feature(), "blocks are decoded when they are uploaded");
        if (!decoding.loss().isEmpty()) approximate(decoding.feature(), decoding.loss());
    }

    private VkSamplerCreateInfo sampler(VkSamplerCreateInfo info) {
        return info.withPNext(info.pNext()
                .map(
                        VkSamplerCustomBorderColorCreateInfoEXT.class,
                        border -> border.withFormat(stored(border.format(), 0))));
    }

    @Override
    protected void finish() {
        schedule.waiting().forEach(step -> {
            if (step instanceof Feed feed)
                throw feed.blocked(
                        "waits for a semaphore or event that nothing in the trace signals, so its blocks are not known");
        });
    }

    private VkImageCreateInfo decoded(VkImageCreateInfo info, Decoding decoding) {
        Chain chain = info.pNext()
                .map(
                        VkImageFormatListCreateInfo.class,
                        list -> list.withPViewFormats(Ints.wrap(list.pViewFormats().stream()
                                .filter(format -> Decoding.alike(decoding, Decoding.of(format, info.flags(), target())))
                                .map(format -> stored(format, info.flags()))
                                .distinct()
                                .toArray())));
        return info.withPNext(chain)
                .withFormat(decoding.stored().value())
                .withFlags(info.flags() & ~VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT)
                .withUsage((info.usage() & KEPT_USAGE) | VK_IMAGE_USAGE_TRANSFER_DST_BIT);
    }

    private VkImageViewCreateInfo view(VkImageViewCreateInfo info, Decoding ofImage) {
        Decoding decoding = Decoding.of(
                info.format(),
                creation(info.image(), CreateImage.class).pCreateInfo().flags(),
                target());
        if (decoding == null || !Decoding.alike(decoding, ofImage)) {
            throw blocked(
                    ofImage.feature(),
                    "views the blocks of a " + ofImage.blocks() + " image as " + Format.of(info.format())
                            + ", which needs the blocks themselves");
        }
        VkImageViewCreateInfo changed = info.withFormat(decoding.stored().value())
                .withPNext(info.pNext().without(VkImageViewASTCDecodeModeEXT.class));
        if (decoding.blocks().hasAlpha()
                || !decoding.stored().hasAlpha()
                || !sources().borderAlpha()) return changed;
        // A border has no alpha where the format has none, and the stored format has one.
        VkComponentMapping swizzle = info.components();
        IntUnaryOperator opaque = source -> source == VK_COMPONENT_SWIZZLE_A ? VK_COMPONENT_SWIZZLE_ONE : source;
        return changed.withComponents(new VkComponentMapping(
                opaque.applyAsInt(swizzle.r()),
                opaque.applyAsInt(swizzle.g()),
                opaque.applyAsInt(swizzle.b()),
                opaque.applyAsInt(
                        swizzle.a() == VK_COMPONENT_SWIZZLE_IDENTITY ? VK_COMPONENT_SWIZZLE_A : swizzle.a())));
    }

    private void upload(CmdCopyBufferToImage copy, VkBufferImageCopy region, Decoding decoding) {
        Box box = Box.of(this, copy.dstImage(), region);
        fill(
                copy.commandBuffer(),
                mirror().inBuffer(copy.srcBuffer(), region, box),
                box,
                copy.dstImageLayout(),
                decoding);
    }

    private void download(CmdCopyImageToBuffer copy, VkBufferImageCopy region, Decoding decoding) {
        Box box = Box.of(this, copy.srcImage(), region);
        Range blocks = feed(
                copy.commandBuffer(),
                mirror().inImage(box),
                box.packed(box.format()).size(),
                decoding,
                Bytes::wrap);
        emit(new CmdCopyBuffer(
                copy.commandBuffer(),
                blocks.buffer(),
                copy.dstBuffer(),
                Box.scatter(
                        blocks.offset(),
                        mirror().inBuffer(copy.dstBuffer(), region, box).layout(),
                        region.bufferOffset())));
    }

    private void copy(CmdCopyImage copy, VkImageCopy region, Decoding either) {
        Box from = Box.of(this, copy.srcImage(), region.srcSubresource(), region.srcOffset(), region.extent());
        Box to = from.copiedTo(this, copy.dstImage(), region.dstSubresource(), region.dstOffset());
        if (!Decoding.alike(decoding(copy.srcImage()), decoding(copy.dstImage()))) {
            fill(copy.commandBuffer(), mirror().inImage(from), to, copy.dstImageLayout(), either);
            return;
        }
        // A block at the edge of a level holds texels that the level does not show, and a decoded image does not keep.
        if (to.extent().width() > from.extent().width()
                || to.extent().height() > from.extent().height()) {
            approximate(either.feature(), "texels that lay past the edge of a copied level are not copied");
        }
        emit(copy.withPRegions(List.of(region.withExtent(new VkExtent3D(
                Math.min(from.extent().width(), to.extent().width()),
                Math.min(from.extent().height(), to.extent().height()),
                region.extent().depth())))));
    }

    /** Fills a box from known blocks, decoding them if its image is stored decoded. */
    private void fill(long commands, Mirror.Rows blocks, Box box, int layout, Decoding about) {
        Decoding decoding = decoding(box.image());
        Range texels = feed(
                commands,
                blocks,
                box.packed(decoding == null ? box.format() : decoding.stored()).size(),
                about,
                bytes -> decoding == null
                        ? Bytes.wrap(bytes)
                        : decoding.decode(MemorySegment.ofArray(bytes), box.packed(box.format()), box.extent()));
        emit(new CmdCopyBufferToImage(commands, texels.buffer(), box.image(), layout, box.at(texels)));
    }

    private Range feed(long commands, Mirror.Rows source, long size, Decoding about, Function<byte[], Bytes> convert) {
        Range room = scratch.room(commands, size);
        schedule.add(
                commands,
                new Feed(
                        schedule,
                        source,
                        blocks -> scratch.write(room, convert.apply(blocks)),
                        about.feature(),
                        current().label()));
        return room;
    }

    private VkCopyMemoryToImageInfo hostUpload(VkCopyMemoryToImageInfo info, Decoding decoding) {
        if (info.flags() != 0)
            throw blocked(decoding.feature(), "copies a compressed image in the capture device's own layout");
        return info.withPRegions(Lists.map(info.pRegions(), region -> {
            Box box = Box.of(
                    this, info.dstImage(), region.imageSubresource(), region.imageOffset(), region.imageExtent());
            Bytes texels = decoding.decode(
                    region.pHostPointer().segment(),
                    box.spread(box.format(), region.memoryRowLength(), region.memoryImageHeight()),
                    box.extent());
            return new VkMemoryToImageCopy(Chain.EMPTY, texels, 0, 0, box.layers(), box.offset(), box.extent());
        }));
    }

    private int stored(int format, int imageFlags) {
        Decoding decoding = Decoding.of(format, imageFlags, target());
        return decoding == null ? format : decoding.stored().value();
    }

    private @Nullable Decoding either(long image, long other) {
        return decoding(decoding(image) != null ? image : other);
    }

    private @Nullable Decoding decoding(long image) {
        return object(image).createdBy() instanceof CreateImage create ? decoding(create.pCreateInfo()) : null;
    }

    private @Nullable Decoding decoding(VkImageCreateInfo info) {
        return Decoding.of(info.format(), info.flags(), target());
    }

    private Sources sources() {
        return survey(Sources.class, trace -> Sources.of(trace, this::decoding));
    }

    private Mirror mirror() {
        if (mirror == null) mirror = new Mirror(this, schedule, sources().watched());
        return mirror;
    }
}
