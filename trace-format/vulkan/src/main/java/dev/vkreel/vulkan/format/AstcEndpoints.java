package dev.vkreel.vulkan.format;

/** ASTC's colour endpoint modes: from a partition's stored values to its two RGBA8 colours. */
final class AstcEndpoints {
    /** What HDR partitions decode to. */
    private static final int MAGENTA = 0xFFFF00FF;

    private AstcEndpoints() {}

    static int valueCount(int mode) {
        return 2 * (mode / 4 + 1);
    }

    /** The first colour in the low half and the second in the high half. Changes the values that it reads. */
    static long decode(int mode, int[] v, int at) {
        boolean offsets = mode == 5 || mode == 9 || mode == 13;
        if (offsets) {
            for (int i = at; i < at + valueCount(mode); i += 2) {
                v[i] = v[i] >> 1 | (v[i + 1] & 0x80);
                v[i + 1] = v[i] + BlockBits.signExtend(v[i + 1] >> 1, 6);
            }
        }
        return switch (mode) {
            case 0 -> pair(grey(v[at], 255), grey(v[at + 1], 255));
            case 1 -> {
                int base = v[at] >> 2 | (v[at + 1] & 0xC0);
                yield pair(grey(base, 255), grey(base + (v[at + 1] & 0x3F), 255));
            }
            case 4, 5 -> pair(grey(v[at], v[at + 2]), grey(v[at + 1], v[at + 3]));
            case 6 -> scaled(v, at, 255, 255);
            case 10 -> scaled(v, at, v[at + 4], v[at + 5]);
            case 8, 9 -> direct(v, at, 255, 255);
            case 12, 13 -> direct(v, at, v[at + 6], v[at + 7]);
            default -> pair(MAGENTA, MAGENTA);
        };
    }

    private static long scaled(int[] v, int at, int firstAlpha, int secondAlpha) {
        int scale = v[at + 3];
        return pair(
                rgba((v[at] * scale) >> 8, (v[at + 1] * scale) >> 8, (v[at + 2] * scale) >> 8, firstAlpha),
                rgba(v[at], v[at + 1], v[at + 2], secondAlpha));
    }

    /** Colours stored brightest first are swapped, and have their red and green drawn towards blue. */
    private static long direct(int[] v, int at, int firstAlpha, int secondAlpha) {
        if (v[at + 1] + v[at + 3] + v[at + 5] >= v[at] + v[at + 2] + v[at + 4]) {
            return pair(
                    rgba(v[at], v[at + 2], v[at + 4], firstAlpha), rgba(v[at + 1], v[at + 3], v[at + 5], secondAlpha));
        }
        return pair(contracted(v, at + 1, secondAlpha), contracted(v, at, firstAlpha));
    }

    private static int contracted(int[] v, int at, int alpha) {
        int blue = v[at + 4];
        return rgba((v[at] + blue) >> 1, (v[at + 2] + blue) >> 1, blue, alpha);
    }

    private static int grey(int level, int alpha) {
        return rgba(level, level, level, alpha);
    }

    private static int rgba(int r, int g, int b, int a) {
        return Math.clamp(r, 0, 255)
                | Math.clamp(g, 0, 255) << 8
                | Math.clamp(b, 0, 255) << 16
                | Math.clamp(a, 0, 255) << 24;
    }

    private static long pair(int first, int second) {
        return Integer.toUnsignedLong(first) | (long) second << 32;
    }
}
