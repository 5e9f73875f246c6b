package dev.vkreel.softgpu.texture;

import dev.vkreel.vulkan.device.InvalidCall;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Image instructions with integer coordinates: fetches, writes, atomics and size queries. */
final class DirectAccess {
    private final TexelReader reader;
    private final int[] zeros;
    private final int[][] position;
    private final int[] level;
    /** -1 in lanes that are out of range. Their position is the origin. */
    private final int[] outside;

    private final int[] active;
    private final float[][] floats;
    private final int[][] ints;

    DirectAccess(TexelReader reader, int[] zeros) {
        this.reader = reader;
        this.zeros = zeros;
        int capacity = zeros.length;
        position = new int[3][capacity];
        level = new int[capacity];
        outside = new int[capacity];
        active = new int[capacity];
        floats = new float[4][capacity];
        ints = new int[4][capacity];
    }

    /** Levels below {@code firstLevel} are out of range. */
    void fetch(Surface surface, Swizzle swizzle, int firstLevel, ImageLanes lanes) {
        int count = lanes.count;
        reader.begin(surface, count);
        locate(surface, firstLevel, lanes);
        if (surface.format.isCompressed()) {
            reader.load(surface, position[0], position[1], position[2], outside, count);
        } else {
            address(surface, lanes);
            reader.loadIndexed(surface, outside, count);
        }
        for (int w = 0; w < surface.codec.words(); w++) clearWhere(reader.raw[w], outside, count, reader.raw[w]);
        reader.unpack(surface, swizzle.channelsFor(lanes), count, floats);
        swizzle.deliver(floats, lanes);
        reader.reportResidency(surface, lanes);
    }

    void write(Surface surface, ImageLanes lanes) {
        if (surface.format.isCompressed()) throw new InvalidCall(surface.format + " cannot be written by a shader");
        int count = lanes.count;
        locate(surface, 0, lanes);
        address(surface, lanes);
        clearWhere(lanes.mask, outside, count, active);
        for (int c = 0; c < 4; c++) {
            float[] given = lanes.floats[c];
            if (!surface.codec.has(c)) continue;
            if (surface.codec.isInteger()) {
                if (given != null) LaneCodec.asInts(given, count, ints[c]);
                else System.arraycopy(orZeros(lanes.ints[c]), 0, ints[c], 0, count);
            } else if (given != null) System.arraycopy(given, 0, floats[c], 0, count);
            else LaneCodec.asFloats(orZeros(lanes.ints[c]), count, floats[c]);
        }
        if (surface.codec.isInteger()) surface.codec.pack(ints, count, reader.raw);
        else surface.codec.pack(floats, count, reader.raw);
        surface.texels.store(reader.index, active, count, reader.raw);
    }

    void atomic(Surface surface, Texture.Atomic operation, ImageLanes lanes) {
        Texels texels = surface.texels;
        if (surface.format.isCompressed() || (texels.size != Integer.BYTES && texels.size != Long.BYTES)) {
            throw new InvalidCall(surface.format + " does not take atomics");
        }
        locate(surface, 0, lanes);
        address(surface, lanes);
        for (int i = 0; i < lanes.count; i++) {
            if (lanes.mask[i] == 0) continue;
            MemorySegment memory = outside[i] == 0 ? texels.segment(reader.index[i]) : null;
            long old = memory == null
                    ? 0
                    : Atomics.update(
                            memory,
                            texels.offset(reader.index[i]),
                            texels.size,
                            operation,
                            join(lanes.value, i),
                            join(lanes.comparator, i));
            for (int half = 0; half < 2; half++) {
                int[] result = lanes.ints[half];
                if (result != null) result[i] = (int) (old >> (32 * half));
            }
        }
    }

    void querySize(Surface surface, ImageLanes lanes) {
        System.arraycopy(orZeros(lanes.level), 0, level, 0, lanes.count);
        for (int c = 0; c < 3; c++) {
            int[] result = lanes.ints[c];
            if (result == null) continue;
            int[] extent = surface.extent(c < surface.dimensions ? c : 2);
            int divisor = c == 2 && surface.cube ? CubeMap.FACES : 1;
            for (int i = 0; i < lanes.count; i++)
                result[i] = level[i] >= 0 && level[i] < surface.levels ? extent[level[i]] / divisor : 0;
        }
    }

    private void locate(Surface surface, int firstLevel, ImageLanes lanes) {
        int count = lanes.count;
        if (lanes.level == null) {
            Arrays.fill(outside, 0, count, firstLevel > 0 ? -1 : 0);
            reader.selectLevel(surface, 0);
        } else {
            int[] wanted = lanes.level;
            int last = surface.levels - 1;
            for (int i = 0; i < count; i++)
                outside[i] = (wanted[i] | (wanted[i] - firstLevel) | (last - wanted[i])) >> 31;
            clearWhere(wanted, outside, count, level);
            reader.selectLevels(surface, level, count);
        }
        reader.spreadGeometry();
        for (int axis = 0; axis < 3; axis++) {
            // A 1D array has its layer second.
            int[] given = surface.dimensions > 1 || axis == 0 ? lanes.texel[axis] : axis == 2 ? lanes.texel[1] : null;
            if (given == null) Arrays.fill(position[axis], 0, count, 0);
            else
                check(
                        given,
                        orZeros(axis < surface.dimensions ? lanes.offset[axis] : null),
                        reader.extent(axis),
                        count,
                        position[axis]);
        }
    }

    private void check(int[] given, int[] offset, int[] extent, int count, int[] out) {
        int[] beyond = outside;
        for (int i = 0; i < count; i++) {
            int at = given[i] + offset[i];
            int miss = (at | (extent[i] - 1 - at)) >> 31;
            beyond[i] |= miss;
            out[i] = at & ~miss;
        }
    }

    private void address(Surface surface, ImageLanes lanes) {
        reader.address(position[0], position[1], position[2], lanes.count);
        int[] sample = lanes.sample;
        if (sample == null) return;
        int stride = surface.sliceStride[0] / surface.samples;
        for (int i = 0; i < lanes.count; i++) {
            int miss = (sample[i] | (surface.samples - 1 - sample[i])) >> 31;
            outside[i] |= miss;
            reader.index[i] += (sample[i] & ~miss) * stride;
        }
    }

    private static void clearWhere(int[] in, int[] mask, int count, int[] out) {
        for (int i = 0; i < count; i++) out[i] = in[i] & ~mask[i];
    }

    private long join(int[] @Nullable [] halves, int lane) {
        return Integer.toUnsignedLong(orZeros(halves[0])[lane]) | (long) orZeros(halves[1])[lane] << 32;
    }

    private int[] orZeros(int @Nullable [] operand) {
        return operand == null ? zeros : operand;
    }
}
