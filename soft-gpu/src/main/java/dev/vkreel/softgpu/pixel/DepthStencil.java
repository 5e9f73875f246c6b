package dev.vkreel.softgpu.pixel;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.softgpu.geometry.Shape;
import dev.vkreel.softgpu.pipeline.GraphicsState;
import dev.vkreel.softgpu.texture.Attachment;
import dev.vkreel.vulkan.struct.*;
import org.jspecify.annotations.Nullable;

/** The depth bounds, stencil and depth tests, on one worker's tile. */
final class DepthStencil {
    /** Stands for the state's own stencil reference. */
    static final int NO_REFERENCE = -1;

    private static final int STENCIL_MAX = 0xFF;

    /** By {@code VkCompareOp}, the differences that pass: the first, and how many, counting on round the integers. */
    private static final int[] FIRST_PASSING = {0, Integer.MIN_VALUE, 0, Integer.MIN_VALUE, 1, 1, 0, 0};

    private static final long[] PASSING = {
        0, 1L << 31, 1, (1L << 31) + 1, (1L << 31) - 1, (1L << 32) - 1, 1L << 31, 1L << 32
    };

    /** From this many pixels on, it pays to find a span's depths first, in vectors. */
    private static final int LONG_SPAN = 12;

    private final float[] columns = new float[Tile.SIZE];
    private final int[] spanDepths = new int[Tile.SIZE];
    private final Tile tile;
    private final TileCache depths;
    private final TileCache stencils;
    private GraphicsState state = new GraphicsState();
    private @Nullable Attachment depth;
    private @Nullable Attachment stencil;
    private boolean depthOnly;
    private boolean writes;
    private int compareOp;

    /** The largest value of a normalised format; 0 for floats, whose bits order as integers do from 0 up. */
    private int scale;

    private int storedBits;
    private int lowerBound;
    private int upperBound;

    DepthStencil(Tile tile) {
        this.tile = tile;
        depths = new TileCache(tile);
        stencils = new TileCache(tile);
        for (int i = 0; i < columns.length; i++) columns[i] = i;
    }

    void begin(PixelStages stages) {
        state = stages.state;
        depth = stages.testsDepth ? stages.targets.depth() : null;
        stencil = stages.testsStencil ? stages.targets.stencil() : null;
        depthOnly = stencil == null && !state.depthBoundsTest;
        writes = state.depthTest && state.depthWrite;
        compareOp = state.depthTest ? state.depthCompareOp & VK_COMPARE_OP_ALWAYS : VK_COMPARE_OP_ALWAYS;
        scale = (1 << stages.depthBits) - 1;
        storedBits = scale == 0 ? Integer.MAX_VALUE : scale;
        lowerBound = state.depthBoundsTest ? encode(state.depthBounds.minDepthBounds(), 0, 1) : 0;
        upperBound = state.depthBoundsTest ? encode(state.depthBounds.maxDepthBounds(), 0, 1) : Integer.MAX_VALUE;
    }

    /** Empties the tile. Without attachments, its changes are dropped. */
    void writeBack(@Nullable Attachment toDepth, @Nullable Attachment toStencil) {
        depths.writeBack(toDepth);
        stencils.writeBack(toStencil);
    }

    /** Tests one sample of the pixels in some rows, which lie by sample and then row, and leaves those that pass. */
    void testRows(Shape shape, int sample, int firstRow, int endRow, long[] rows) {
        int first = sample * Tile.SIZE;
        float left = tile.x + Tile.offsetX(state.samples, sample);
        float top = tile.y + Tile.offsetY(state.samples, sample);
        Attachment only = depthOnly && shape.stippleLength == 0 ? depth : null;
        long changed = 0;
        for (int row = firstRow; row < endRow; row++) {
            long pixels = rows[first + row];
            if (pixels == 0) continue;
            float rowDepth = shape.rowDepth(top + row);
            long passed;
            if (only == null) passed = testEach(shape, rowDepth, left, row, sample, pixels);
            else if (Long.bitCount(pixels) < LONG_SPAN)
                passed = testSpan(shape, rowDepth, left, depths.row(only, row, sample), pixels);
            else passed = testLongSpan(shape, rowDepth, left, depths.row(only, row, sample), pixels);
            rows[first + row] = passed;
            changed |= Tile.isAny(passed) << row;
        }
        if (only != null && writes) depths.change(changed, sample);
    }

    /** The depth test alone, of pixels with no gap between them. */
    private long testSpan(Shape shape, float rowDepth, float left, int start, long pixels) {
        int[] words = depths.words[0];
        int firstPassing = FIRST_PASSING[compareOp];
        long passing = PASSING[compareOp];
        int written = writes ? -1 : 0;
        int column = Long.numberOfTrailingZeros(pixels);
        int at = start + column;
        float x = left + column;
        long passed = 0;
        for (long bit = 1L << column; (bit & pixels) != 0; bit <<= 1, at++, x++) {
            int value = encode(shape.depth(rowDepth, x), shape.minDepth, shape.maxDepth);
            int stored = words[at];
            long pass =
                    (Integer.toUnsignedLong(value - (stored & storedBits) - firstPassing) - passing) >> (Long.SIZE - 1);
            passed |= pass & bit;
            words[at] = stored ^ ((stored ^ value) & (int) pass & written);
        }
        return passed;
    }

    private long testLongSpan(Shape shape, float rowDepth, float left, int start, long pixels) {
        int from = Long.numberOfTrailingZeros(pixels);
        int to = Long.SIZE - Long.numberOfLeadingZeros(pixels);
        if (scale == 0) findFloats(shape, rowDepth, left, from, to);
        else findNormalised(shape, rowDepth, left, from, to);
        return compareOp == VK_COMPARE_OP_NEVER ? 0 : pixels & ~compareSpan(start, from, to);
    }

    private void findFloats(Shape shape, float rowDepth, float left, int from, int to) {
        for (int i = from; i < to; i++)
            spanDepths[i] = encode(shape.depth(rowDepth, left + columns[i]), shape.minDepth, shape.maxDepth);
    }

    /** As {@link #encode}, which keeps order, so the clamp may come last. */
    private void findNormalised(Shape shape, float rowDepth, float left, int from, int to) {
        int lowest = encode(shape.minDepth, shape.minDepth, shape.maxDepth);
        int highest = encode(shape.maxDepth, shape.minDepth, shape.maxDepth);
        float slope = shape.zX;
        float origin = shape.originX;
        double largest = scale;
        float[] x = columns;
        int[] out = spanDepths;
        for (int i = from; i < to; i++) {
            float z = Shape.depth(rowDepth, slope, left + x[i], origin);
            out[i] = Math.min(Math.max((int) (z * largest + 0.5), lowest), highest);
        }
    }

    /** Gives the pixels that fail. Along a span the outcome seldom changes, so a branch is cheapest. */
    private long compareSpan(int start, int from, int to) {
        int[] words = depths.words[0];
        int[] values = spanDepths;
        int first = FIRST_PASSING[compareOp] + Integer.MIN_VALUE;
        int last = (int) (PASSING[compareOp] - 1) + Integer.MIN_VALUE;
        int bits = storedBits;
        long failed = 0;
        for (int i = from; i < to; i++) {
            if (values[i] - (words[start + i] & bits) - first > last) failed |= 1L << i;
            else if (writes) words[start + i] = values[i];
        }
        return failed;
    }

    private long testEach(Shape shape, float rowDepth, float left, int row, int sample, long pixels) {
        long passed = 0;
        for (long rest = pixels; rest != 0; rest &= rest - 1) {
            int column = Long.numberOfTrailingZeros(rest);
            if (test(shape, column, row, sample, shape.depth(rowDepth, left + column), NO_REFERENCE))
                passed |= 1L << column;
        }
        return passed;
    }

    /** Tests one sample, and updates the attachments. */
    boolean test(Shape shape, int column, int row, int sample, float z, int reference) {
        int at = 0;
        int value = 0;
        boolean near = true;
        if (depth != null) {
            at = depths.row(depth, row, sample) + column;
            int stored = depths.words[0][at] & storedBits;
            if (stored < lowerBound || stored > upperBound) return false;
            value = encode(z, shape.minDepth, shape.maxDepth);
            near = compare(compareOp, value, stored) != 0;
        }
        if (stencil != null) {
            VkStencilOpState face = shape.front ? state.front : state.back;
            int place = stencils.row(stencil, row, sample) + column;
            int stored = stencils.words[0][place];
            int own = (reference == NO_REFERENCE ? face.reference() : reference) & STENCIL_MAX;
            boolean pass = compare(face.compareOp(), own & face.compareMask(), stored & face.compareMask()) != 0;
            int next = apply(!pass ? face.failOp() : near ? face.passOp() : face.depthFailOp(), stored, own);
            int flips = (stored ^ next) & face.writeMask() & STENCIL_MAX;
            stencils.words[0][place] ^= flips;
            if (flips != 0) stencils.change(1L << row, sample);
            if (!pass) return false;
        }
        if (near && writes && depth != null) {
            depths.words[0][at] = value;
            depths.change(1L << row, sample);
        }
        return near;
    }

    private int encode(float z, float min, float max) {
        float clamped = z > min ? (z < max ? z : max) : min;
        return scale == 0 ? Float.floatToRawIntBits(clamped) : (int) (clamped * (double) scale + 0.5);
    }

    /** 1 or 0. A {@code VkCompareOp} is a set of three bits: less, equal, greater. Neither value is negative. */
    private static int compare(int op, int value, int stored) {
        return op >> (1 + Integer.signum(value - stored)) & 1;
    }

    private static int apply(int op, int stored, int reference) {
        return switch (op) {
            case VK_STENCIL_OP_ZERO -> 0;
            case VK_STENCIL_OP_REPLACE -> reference;
            case VK_STENCIL_OP_INCREMENT_AND_CLAMP -> Math.min(stored + 1, STENCIL_MAX);
            case VK_STENCIL_OP_DECREMENT_AND_CLAMP -> Math.max(stored - 1, 0);
            case VK_STENCIL_OP_INVERT -> ~stored;
            case VK_STENCIL_OP_INCREMENT_AND_WRAP -> stored + 1;
            case VK_STENCIL_OP_DECREMENT_AND_WRAP -> stored - 1;
            default -> stored;
        };
    }
}
