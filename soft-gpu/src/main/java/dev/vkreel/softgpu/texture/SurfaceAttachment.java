package dev.vkreel.softgpu.texture;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.format.TexelCodec;
import java.lang.foreign.MemorySegment;

/** The first level of a surface, as an attachment. */
final class SurfaceAttachment implements Attachment {
    private final Surface surface;
    private final Texels texels;
    private final TexelCodec texelCodec;
    private final int sampleStride;

    SurfaceAttachment(Surface surface) {
        this.surface = surface;
        texels = surface.texels;
        texelCodec = TexelCodec.of(surface.format);
        sampleStride = surface.sliceStride[0] / surface.samples;
    }

    @Override
    public Format format() {
        return surface.format;
    }

    @Override
    public LaneCodec codec() {
        return surface.codec;
    }

    @Override
    public int width() {
        return surface.width[0];
    }

    @Override
    public int height() {
        return surface.height[0];
    }

    @Override
    public int layers() {
        return surface.slices[0];
    }

    @Override
    public int samples() {
        return surface.samples;
    }

    @Override
    public int pitch() {
        return surface.pitch[0];
    }

    @Override
    public int index(int x, int y, int layer, int sample) {
        return surface.start[0] + (layer * surface.samples + sample) * sampleStride + y * pitch() + x;
    }

    @Override
    public void load(int[] index, int count, int[][] raw) {
        texels.load(index, count, raw);
    }

    @Override
    public void store(int[] index, int[] mask, int count, int[][] raw) {
        texels.store(index, mask, count, raw);
    }

    @Override
    public void loadRun(int index, int count, int[][] raw, int at) {
        texels.loadRun(index, count, raw, at);
    }

    @Override
    public void storeRun(int index, int count, int[][] raw, int at) {
        texels.storeRun(index, count, raw, at);
    }

    @Override
    public void clear(int[] rgba, int x, int y, int width, int height, int layer) {
        int left = Math.max(x, 0);
        int count = end(x, width, width()) - left;
        if (count <= 0 || layer < 0 || layer >= layers()) return;
        int size = texels.size;
        byte[] row = new byte[count * size];
        MemorySegment bytes = MemorySegment.ofArray(row);
        texelCodec.encode(format().hasStencil() ? new int[] {rgba[0] & 0xFF} : rgba, bytes, 0);
        for (int filled = size; filled < row.length; filled *= 2)
            System.arraycopy(row, 0, row, filled, Math.min(filled, row.length - filled));
        for (int sample = 0; sample < samples(); sample++) {
            for (int line = Math.max(y, 0); line < end(y, height, height()); line++)
                texels.write(index(left, line, layer, sample), count, bytes, 0);
        }
    }

    @Override
    public void resolve(Attachment target, int mode, int x, int y, int width, int height, int layer) {
        int left = Math.max(x, 0);
        int count = end(x, width, Math.min(width(), target.width())) - left;
        if (count <= 0 || layer < 0 || layer >= Math.min(layers(), target.layers())) return;
        Resolver resolver = new Resolver(this, target, mode, count);
        for (int line = Math.max(y, 0); line < end(y, height, Math.min(height(), target.height())); line++) {
            resolver.resolveRun(index(left, line, layer, 0), target.index(left, line, layer, 0));
        }
    }

    private static int end(int start, int count, int limit) {
        return (int) Math.min(start + Integer.toUnsignedLong(count), limit);
    }
}
