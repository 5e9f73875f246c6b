package dev.vkreel.softgpu.texture;

import dev.vkreel.vulkan.device.InvalidCall;
import java.util.Arrays;

/**
 * Image instructions that take a sampler. This class chooses levels and filters; {@link LevelFilter} works within a
 * level. Shortcuts that depend on the batch never change a lane's result, so pictures do not depend on how lanes are grouped.
 */
final class Sampling {
    /** For each result of a gather, the footprint's texel: (i0, j1), (i1, j1), (i1, j0), (i0, j0). */
    private static final int[] GATHER_ORDER = {2, 3, 1, 0};

    private final TexelReader reader;
    private final Lookup lookup;
    private final LevelOfDetail detail;
    private final LevelFilter filter;

    private final int[] level;
    private final int[] nextLevel;
    /** The weight of {@link #nextLevel}. */
    private final float[] fraction;

    private final float[] probeWeight;
    private final float[][] result;
    private final float[][] coarser;
    private final float[][] magnified;
    private final float[][] probe;
    private final float[][] centre = new float[3][];
    private final float[][] probePoint;
    private final int[][] gatherOffset;

    private boolean anyMinified;
    private boolean anyMagnified;
    private boolean anyBetweenLevels;

    Sampling(TexelReader reader, int[] zeroInts, float[] zeroFloats) {
        this.reader = reader;
        int capacity = zeroInts.length;
        lookup = new Lookup(zeroInts, zeroFloats);
        detail = new LevelOfDetail(capacity);
        filter = new LevelFilter(reader, zeroInts);
        level = new int[capacity];
        nextLevel = new int[capacity];
        fraction = new float[capacity];
        probeWeight = new float[capacity];
        result = new float[4][capacity];
        coarser = new float[4][capacity];
        magnified = new float[4][capacity];
        probe = new float[4][capacity];
        probePoint = new float[3][capacity];
        gatherOffset = new int[2][capacity];
    }

    void sample(SurfaceTexture texture, Sampler sampler, ImageLanes lanes) {
        Surface surface = texture.surface;
        if (lanes.count == 0) return;
        lookup.prepare(surface, sampler, texture.swizzle.channelsFor(lanes), lanes);
        reader.begin(surface, lanes.count);
        boolean anisotropic = LevelOfDetail.isAnisotropic(lookup, lanes);
        if (sampler.unnormalized || (surface.levels == 1 && sampler.minLinear == sampler.magLinear && !anisotropic)) {
            reader.selectLevel(surface, 0);
            filterLevel(sampler.magLinear, result);
        } else {
            detail.compute(lookup, lanes);
            detail.clamp(sampler, lanes.minLod, lanes.count);
            selectLevels(texture);
            if (anisotropic) filterAlongMajorAxis();
            else filterLevels(result);
        }
        texture.swizzle.deliver(result, lanes);
        reader.reportResidency(surface, lanes);
    }

    void gather(SurfaceTexture texture, Sampler sampler, int component, ImageLanes lanes) {
        Surface surface = texture.surface;
        if (surface.dimensions != 2) throw new InvalidCall("a gather needs a 2D or cube view");
        int wanted = lanes.dref == null ? component : 0;
        lookup.prepare(surface, sampler, texture.swizzle.channelsFor(wanted), lanes);
        reader.begin(surface, lanes.count);
        reader.selectLevel(surface, 0);
        int[] offsets = lanes.gatherOffsets;
        if (offsets == null) filter.footprint(lookup);
        for (int tap = 0; tap < 4 && offsets != null; tap++) {
            for (int a = 0; a < 2; a++) {
                Arrays.fill(gatherOffset[a], 0, lanes.count, offsets[2 * tap + a]);
                lookup.offset[a] = gatherOffset[a];
            }
            filter.footprint(lookup);
            for (int c = 0; c < 4; c++) System.arraycopy(filter.taps[0][c], 0, kept(tap)[c], 0, lanes.count);
        }
        for (int tap = 0; tap < 4; tap++)
            texture.swizzle.deliver(offsets == null ? filter.taps[GATHER_ORDER[tap]] : kept(tap), wanted, lanes, tap);
        reader.reportResidency(surface, lanes);
    }

    /** Room for each texel of a gather with four offsets, since results may not be written before all are read. */
    private float[][] kept(int tap) {
        return switch (tap) {
            case 0 -> result;
            case 1 -> coarser;
            case 2 -> magnified;
            default -> probe;
        };
    }

    void queryLod(SurfaceTexture texture, Sampler sampler, ImageLanes lanes) {
        lookup.prepare(texture.surface, sampler, 0, lanes);
        detail.compute(lookup, lanes);
        System.arraycopy(detail.lambda, 0, result[1], 0, lanes.count);
        detail.clamp(sampler, null, lanes.count);
        selectLevels(texture);
        for (int i = 0; i < lanes.count; i++) result[0][i] = level[i] + fraction[i];
        for (int c = 0; c < 2; c++) {
            float[] out = lanes.floats[c];
            if (out != null) System.arraycopy(result[c], 0, out, 0, lanes.count);
        }
    }

    private void selectLevels(SurfaceTexture texture) {
        int count = lookup.count;
        float[] lambda = detail.lambda;
        float last = texture.surface.levels - 1;
        float first = Math.min(texture.minLod, last);
        int minified = 0;
        for (int i = 0; i < count && lookup.sampler.minLinear != lookup.sampler.magLinear; i++)
            minified += lambda[i] > 0 ? 1 : 0;
        anyMinified = minified > 0;
        anyMagnified = minified < count;
        float[] depth = fraction;
        for (int i = 0; i < count; i++) depth[i] = Math.min(Math.max(lambda[i], first), last);
        if (lookup.sampler.mipLinear && !texture.surface.codec.isInteger()) {
            anyBetweenLevels = splitLevels(depth, count, level, nextLevel);
        } else {
            nearestLevels(depth, (int) last, count, level);
            Arrays.fill(fraction, 0, count, 0);
            anyBetweenLevels = false;
        }
    }

    /** Leaves the fraction in {@code depth}. Where it is 0 the next level is the same one. */
    private static boolean splitLevels(float[] depth, int count, int[] level, int[] next) {
        for (int i = 0; i < count; i++) {
            int whole = (int) depth[i];
            float rest = depth[i] - whole;
            level[i] = whole;
            depth[i] = rest;
            next[i] = whole + Math.min((int) (rest * 0x1p30f), 1);
        }
        return !Arrays.equals(level, 0, count, next, 0, count);
    }

    /** Rounds halves down, as the specification prefers. */
    private static void nearestLevels(float[] depth, int last, int count, int[] level) {
        for (int i = 0; i < count; i++) level[i] = last - (int) (last + 0.5f - depth[i]);
    }

    private void filterLevels(float[][] out) {
        reader.selectLevels(lookup.surface, level, lookup.count);
        filterByDetail(out);
        if (anyBetweenLevels) {
            reader.selectLevels(lookup.surface, nextLevel, lookup.count);
            filterByDetail(coarser);
            lookup.mixOptional(out, coarser, fraction);
        }
    }

    private void filterByDetail(float[][] out) {
        filterLevel(anyMinified ? lookup.sampler.minLinear : lookup.sampler.magLinear, out);
        if (!anyMinified || !anyMagnified) return;
        filterLevel(lookup.sampler.magLinear, magnified);
        for (int c = 0; c < 4; c++) {
            if ((lookup.channels >> c & 1) == 0) continue;
            for (int i = 0; i < lookup.count; i++) {
                if (!(detail.lambda[i] > 0)) out[c][i] = magnified[c][i];
            }
        }
    }

    private void filterLevel(boolean linear, float[][] out) {
        filter.filter(lookup, linear && !lookup.surface.codec.isInteger(), out);
    }

    /** Keeps a running mean of evenly spaced probes. A lane that has had all of its probes gives later ones weight 0. */
    private void filterAlongMajorAxis() {
        int count = lookup.count;
        int[] probes = detail.probes;
        int most = 1;
        for (int i = 0; i < count; i++) most = Math.max(most, probes[i]);
        for (int a = 0; a < 3; a++) {
            centre[a] = lookup.coordinate[a];
            lookup.coordinate[a] = probePoint[a];
        }
        for (int n = 0; n < most; n++) {
            for (int a = 0; a < lookup.surface.dimensions; a++)
                placeProbe(centre[a], detail.majorAxis[a], probes, n, count, probePoint[a]);
            filterLevels(n == 0 ? result : probe);
            if (n == 0) continue;
            float share = 1f / (n + 1);
            for (int i = 0; i < count; i++) probeWeight[i] = share * ((n - probes[i]) >>> 31);
            lookup.mixOptional(result, probe, probeWeight);
        }
    }

    private static void placeProbe(float[] centre, float[] axis, int[] probes, int n, int count, float[] out) {
        for (int i = 0; i < count; i++)
            out[i] = centre[i] + axis[i] * ((Math.min(n, probes[i] - 1) + 0.5f) / probes[i] - 0.5f);
    }
}
