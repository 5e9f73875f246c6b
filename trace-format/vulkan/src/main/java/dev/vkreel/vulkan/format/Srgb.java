package dev.vkreel.vulkan.format;

/** The sRGB transfer function for 8-bit components, exactly rounded, by table. */
public final class Srgb {
    /** Finer than the closest two thresholds, so that a bucket holds at most one. */
    private static final int BUCKETS = 4096;

    private static final float[] LINEAR = new float[256];
    /** The least linear value that encodes above each code. */
    private static final float[] THRESHOLD = new float[256];

    private static final byte[] BUCKET_CODE = new byte[BUCKETS + 1];

    static {
        for (int code = 0; code < 256; code++) {
            LINEAR[code] = toLinear(code / 255.0);
            THRESHOLD[code] = toLinear((code + 0.5) / 255.0);
        }
        int code = 0;
        for (int bucket = 0; bucket <= BUCKETS; bucket++) {
            if (bucket / (float) BUCKETS >= THRESHOLD[code]) code++;
            BUCKET_CODE[bucket] = (byte) code;
        }
    }

    private Srgb() {}

    /** The linear value of the code in the low 8 bits. */
    public static float decode(int code) {
        return LINEAR[code & 0xFF];
    }

    public static int encode(float linear) {
        if (!(linear > 0)) return 0;
        if (linear >= 1) return 255;
        int code = BUCKET_CODE[(int) (linear * BUCKETS)] & 0xFF;
        return linear >= THRESHOLD[code] ? code + 1 : code;
    }

    public static float toLinear(double encoded) {
        return (float) (encoded <= 0.04045 ? encoded / 12.92 : StrictMath.pow((encoded + 0.055) / 1.055, 2.4));
    }
}
