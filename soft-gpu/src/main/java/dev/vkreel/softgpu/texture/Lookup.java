package dev.vkreel.softgpu.texture;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.format.Numeric;
import org.jspecify.annotations.Nullable;

/** A sampling instruction with its operands put in order: a cube's direction is a face, and an array layer a whole number. */
final class Lookup {
    @SuppressWarnings("NullAway.Init") // Set by prepare, before any use.
    Surface surface;

    @SuppressWarnings("NullAway.Init") // Set by prepare, before any use.
    Sampler sampler;

    int count;
    /** The mask of the channels to read. */
    int channels;
    /** The mask of the axes that clamp to the border. */
    int borderAxes;

    boolean seamless;

    /** The first three coordinates as the shader gave them. */
    final float[][] given = new float[3][];
    /** One for each dimension of the surface. */
    final float[][] coordinate = new float[3][];

    final int[] @Nullable [] offset = new int[3][];
    /** The slice of a surface that is not 3D. */
    int[] layer;

    float @Nullable [] dref;
    final int[] face;

    private final int[] zeroInts;
    private final float[] zeroFloats;
    private final float[][] onFace;
    private final int[] layers;
    private final float[] clampedDref;

    Lookup(int[] zeroInts, float[] zeroFloats) {
        this.zeroInts = zeroInts;
        this.zeroFloats = zeroFloats;
        int capacity = zeroInts.length;
        layer = zeroInts;
        face = new int[capacity];
        onFace = new float[2][capacity];
        layers = new int[capacity];
        clampedDref = new float[capacity];
    }

    void prepare(Surface surface, Sampler sampler, int channels, ImageLanes lanes) {
        this.surface = surface;
        this.sampler = sampler;
        this.channels = lanes.dref != null ? 1 : channels;
        count = lanes.count;
        seamless = surface.cube && sampler.seamless;
        borderAxes = 0;
        for (int a = 0; a < 3; a++) {
            float[] operand = lanes.coordinate[a];
            given[a] = operand == null ? zeroFloats : operand;
            coordinate[a] = surface.cube && a < 2 ? onFace[a] : given[a];
            offset[a] = lanes.offset[a];
            if (a < surface.dimensions
                    && !seamless
                    && sampler.addressModes[a] == VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER) borderAxes |= 1 << a;
        }
        if (surface.cube) CubeMap.project(given, count, face, onFace[0], onFace[1]);
        layer = surface.cube ? face : zeroInts;
        float[] arrayLayer = surface.arrayed ? lanes.coordinate[surface.cube ? 3 : surface.dimensions] : null;
        if (arrayLayer != null) selectLayers(arrayLayer, surface.cube ? CubeMap.FACES : 1);
        dref = lanes.dref;
        if (dref != null && surface.format.numeric() == Numeric.UNORM) {
            for (int i = 0; i < count; i++) clampedDref[i] = Math.min(Math.max(dref[i], 0), 1);
            dref = clampedDref;
        }
    }

    /** Moves each channel of {@code a} towards {@code b}, by weight or by the sampler's reduction mode. */
    void mix(float[][] a, float[][] b, float[] fraction) {
        for (int c = 0; c < 4; c++) {
            if ((channels >> c & 1) == 0) continue;
            if (sampler.reduction == VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE) lerp(a[c], b[c], fraction, count);
            else mixWhereWeighted(a[c], b[c], fraction);
        }
    }

    /** As {@link #mix}, and a lane of weight 0 keeps its bits even beside an infinity, as if it had been skipped. */
    void mixOptional(float[][] a, float[][] b, float[] fraction) {
        if (!surface.format.numeric().isFloat()) {
            mix(a, b, fraction);
            return;
        }
        for (int c = 0; c < 4; c++) {
            if ((channels >> c & 1) != 0) mixWhereWeighted(a[c], b[c], fraction);
        }
    }

    private static void lerp(float[] a, float[] b, float[] fraction, int count) {
        for (int i = 0; i < count; i++) a[i] += (b[i] - a[i]) * fraction[i];
    }

    private void mixWhereWeighted(float[] a, float[] b, float[] fraction) {
        for (int i = 0; i < count; i++) {
            if (!(fraction[i] > 0)) continue;
            a[i] = switch (sampler.reduction) {
                case VK_SAMPLER_REDUCTION_MODE_MIN -> Math.min(a[i], b[i]);
                case VK_SAMPLER_REDUCTION_MODE_MAX -> Math.max(a[i], b[i]);
                default -> a[i] + (b[i] - a[i]) * fraction[i];
            };
        }
    }

    private void selectLayers(float[] wanted, int slicesEach) {
        int last = surface.slices[0] / slicesEach - 1;
        int[] within = layer;
        // Adding and taking away this constant rounds to the nearest even integer.
        float rounder = 3 << 22;
        for (int i = 0; i < count; i++)
            layers[i] = Math.min(Math.max((int) (wanted[i] + rounder - rounder), 0), last) * slicesEach + within[i];
        layer = layers;
    }
}
