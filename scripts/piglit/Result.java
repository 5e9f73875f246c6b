package piglit;

import com.github.luben.zstd.Zstd;
import dev.vkreel.replay.compare.Tolerance;
import dev.vkreel.replay.picture.Picture;
import dev.vkreel.replay.picture.Png;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.format.TexelCodec;
import dev.vkreel.vulkan.value.Bytes;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/**
 * Something that a replay read back.
 *
 * @param format the {@code VkFormat} of texels
 * @param width of a picture
 * @param packed the bytes, compressed, since a test may read back a gigabyte
 */
record Result(String name, Kind kind, int format, int width, byte[] packed) {
    private static final float COLOUR_ERROR = Picture.MATCHING_TOLERANCE / 255f;
    private static final float DEPTH_ERROR = 1e-3f;

    enum Kind {
        /** 8-bit RGBA, as {@code --screenshots} saves it. */
        PICTURE,
        /** In their own format, which shows what a picture clamps or leaves out: integers, signs, depth, stencil. */
        TEXELS,
        /** A buffer's words, whose type is unknown. */
        WORDS
    }

    static Result of(String name, Kind kind, int format, int width, byte[] bytes) {
        return new Result(name, kind, format, width, Zstd.compress(bytes, 1));
    }

    static Result read(DataInputStream in) throws IOException {
        return new Result(
                in.readUTF(), Kind.valueOf(in.readUTF()), in.readInt(), in.readInt(), in.readNBytes(in.readInt()));
    }

    void write(DataOutputStream out) throws IOException {
        out.writeUTF(name);
        out.writeUTF(kind.name());
        out.writeInt(format);
        out.writeInt(width);
        out.writeInt(packed.length);
        out.write(packed);
    }

    /** An image may differ along its edges. A buffer has none. */
    double allowedShare() {
        return kind == Kind.WORDS ? 0 : Picture.MATCHING_SHARE;
    }

    /** The share of pixels, texels or words, from 0 to 1, that differ by more than rounding. */
    double differingShare(Result other) {
        if (Arrays.equals(packed, other.packed)) return 0;
        byte[] a = bytes();
        byte[] b = other.bytes();
        if (a.length != b.length) return 1;
        return switch (kind) {
            case PICTURE -> Tolerance.DRIVERS.differingPixels(a, b);
            case TEXELS -> differingTexels(Format.of(format), MemorySegment.ofArray(a), MemorySegment.ofArray(b));
            case WORDS -> Tolerance.DRIVERS.differingWords(a, b);
        };
    }

    /** As a PNG file, or as it is. */
    void save(Path folder, String stem) throws IOException {
        byte[] bytes = bytes();
        if (kind == Kind.PICTURE)
            bytes = Png.encode(new Picture(name, 0, width, bytes.length / 4 / width, Bytes.wrap(bytes)));
        Files.write(folder.resolve(stem + (kind == Kind.PICTURE ? ".png" : ".bin")), bytes);
    }

    private byte[] bytes() {
        return Zstd.decompress(packed);
    }

    private static double differingTexels(Format format, MemorySegment a, MemorySegment b) {
        TexelCodec codec = TexelCodec.of(format);
        boolean exact = format.isInteger() || format.hasStencil();
        float error = format.hasDepth() ? DEPTH_ERROR : COLOUR_ERROR;
        int[] first = new int[4];
        int[] second = new int[4];
        long count = a.byteSize() / format.blockSize();
        long differing = 0;
        for (long texel = 0; texel < count; texel++) {
            codec.decode(a, texel * format.blockSize(), first);
            codec.decode(b, texel * format.blockSize(), second);
            boolean same = true;
            for (int i = 0; i < first.length; i++)
                same &= first[i] == second[i] || (!exact && close(first[i], second[i], error));
            if (!same) differing++;
        }
        return differing / (double) count;
    }

    /** The error is absolute up to 1, and relative beyond. A distance of exactly 8/255 may come out an ulp too large. */
    private static boolean close(int firstBits, int secondBits, float error) {
        float a = Float.intBitsToFloat(firstBits);
        float b = Float.intBitsToFloat(secondBits);
        if (!Float.isFinite(a)) return Float.isNaN(a) && Float.isNaN(b);
        return Math.abs(a - b) <= (error + Math.ulp(1f)) * Math.max(1, Math.abs(a));
    }
}
