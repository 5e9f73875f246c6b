package dev.vkreel.analyzer.remap.format;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.memory.Range;
import dev.vkreel.analyzer.remap.memory.Scratch;
import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pass.Lists;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.analyzer.remap.pipeline.Interludes;
import dev.vkreel.analyzer.remap.pipeline.Kernel;
import dev.vkreel.analyzer.remap.pipeline.Kernels;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.format.TexelCodec;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Ints;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Swaps a depth format for the next wider one that the target has; failing that, for the next narrower one. Where a buffer
 * copy shows the depth's bits, the GPU converts them, so the program's buffers hold what they held.
 */
public final class DepthFormats extends Pass {
    /** From narrow to wide, without stencil and with. */
    private static final List<List<Integer>> LADDERS = List.of(
            List.of(VK_FORMAT_D16_UNORM, VK_FORMAT_X8_D24_UNORM_PACK32, VK_FORMAT_D32_SFLOAT),
            List.of(VK_FORMAT_D16_UNORM_S8_UINT, VK_FORMAT_D24_UNORM_S8_UINT, VK_FORMAT_D32_SFLOAT_S8_UINT));

    private final Scratch scratch = new Scratch(this);
    private final Interludes interludes = new Interludes(this, super::emit);
    private final Kernels kernels = new Kernels(this, scratch);
    private final ImageMemory memory = new ImageMemory(this);

    /** The depth formats of which the trace makes sampled images. */
    private record Sampled(Set<Integer> formats) {}

    public DepthFormats(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return LADDERS.stream()
                .flatMap(List::stream)
                .map(format -> Format.of(format).toString())
                .toList();
    }

    @Override
    public void emit(Event event) {
        interludes.accept(event);
    }

    @Override
    protected void finish() {
        interludes.finish();
    }

    @Override
    protected void rewriteEvent(Event event) {
        emit(memory.follow(event));
    }

    @Override
    protected void rewrite(Call call) {
        switch (call instanceof Cmd cmd ? Copy.plain(cmd) : call) {
            case CreateImage create
            when isSwapped(create.pCreateInfo().format()) ->
                memory.create(
                        create,
                        image(create.pCreateInfo()),
                        Format.of(create.pCreateInfo().format()).toString());
            case CmdCopyBufferToImage copy
            when isSwappedImage(copy.dstImage()) ->
                copy.pRegions().forEach(region -> upload(copy.withPRegions(List.of(region)), region));
            case CmdCopyImageToBuffer copy
            when isSwappedImage(copy.srcImage()) ->
                copy.pRegions().forEach(region -> download(copy.withPRegions(List.of(region)), region));
            case CmdCopyImage copy -> {
                checkSameFormats(copy.srcImage(), copy.dstImage());
                emit(call);
            }
            case CopyMemoryToImage copy
            when isSwappedImage(copy.pCopyMemoryToImageInfo().dstImage()) ->
                emit(copy.withPCopyMemoryToImageInfo(hostUpload(copy.pCopyMemoryToImageInfo())));
            // Only the program sees these bytes, and what it does with them is in the trace.
            case CopyImageToMemory copy
            when isSwappedImage(copy.pCopyImageToMemoryInfo().srcImage()) ->
                swap(formatOf(copy.pCopyImageToMemoryInfo().srcImage()));
            default -> emit(memory.follow(formats(call)));
        }
    }

    /** Changes every other place where a call names a format. */
    private Call formats(Call call) {
        return switch (call) {
            case CreateImageView create ->
                create.withPCreateInfo(create.pCreateInfo()
                        .withFormat(swap(create.pCreateInfo().format())));
            case GetDeviceImageMemoryRequirements get ->
                get.withPInfo(get.pInfo().withPCreateInfo(image(get.pInfo().pCreateInfo())));
            case CreateRenderPass create ->
                create.withPCreateInfo(create.pCreateInfo()
                        .withPAttachments(Lists.map(
                                create.pCreateInfo().pAttachments(), each -> each.withFormat(swap(each.format())))));
            case CreateRenderPass2 create ->
                create.withPCreateInfo(create.pCreateInfo()
                        .withPAttachments(Lists.map(
                                create.pCreateInfo().pAttachments(), each -> each.withFormat(swap(each.format())))));
            case CreateFramebuffer create ->
                create.withPCreateInfo(create.pCreateInfo()
                        .withPNext(chain(create.pCreateInfo().pNext())));
            case CreateSampler create ->
                create.withPCreateInfo(create.pCreateInfo()
                        .withPNext(chain(create.pCreateInfo().pNext())));
            case CreateGraphicsPipelines create ->
                create.withPCreateInfos(Lists.map(create.pCreateInfos(), info -> info.withPNext(chain(info.pNext()))));
            case BeginCommandBuffer begin -> {
                VkCommandBufferInheritanceInfo inherited = begin.pBeginInfo().pInheritanceInfo();
                yield inherited == null
                        ? begin
                        : begin.withPBeginInfo(
                                begin.pBeginInfo().withPInheritanceInfo(inherited.withPNext(chain(inherited.pNext()))));
            }
            case GetRenderingAreaGranularity get ->
                get.withPRenderingAreaInfo(get.pRenderingAreaInfo()
                        .withDepthAttachmentFormat(swap(get.pRenderingAreaInfo().depthAttachmentFormat()))
                        .withStencilAttachmentFormat(
                                swap(get.pRenderingAreaInfo().stencilAttachmentFormat())));
            default -> call;
        };
    }

    private VkImageCreateInfo image(VkImageCreateInfo info) {
        return info.withFormat(swap(info.format())).withPNext(chain(info.pNext()));
    }

    private Chain chain(Chain chain) {
        return chain.map(Chained.class, struct -> switch (struct) {
            case VkImageFormatListCreateInfo list -> list.withPViewFormats(swap(list.pViewFormats()));
            case VkFramebufferAttachmentsCreateInfo images ->
                images.withPAttachmentImageInfos(Lists.map(
                        images.pAttachmentImageInfos(), image -> image.withPViewFormats(swap(image.pViewFormats()))));
            case VkSamplerCustomBorderColorCreateInfoEXT border -> border.withFormat(swap(border.format()));
            case VkPipelineRenderingCreateInfo rendering ->
                rendering
                        .withDepthAttachmentFormat(swap(rendering.depthAttachmentFormat()))
                        .withStencilAttachmentFormat(swap(rendering.stencilAttachmentFormat()));
            case VkCommandBufferInheritanceRenderingInfo rendering ->
                rendering
                        .withDepthAttachmentFormat(swap(rendering.depthAttachmentFormat()))
                        .withStencilAttachmentFormat(swap(rendering.stencilAttachmentFormat()));
            default -> struct;
        });
    }

    private void upload(CmdCopyBufferToImage copy, VkBufferImageCopy region) {
        if (region.imageSubresource().aspectMask() != VK_IMAGE_ASPECT_DEPTH_BIT) {
            emit(copy);
            return;
        }
        long commands = copy.commandBuffer();
        Box box = Box.of(this, copy.dstImage(), region);
        Format stored = Format.of(swap(box.info().format()));
        Range source = new Range(copy.srcBuffer(), region.bufferOffset());
        long sourceBytes = box.spread(box.format(), region.bufferRowLength(), region.bufferImageHeight())
                .size();
        interludes.around(commands, () -> {
            Range converted = convert(commands, source, sourceBytes, box.format(), stored);
            emit(copy.withSrcBuffer(converted.buffer())
                    .withPRegions(List.of(region.withBufferOffset(converted.offset()))));
        });
    }

    private void download(CmdCopyImageToBuffer copy, VkBufferImageCopy region) {
        if (region.imageSubresource().aspectMask() != VK_IMAGE_ASPECT_DEPTH_BIT) {
            emit(copy);
            return;
        }
        long commands = copy.commandBuffer();
        Box box = Box.of(this, copy.srcImage(), region);
        Format stored = Format.of(swap(box.info().format()));
        Range room = scratch.room(commands, box.packed(stored).size());
        emit(Scratch.barrier(commands));
        emit(copy.withDstBuffer(room.buffer()).withPRegions(box.at(room)));
        interludes.around(commands, () -> {
            Range converted = convert(commands, room, box.packed(stored).size(), stored, box.format());
            emit(new CmdCopyBuffer(
                    commands,
                    converted.buffer(),
                    copy.dstBuffer(),
                    Box.scatter(
                            converted.offset(),
                            box.spread(box.format(), region.bufferRowLength(), region.bufferImageHeight()),
                            region.bufferOffset())));
        });
    }

    private Range convert(long commands, Range source, long bytes, Format from, Format to) {
        long resultBytes =
                bytes / from.bufferBlockSize(VK_IMAGE_ASPECT_DEPTH_BIT) * to.bufferBlockSize(VK_IMAGE_ASPECT_DEPTH_BIT);
        return kernels.run(
                commands,
                steps -> interludes.before(commands, steps),
                Kernel.CONVERT_DEPTH,
                source,
                bytes,
                null,
                from.bits('D') | to.bits('D') << Byte.SIZE,
                resultBytes);
    }

    private VkCopyMemoryToImageInfo hostUpload(VkCopyMemoryToImageInfo info) {
        Format format = Format.of(formatOf(info.dstImage()));
        if (info.flags() != 0)
            throw blocked(format.toString(), "copies a depth image in the capture device's own layout");
        TexelCodec from = TexelCodec.of(format.aspect(VK_IMAGE_ASPECT_DEPTH_BIT));
        TexelCodec to = TexelCodec.of(Format.of(swap(format.value())).aspect(VK_IMAGE_ASPECT_DEPTH_BIT));
        return info.withPRegions(Lists.map(
                info.pRegions(),
                region -> region.imageSubresource().aspectMask() != VK_IMAGE_ASPECT_DEPTH_BIT
                        ? region
                        : region.withPHostPointer(
                                Bytes.wrap(from.convert(region.pHostPointer().segment(), to)))));
    }

    private void checkSameFormats(long source, long target) {
        if ((isSwappedImage(source) || isSwappedImage(target)) && formatOf(source) != formatOf(target)) {
            throw blocked(
                    Format.of(formatOf(isSwappedImage(source) ? source : target))
                            .toString(),
                    "copies the bits of depth to or from a colour image");
        }
    }

    private int formatOf(long image) {
        return object(image).createdBy() instanceof CreateImage create
                ? create.pCreateInfo().format()
                : VK_FORMAT_UNDEFINED;
    }

    private boolean isSwappedImage(long image) {
        return isSwapped(formatOf(image));
    }

    private boolean isSwapped(int format) {
        return LADDERS.stream().anyMatch(ladder -> ladder.contains(format)) && !serves(format, format);
    }

    private Ints swap(Ints formats) {
        return Ints.wrap(formats.stream().map(this::swap).distinct().toArray());
    }

    /** The format to use instead; a change is reported. */
    private int swap(int format) {
        if (!isSwapped(format)) return format;
        Format old = Format.of(format);
        List<Integer> ladder = LADDERS.get(old.hasStencil() ? 1 : 0);
        int replacement = Stream.concat(
                        ladder.stream().skip(ladder.indexOf(format) + 1L),
                        ladder.subList(0, ladder.indexOf(format)).reversed().stream())
                .filter(other -> serves(other, format))
                .findFirst()
                .orElseThrow(() -> blocked(
                        old.toString(),
                        "uses " + old + ", and the target has no other depth format that could stand in for it"
                                + (old.hasStencil()
                                        ? " (every device has D24S8 or D32S8, which a profile cannot promise; 'replay --remap' takes the one that is there)"
                                        : "")));
        approximate(
                old.toString(),
                "depth is stored as " + Format.of(replacement)
                        + (Format.of(replacement).bits('D') < old.bits('D')
                                ? ", with fewer bits, so close surfaces may fight"
                                : ", so it rounds differently")
                        + " and constant depth bias has another unit");
        return replacement;
    }

    /** Whether the target can use one format in the ways that the trace uses another. */
    private boolean serves(int candidate, int format) {
        long needed = VK_FORMAT_FEATURE_2_DEPTH_STENCIL_ATTACHMENT_BIT
                | (survey(Sampled.class, DepthFormats::sampled).formats.contains(format)
                        ? VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_BIT
                        : 0);
        return (target().format(candidate).optimalTilingFeatures() & needed) == needed;
    }

    private static Sampled sampled(Trace trace) {
        Set<Integer> formats = new HashSet<>();
        trace.forEach(event -> {
            if (event instanceof Event.Called called
                    && called.call() instanceof CreateImage create
                    && (create.pCreateInfo().usage() & VK_IMAGE_USAGE_SAMPLED_BIT) != 0)
                formats.add(create.pCreateInfo().format());
        });
        return new Sampled(formats);
    }
}
