package dev.vkreel.vulkan.format;

/**
 * A range of ASTC's integer sequence encoding: {@code base << bits} values, where the base is 1, or 3 for a trit, or 5
 * for a quint. It reads sequences, and scales their values to endpoints and weights.
 */
record AstcRange(int base, int bits) {
    /** Every range, from 2 values to 256. */
    static final AstcRange[] ALL = new AstcRange[21];
    /** The smallest that endpoints may use has 6 values. */
    static final int FIRST_FOR_ENDPOINTS = 4;

    // How many bits of the packed trits or quints follow each value of a group.
    private static final int[] TRIT_SHARES = {2, 2, 1, 2, 1};
    private static final int[] QUINT_SHARES = {3, 2, 2};

    static {
        ALL[0] = new AstcRange(1, 1);
        for (int i = 1; i < ALL.length; i++) {
            ALL[i] = switch (i % 3) {
                case 0 -> new AstcRange(5, i / 3 - 1);
                case 1 -> new AstcRange(3, i / 3);
                default -> new AstcRange(1, i / 3 + 2);
            };
        }
    }

    /** Bits that a sequence of {@code count} values takes. */
    int size(int count) {
        return count * bits + (base == 3 ? Math.ceilDiv(8 * count, 5) : base == 5 ? Math.ceilDiv(7 * count, 3) : 0);
    }

    /** Reads whole groups, so {@code values} needs room for four more than {@code count}. */
    void read(BlockBits stream, int count, int[] values) {
        if (base == 1) {
            for (int i = 0; i < count; i++) values[i] = stream.next(bits);
            return;
        }
        int[] shares = base == 3 ? TRIT_SHARES : QUINT_SHARES;
        for (int first = 0; first < count; first += shares.length) {
            int packed = 0;
            int filled = 0;
            for (int i = 0; i < shares.length; i++) {
                values[first + i] = stream.next(bits);
                packed |= stream.next(shares[i]) << filled;
                filled += shares[i];
            }
            int digits = base == 3 ? trits(packed) : quints(packed);
            for (int i = 0; i < shares.length; i++) values[first + i] |= (digits >> (4 * i) & 7) << bits;
        }
    }

    /** Five trits, a hexadecimal digit each. */
    private static int trits(int packed) {
        int rest = packed & 31;
        int upper;
        if ((packed >> 2 & 7) == 7) {
            rest = (packed >> 5) << 2 | (packed & 3);
            upper = 0x22;
        } else {
            upper = (packed >> 5 & 3) == 3 ? 0x20 | packed >> 7 : (packed >> 7) << 4 | (packed >> 5 & 3);
        }
        int lower;
        if ((rest & 3) == 3) lower = 0x200 | (rest & 16) | Math.min(rest >> 2 & 3, 2);
        else if ((rest >> 2 & 3) == 3) lower = 0x220 | (rest & 3);
        else lower = (rest >> 4) << 8 | (rest >> 2 & 3) << 4 | (rest & 3);
        return upper << 12 | lower;
    }

    private static int quints(int packed) {
        boolean escaped = (packed >> 1 & 3) == 3;
        if (escaped && packed >> 5 == 0) return ((packed & 1) == 1 ? 4 : packed >> 3) << 8 | 0x44;
        int rest = escaped ? (packed & 0x19) | (~packed >> 5 & 3) << 1 : packed & 31;
        return (escaped ? 4 : packed >> 5) << 8 | ((rest & 7) == 5 ? 0x40 | rest >> 3 : (rest >> 3) << 4 | (rest & 7));
    }

    /** Scales a value to 0..255. */
    int endpoint(int value) {
        if (base == 1) return BlockBits.replicate(value, bits, 8);
        int upper = (value & ((1 << bits) - 1)) >> 1;
        int top = upper << (10 - bits);
        return switch (base << bits) {
            case 6 -> scale(value, 204, 0, 9);
            case 10 -> scale(value, 113, 0, 9);
            case 12 -> scale(value, 93, upper * 0b100010110, 9);
            case 20 -> scale(value, 54, upper * 0b100001100, 9);
            case 24 -> scale(value, 44, top | upper << 2 | upper, 9);
            case 40 -> scale(value, 26, top | upper << 1 | upper >> 1, 9);
            case 48 -> scale(value, 22, top | upper, 9);
            case 80 -> scale(value, 13, top | upper >> 1, 9);
            case 96 -> scale(value, 11, top | upper >> 2, 9);
            case 160 -> scale(value, 6, top | upper >> 3, 9);
            default -> scale(value, 5, top | upper >> 4, 9);
        };
    }

    /** Scales a value to 0..64. */
    int weight(int value) {
        int upper = (value & ((1 << bits) - 1)) >> 1;
        if (bits == 0) return value * 64 / (base - 1);
        int scaled = switch (base << bits) {
            case 6 -> scale(value, 50, 0, 7);
            case 10 -> scale(value, 28, 0, 7);
            case 12 -> scale(value, 23, upper * 0b1000101, 7);
            case 20 -> scale(value, 13, upper * 0b1000010, 7);
            case 24 -> scale(value, 11, upper << 5 | upper, 7);
            default -> BlockBits.replicate(value, bits, 6);
        };
        return scaled > 32 ? scaled + 1 : scaled;
    }

    /** The lowest bit of a value mirrors it into the upper half of the range. */
    private int scale(int value, int step, int pattern, int width) {
        int mirror = -(value & 1) & ((1 << width) - 1);
        return (mirror & 1 << (width - 2)) | (((value >> bits) * step + pattern) ^ mirror) >> 2;
    }
}
