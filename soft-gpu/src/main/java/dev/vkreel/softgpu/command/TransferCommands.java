package dev.vkreel.softgpu.command;

import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;

import dev.vkreel.softgpu.object.Buffer;
import dev.vkreel.softgpu.object.ObjectTable;
import dev.vkreel.softgpu.texture.Image;
import dev.vkreel.softgpu.texture.Transfers;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.struct.*;
import java.lang.foreign.MemorySegment;

/** Runs copies, blits, resolves and clears outside render passes, and passes on the other commands. */
final class TransferCommands implements CallVisitor {
    private final ObjectTable objects;
    private final CallVisitor next;

    TransferCommands(ObjectTable objects, CallVisitor next) {
        this.objects = objects;
        this.next = next;
    }

    @Override
    public void otherwise(Call call) {
        call.accept(next);
    }

    @Override
    public void cmdCopyBuffer(CmdCopyBuffer call) {
        for (VkBufferCopy r : call.pRegions())
            copy(call.srcBuffer(), r.srcOffset(), call.dstBuffer(), r.dstOffset(), r.size());
    }

    @Override
    public void cmdCopyBuffer2(CmdCopyBuffer2 call) {
        VkCopyBufferInfo2 info = call.pCopyBufferInfo();
        for (VkBufferCopy2 r : info.pRegions())
            copy(info.srcBuffer(), r.srcOffset(), info.dstBuffer(), r.dstOffset(), r.size());
    }

    private void copy(long source, long from, long target, long to, long size) {
        buffer(target).range(to, size).copyFrom(buffer(source).range(from, size));
    }

    @Override
    public void cmdUpdateBuffer(CmdUpdateBuffer call) {
        buffer(call.dstBuffer())
                .range(call.dstOffset(), call.pData().size())
                .copyFrom(call.pData().segment());
    }

    @Override
    public void cmdFillBuffer(CmdFillBuffer call) {
        MemorySegment range = buffer(call.dstBuffer()).range(call.dstOffset(), call.size());
        long size = range.byteSize() & -Integer.BYTES;
        if (size > 0) range.set(JAVA_INT_UNALIGNED, 0, call.data());
        for (long done = Integer.BYTES; done < size; done *= 2)
            MemorySegment.copy(range, 0, range, done, Math.min(done, size - done));
    }

    @Override
    public void cmdCopyBufferToImage(CmdCopyBufferToImage call) {
        for (VkBufferImageCopy r : call.pRegions())
            Transfers.bufferToImage(buffer(call.srcBuffer()).from(0), image(call.dstImage()), r);
    }

    @Override
    public void cmdCopyBufferToImage2(CmdCopyBufferToImage2 call) {
        VkCopyBufferToImageInfo2 info = call.pCopyBufferToImageInfo();
        for (VkBufferImageCopy2 r : info.pRegions())
            Transfers.bufferToImage(buffer(info.srcBuffer()).from(0), image(info.dstImage()), plain(r));
    }

    @Override
    public void cmdCopyImageToBuffer(CmdCopyImageToBuffer call) {
        for (VkBufferImageCopy r : call.pRegions())
            Transfers.imageToBuffer(
                    image(call.srcImage()), buffer(call.dstBuffer()).from(0), r);
    }

    @Override
    public void cmdCopyImageToBuffer2(CmdCopyImageToBuffer2 call) {
        VkCopyImageToBufferInfo2 info = call.pCopyImageToBufferInfo();
        for (VkBufferImageCopy2 r : info.pRegions())
            Transfers.imageToBuffer(
                    image(info.srcImage()), buffer(info.dstBuffer()).from(0), plain(r));
    }

    private static VkBufferImageCopy plain(VkBufferImageCopy2 r) {
        return new VkBufferImageCopy(
                r.bufferOffset(),
                r.bufferRowLength(),
                r.bufferImageHeight(),
                r.imageSubresource(),
                r.imageOffset(),
                r.imageExtent());
    }

    @Override
    public void cmdCopyImage(CmdCopyImage call) {
        for (VkImageCopy r : call.pRegions()) Transfers.copy(image(call.srcImage()), image(call.dstImage()), r);
    }

    @Override
    public void cmdCopyImage2(CmdCopyImage2 call) {
        VkCopyImageInfo2 info = call.pCopyImageInfo();
        for (VkImageCopy2 r : info.pRegions()) Transfers.copy(image(info.srcImage()), image(info.dstImage()), r);
    }

    @Override
    public void cmdBlitImage(CmdBlitImage call) {
        for (VkImageBlit r : call.pRegions())
            Transfers.blit(image(call.srcImage()), image(call.dstImage()), r, call.filter());
    }

    @Override
    public void cmdBlitImage2(CmdBlitImage2 call) {
        VkBlitImageInfo2 info = call.pBlitImageInfo();
        for (VkImageBlit2 r : info.pRegions()) {
            var region = new VkImageBlit(r.srcSubresource(), r.srcOffsets(), r.dstSubresource(), r.dstOffsets());
            Transfers.blit(image(info.srcImage()), image(info.dstImage()), region, info.filter());
        }
    }

    @Override
    public void cmdResolveImage(CmdResolveImage call) {
        for (VkImageResolve r : call.pRegions()) Transfers.resolve(image(call.srcImage()), image(call.dstImage()), r);
    }

    @Override
    public void cmdResolveImage2(CmdResolveImage2 call) {
        VkResolveImageInfo2 info = call.pResolveImageInfo();
        for (VkImageResolve2 r : info.pRegions()) {
            var region = new VkImageResolve(
                    r.srcSubresource(), r.srcOffset(), r.dstSubresource(), r.dstOffset(), r.extent());
            Transfers.resolve(image(info.srcImage()), image(info.dstImage()), region);
        }
    }

    @Override
    public void cmdClearColorImage(CmdClearColorImage call) {
        VkClearColorValue color = call.pColor();
        if (color == null) throw new InvalidCall("it gives no colour");
        for (VkImageSubresourceRange range : call.pRanges()) Transfers.clearColor(image(call.image()), color, range);
    }

    @Override
    public void cmdClearDepthStencilImage(CmdClearDepthStencilImage call) {
        for (VkImageSubresourceRange range : call.pRanges())
            Transfers.clearDepthStencil(image(call.image()), call.pDepthStencil(), range);
    }

    private Buffer buffer(long id) {
        return objects.get(id, Buffer.class);
    }

    private Image image(long id) {
        return objects.get(id, Image.class);
    }
}
