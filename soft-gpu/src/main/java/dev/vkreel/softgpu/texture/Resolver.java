package dev.vkreel.softgpu.texture;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.device.Refusal;

/** Resolves runs of multisampled texels. sRGB is averaged in linear light. */
final class Resolver {
    private final Attachment source;
    private final Attachment target;
    private final int mode;
    private final int count;
    private final int[][] raw;
    private final int[][] other;
    private final float[][] sum;
    private final float[] value;

    Resolver(Attachment source, Attachment target, int mode, int count) {
        if (source.codec().words() != target.codec().words())
            throw new InvalidCall(source.format() + " cannot be resolved into " + target.format());
        this.source = source;
        this.target = target;
        this.mode = mode == VK_RESOLVE_MODE_AVERAGE_BIT && source.codec().isInteger()
                ? VK_RESOLVE_MODE_SAMPLE_ZERO_BIT
                : mode;
        this.count = count;
        raw = new int[source.codec().words()][count];
        other = new int[source.codec().words()][count];
        sum = new float[4][count];
        value = new float[count];
    }

    /** Takes the index of the run's first texel in sample 0 of each attachment. */
    void resolveRun(int from, int to) {
        int sampleStride = source.index(0, 0, 0, 1) - source.index(0, 0, 0, 0);
        source.loadRun(from, count, raw, 0);
        switch (mode) {
            case VK_RESOLVE_MODE_SAMPLE_ZERO_BIT -> {}
            case VK_RESOLVE_MODE_AVERAGE_BIT -> average(from, sampleStride);
            case VK_RESOLVE_MODE_MIN_BIT, VK_RESOLVE_MODE_MAX_BIT -> extreme(from, sampleStride);
            default -> throw new Refusal("resolve mode " + mode + " is not supported");
        }
        target.storeRun(to, count, raw, 0);
    }

    private void average(int from, int sampleStride) {
        LaneCodec codec = source.codec();
        float share = 1f / source.samples();
        for (int sample = 0; sample < source.samples(); sample++) {
            if (sample > 0) source.loadRun(from + sample * sampleStride, count, raw, 0);
            for (int c = 0; c < 4; c++) {
                codec.unpack(raw, count, c, value);
                accumulate(value, share, sample == 0, sum[c]);
            }
        }
        target.codec().pack(sum, count, raw);
    }

    private void accumulate(float[] in, float share, boolean first, float[] total) {
        if (first) for (int i = 0; i < count; i++) total[i] = in[i] * share;
        else for (int i = 0; i < count; i++) total[i] += in[i] * share;
    }

    /** For depth and stencil, which have one word a texel. */
    private void extreme(int from, int sampleStride) {
        boolean floats = source.format().numeric().isFloat();
        int bits = source.codec().bitsOf(VK_COLOR_COMPONENT_R_BIT, 0);
        int better = mode == VK_RESOLVE_MODE_MIN_BIT ? -1 : 1;
        for (int sample = 1; sample < source.samples(); sample++) {
            source.loadRun(from + sample * sampleStride, count, other, 0);
            for (int i = 0; i < count; i++) {
                int order = floats
                        ? Float.compare(Float.intBitsToFloat(other[0][i]), Float.intBitsToFloat(raw[0][i]))
                        : Integer.compare(other[0][i] & bits, raw[0][i] & bits);
                if (order * better > 0) raw[0][i] = other[0][i];
            }
        }
    }
}
