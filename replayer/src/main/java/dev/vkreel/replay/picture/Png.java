package dev.vkreel.replay.picture;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.vkreel.trace.storage.AtomicFile;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.zip.CRC32;
import java.util.zip.Deflater;

/** Writes PNG files. ImageIO would bring all of AWT into a headless tool, and take longer to load than a short replay. */
public final class Png {
    private static final byte[] SIGNATURE = {(byte) 0x89, 'P', 'N', 'G', '\r', '\n', 0x1a, '\n'};
    private static final byte COLOUR_WITH_ALPHA = 6;
    private static final byte FILTER_UP = 2;

    private Png() {}

    /** Saves a picture in a folder, under its own name. */
    public static void save(Picture picture, Path folder) {
        AtomicFile.write(folder.resolve(picture.name() + ".png"), encode(picture));
    }

    public static byte[] encode(Picture picture) {
        ByteArrayOutputStream file = new ByteArrayOutputStream();
        file.writeBytes(SIGNATURE);
        chunk(
                file,
                "IHDR",
                ByteBuffer.allocate(13)
                        .putInt(picture.width())
                        .putInt(picture.height())
                        .put((byte) 8)
                        .put(COLOUR_WITH_ALPHA)
                        .array());
        chunk(file, "IDAT", compress(picture.rgba().toArray(), picture.width() * 4, picture.height()));
        chunk(file, "IEND", new byte[0]);
        return file.toByteArray();
    }

    private static byte[] compress(byte[] pixels, int pitch, int height) {
        byte[] rows = new byte[(pitch + 1) * height];
        for (int y = 0; y < height; y++) {
            rows[y * (pitch + 1)] = FILTER_UP;
            for (int at = y * pitch; at < (y + 1) * pitch; at++)
                rows[at + y + 1] = (byte) (pixels[at] - (y == 0 ? 0 : pixels[at - pitch]));
        }
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (Deflater deflater = new Deflater(3)) {
            deflater.setInput(rows);
            deflater.finish();
            byte[] piece = new byte[1 << 16];
            while (!deflater.finished()) packed.write(piece, 0, deflater.deflate(piece));
        }
        return packed.toByteArray();
    }

    private static void chunk(ByteArrayOutputStream file, String type, byte[] data) {
        ByteBuffer chunk = ByteBuffer.allocate(data.length + 12)
                .putInt(data.length)
                .put(type.getBytes(US_ASCII))
                .put(data);
        CRC32 checksum = new CRC32();
        checksum.update(chunk.array(), 4, data.length + 4);
        file.writeBytes(chunk.putInt((int) checksum.getValue()).array());
    }
}
