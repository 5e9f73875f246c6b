package dev.vkreel.softgpu.texture;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The specification's scale factor and LOD operations. Implicit derivatives are one to a quad. */
final class LevelOfDetail {
    private static final int ONE = Float.floatToRawIntBits(1);

    /** Each lane's level of detail. */
    final float[] lambda;
    /** With anisotropic filtering: how many points to average, along what change of coordinate. */
    final int[] probes;

    final float[][] majorAxis;

    private final float[] alongX = new float[3];
    private final float[] alongY = new float[3];

    LevelOfDetail(int capacity) {
        lambda = new float[capacity];
        probes = new int[capacity];
        majorAxis = new float[3][capacity];
    }

    static boolean isAnisotropic(Lookup lookup, ImageLanes lanes) {
        return lookup.sampler.maxAnisotropy > 1 && lanes.lod == null && !lookup.surface.codec.isInteger();
    }

    /** Fills {@link #lambda}, biased and not yet clamped. */
    void compute(Lookup lookup, ImageLanes lanes) {
        int count = lookup.count;
        Surface surface = lookup.surface;
        boolean anisotropic = isAnisotropic(lookup, lanes);
        if (lanes.lod != null) System.arraycopy(lanes.lod, 0, lambda, 0, count);
        else if (lanes.dx[0] == null && surface.dimensions == 2 && !surface.cube && !anisotropic && count % 4 == 0) {
            fromFlatQuads(lookup.given[0], lookup.given[1], surface.width[0], surface.height[0], count, lambda);
        } else {
            fromDerivatives(lookup, lanes, anisotropic);
        }
        float own = lookup.sampler.lodBias;
        float[] bias = lanes.bias;
        if (bias != null) for (int i = 0; i < count; i++) lambda[i] += limit(own + bias[i]);
        else if (own != 0) for (int i = 0; i < count; i++) lambda[i] += limit(own);
    }

    /** Clamps {@link #lambda} to the sampler's and the shader's range. */
    void clamp(Sampler sampler, float @Nullable [] minLod, int count) {
        float[] values = lambda;
        float low = sampler.minLod;
        float high = sampler.maxLod;
        if (minLod != null) for (int i = 0; i < count; i++) values[i] = Math.max(values[i], minLod[i]);
        for (int i = 0; i < count; i++) values[i] = Math.min(Math.max(values[i], low), high);
    }

    private static void fromFlatQuads(float[] s, float[] t, float width, float height, int count, float[] lambda) {
        for (int i = 0; i < count - 3; i += 4) {
            float ux = (s[i + 1] - s[i]) * width;
            float vx = (t[i + 1] - t[i]) * height;
            float uy = (s[i + 2] - s[i]) * width;
            float vy = (t[i + 2] - t[i]) * height;
            float level = halfLog2(Math.max(ux * ux + vx * vx, uy * uy + vy * vy));
            lambda[i] = level;
            lambda[i + 1] = level;
            lambda[i + 2] = level;
            lambda[i + 3] = level;
        }
    }

    private void fromDerivatives(Lookup lookup, ImageLanes lanes, boolean anisotropic) {
        int step = lanes.dx[0] == null ? 4 : 1;
        for (int i = 0; i < lookup.count; i += step) {
            float x = squaredScale(lookup, lanes.dx, i, 1, alongX);
            float y = squaredScale(lookup, lanes.dy, i, 2, alongY);
            float major = Math.max(x, y);
            int end = Math.min(i + step, lookup.count);
            if (anisotropic) {
                // A footprint within one texel needs no more probes than one.
                float squaredRatio = major / Math.max(Math.min(x, y), 1);
                float ratio =
                        squaredRatio > 1 ? Math.min((float) Math.sqrt(squaredRatio), lookup.sampler.maxAnisotropy) : 1;
                Arrays.fill(probes, i, end, (int) Math.ceil(ratio));
                for (int a = 0; a < 3; a++) Arrays.fill(majorAxis[a], i, end, x > y ? alongX[a] : alongY[a]);
                major /= ratio * ratio;
            }
            Arrays.fill(lambda, i, end, halfLog2(major));
        }
    }

    /** The squared length in texels of one step across or down the screen, whose coordinates go to {@code change}. */
    private static float squaredScale(
            Lookup lookup, float[] @Nullable [] explicit, int lane, int neighbour, float[] change) {
        boolean implicit = explicit[0] == null && lane + neighbour < lookup.count;
        for (int a = 0; a < 3; a++) {
            float[] gradient = explicit[a];
            change[a] = gradient != null
                    ? gradient[lane]
                    : implicit ? lookup.given[a][lane + neighbour] - lookup.given[a][lane] : 0;
        }
        if (lookup.surface.cube) CubeMap.projectDerivative(lookup.given, lane, lookup.face[lane], change);
        float sum = 0;
        for (int a = 0; a < lookup.surface.dimensions; a++) {
            float texels = change[a] * lookup.surface.extent(a)[0];
            sum += texels * texels;
        }
        return sum;
    }

    /**
     * Half the logarithm, read off the float's bits. It is exact at each half level and at most 0.044 low between them,
     * which is within the 4 bits of {@code mipmapPrecisionBits}.
     */
    private static float halfLog2(float value) {
        return ((Float.floatToRawIntBits(value) & Integer.MAX_VALUE) - ONE) * 0x1p-24f;
    }

    private static float limit(float bias) {
        return Math.min(Math.max(bias, -Sampler.MAX_LOD_BIAS), Sampler.MAX_LOD_BIAS);
    }
}
