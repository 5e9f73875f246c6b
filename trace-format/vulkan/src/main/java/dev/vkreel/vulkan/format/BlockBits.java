package dev.vkreel.vulkan.format;

/** Reads fields from a 128-bit block, lowest bit first. Bits past the end of the range read as zero. */
final class BlockBits {
    private long low;
    private long high;
    private int position;
    private int end;

    void start(long low, long high, int position, int end) {
        this.low = low;
        this.high = high;
        this.position = position;
        this.end = end;
    }

    int next(int count) {
        int value = field(low, high, position, Math.min(count, end - position));
        position += count;
        return value;
    }

    static int field(long low, long high, int position, int count) {
        if (count <= 0) return 0;
        long shifted = position >= Long.SIZE ? high >>> position : low >>> position | high << 1 << ~position;
        return (int) shifted & -1 >>> -count;
    }

    /** Widens a value by repeating its bits. */
    static int replicate(int value, int bits, int wanted) {
        int result = value << (wanted - bits);
        for (int filled = bits; filled < wanted; filled *= 2) result |= result >> filled;
        return result;
    }

    static int signExtend(int value, int bits) {
        return value << -bits >> -bits;
    }
}
