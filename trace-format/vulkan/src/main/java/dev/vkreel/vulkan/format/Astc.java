package dev.vkreel.vulkan.format;

/** The LDR profile of ASTC. sRGB blocks decode to RGBA8, and others to halves, which is Vulkan's default decode mode. */
final class Astc implements BlockDecoder.Scheme {
    private static final int VOID_EXTENT = 0x1FC;
    private static final long MAGENTA = 0xFFFF_FFFF_0000_FFFFL;
    private static final int MAX_WEIGHTS = 64;
    private static final int MAX_ENDPOINT_VALUES = 18;

    private final int width;
    private final int height;
    private final boolean srgb;
    private final BlockBits stream = new BlockBits();
    /** With room for the infill to read a row past the grid, at weight 0. */
    private final int[] weights = new int[2 * MAX_WEIGHTS];

    private final int[] values = new int[MAX_ENDPOINT_VALUES + 4];
    private final int[] modes = new int[4];
    private final long[] endpoints = new long[4];

    private long low;
    private long high;
    private int gridWidth;
    private int gridHeight;
    private int planes;
    private int weightBits;
    private int partitions;
    private int secondPlaneChannel;

    Astc(int width, int height, boolean srgb) {
        this.width = width;
        this.height = height;
        this.srgb = srgb;
    }

    @Override
    public void decode(long low, long high, int[] texels) {
        this.low = low;
        this.high = high;
        boolean constant = field(0, 9) == VOID_EXTENT;
        if (constant || !readWeights() || !readEndpoints()) {
            long colour = constant && isLegalVoidExtent() ? high : MAGENTA;
            for (int i = 0; i < width * height; i++) store(colour, i, texels);
            return;
        }
        for (int y = 0; y < height; y++) {
            for (int x = 0; x < width; x++) store(interpolate(x, y), y * width + x, texels);
        }
    }

    private boolean isLegalVoidExtent() {
        boolean lowDynamicRange = field(9, 3) == 0b110;
        return lowDynamicRange && (low >> 12 == -1 || (field(12, 13) < field(25, 13) && field(38, 13) < field(51, 13)));
    }

    private boolean readWeights() {
        if (field(0, 4) == 0 || !readGrid() || gridWidth > width || gridHeight > height) return false;
        boolean largeGrid = field(0, 2) == 0 && field(7, 2) == 2;
        planes = largeGrid ? 1 : 1 + field(10, 1);
        int rangeBits = field(field(0, 2) == 0 ? 2 : 0, 2) << 1 | field(4, 1);
        AstcRange range = AstcRange.ALL[rangeBits - 2 + (largeGrid ? 0 : 6 * field(9, 1))];
        int count = gridWidth * gridHeight * planes;
        weightBits = range.size(count);
        if (count > MAX_WEIGHTS || weightBits < 24 || weightBits > 96) return false;
        stream.start(Long.reverse(high), Long.reverse(low), 0, weightBits);
        range.read(stream, count, weights);
        for (int i = 0; i < count; i++) weights[i] = range.weight(weights[i]);
        return true;
    }

    private boolean readGrid() {
        int a = field(5, 2);
        int b = field(7, 2);
        if (field(0, 2) != 0) {
            return switch (field(2, 2)) {
                case 0 -> grid(b + 4, a + 2);
                case 1 -> grid(b + 8, a + 2);
                case 2 -> grid(a + 2, b + 8);
                default -> b < 2 ? grid(a + 2, b + 6) : grid(b, a + 2);
            };
        }
        return switch (b) {
            case 0 -> grid(12, a + 2);
            case 1 -> grid(a + 2, 12);
            case 2 -> grid(a + 6, field(9, 2) + 6);
            default -> a == 0 ? grid(6, 10) : a == 1 && grid(10, 6);
        };
    }

    private boolean grid(int across, int down) {
        gridWidth = across;
        gridHeight = down;
        return true;
    }

    private boolean readEndpoints() {
        partitions = field(11, 2) + 1;
        if (partitions == 4 && planes == 2) return false;
        int start = partitions == 1 ? 17 : 29;
        int end = readModes(128 - weightBits) - 2 * (planes - 1);
        secondPlaneChannel = planes == 2 ? field(end, 2) : -1;
        int count = 0;
        for (int p = 0; p < partitions; p++) count += AstcEndpoints.valueCount(modes[p]);
        int largest = AstcRange.ALL.length - 1;
        while (largest >= AstcRange.FIRST_FOR_ENDPOINTS && AstcRange.ALL[largest].size(count) > end - start) largest--;
        if (count > MAX_ENDPOINT_VALUES || largest < AstcRange.FIRST_FOR_ENDPOINTS) return false;
        AstcRange range = AstcRange.ALL[largest];
        stream.start(low, high, start, start + range.size(count));
        range.read(stream, count, values);
        for (int i = 0; i < count; i++) values[i] = range.endpoint(values[i]);
        for (int p = 0, at = 0; p < partitions; at += AstcEndpoints.valueCount(modes[p]), p++)
            endpoints[p] = AstcEndpoints.decode(modes[p], values, at);
        return true;
    }

    /** Mixed modes spill into the bits just below the weights. Returns where the bits in use then begin. */
    private int readModes(int weightsStart) {
        int selector = partitions == 1 ? 0 : field(23, 2);
        int spilled = selector == 0 ? 0 : 3 * partitions - 4;
        int packed = partitions == 1 ? field(13, 4) : field(25, 4) | field(weightsStart - spilled, spilled) << 4;
        for (int p = 0; p < partitions; p++) {
            modes[p] = selector == 0
                    ? packed
                    : (selector - 1 + (packed >> p & 1)) << 2 | (packed >> (partitions + 2 * p) & 3);
        }
        return weightsStart - spilled;
    }

    /** A texel as four 16-bit fractions. */
    private long interpolate(int x, int y) {
        long pair = endpoints[partitions == 1 ? 0 : partition(x, y)];
        int first = weightAt(x, y, 0);
        long colour = 0;
        for (int c = 0; c < 4; c++) {
            int weight = c == secondPlaneChannel ? weightAt(x, y, 1) : first;
            colour |= (long) Bptc.interpolate(widen(pair >> (8 * c)), widen(pair >> (32 + 8 * c)), weight) << (16 * c);
        }
        return colour;
    }

    private int widen(long endpoint) {
        int level = (int) endpoint & 0xFF;
        return level << 8 | (srgb ? 0x80 : level);
    }

    private int weightAt(int x, int y, int plane) {
        int s = gridPosition(x, width, gridWidth);
        int t = gridPosition(y, height, gridHeight);
        int at = ((t >> 4) * gridWidth + (s >> 4)) * planes + plane;
        int below = at + gridWidth * planes;
        int both = ((s & 15) * (t & 15) + 8) >> 4;
        int right = (s & 15) - both;
        int down = (t & 15) - both;
        return (weights[at] * (16 - right - down - both)
                        + weights[at + planes] * right
                        + weights[below] * down
                        + weights[below + planes] * both
                        + 8)
                >> 4;
    }

    /** In sixteenths of a grid cell. */
    private static int gridPosition(int texel, int blockSize, int gridSize) {
        return ((1024 + blockSize / 2) / (blockSize - 1) * texel * (gridSize - 1) + 32) >> 6;
    }

    /** Each partition has a sawtooth over the block, drawn from the seed; a texel belongs to the highest. */
    private int partition(int x, int y) {
        int seed = field(13, 10);
        int random = hash(seed + 1024 * (partitions - 1));
        int bySeed = (seed & 2) != 0 ? 4 : 5;
        int byCount = partitions == 3 ? 6 : 5;
        int scale = width * height < 31 ? 2 : 1;
        int best = 0;
        int highest = -1;
        for (int p = 0; p < partitions; p++) {
            int across = random >>> (8 * p) & 15;
            int down = random >>> (8 * p + 4) & 15;
            int slopeX = (across * across) >> ((seed & 1) != 0 ? bySeed : byCount);
            int slopeY = (down * down) >> ((seed & 1) != 0 ? byCount : bySeed);
            int level = (scale * (slopeX * x + slopeY * y) + (random >>> (14 - 4 * p))) & 63;
            if (level > highest) {
                highest = level;
                best = p;
            }
        }
        return best;
    }

    private static int hash(int seed) {
        int p = (seed ^ seed >>> 15) * (1 - (1 << 17)) * 129 * 17;
        p = (p ^ p >>> 5) * 65537;
        p ^= p >>> 7;
        p ^= p >>> 3;
        p ^= p << 6;
        return p ^ p >>> 17;
    }

    private void store(long colour, int texel, int[] texels) {
        if (srgb) {
            texels[texel] = (int) Long.compress(colour, 0xFF00_FF00_FF00_FF00L);
        } else {
            texels[2 * texel] = half(colour) | half(colour >> 16) << 16;
            texels[2 * texel + 1] = half(colour >> 32) | half(colour >> 48) << 16;
        }
    }

    /** The low 16 bits as a fraction, rounded towards zero; all ones is 1. */
    private static int half(long fraction) {
        int level = (int) fraction & 0xFFFF;
        int dropped = Math.max(0, Integer.SIZE - Integer.numberOfLeadingZeros(level) - 11);
        return Float.floatToFloat16(level == 0xFFFF ? 1 : (level >> dropped << dropped) / 65536f);
    }

    private int field(int position, int count) {
        return BlockBits.field(low, high, position, count);
    }
}
