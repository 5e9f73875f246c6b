package dev.vkreel.cli.untrusted;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.github.luben.zstd.Zstd;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.CRC32C;

/** A trace file with right checksums around any content at all. */
final class Forgery {
    private final ByteArrayOutputStream file = new ByteArrayOutputStream();
    private int chunks;

    Forgery() {
        file.writeBytes("VKREEL\r\n\1\0\0\0".getBytes(US_ASCII));
        chunk("HEAD", new byte[0]);
    }

    /** A required record: its tag, its length and its fields. */
    static byte[] record(int kind, byte[] fields) {
        return concat(
                numbers(kind * 2L + 1),
                buffer(Integer.BYTES).putInt(fields.length).array(),
                fields);
    }

    static byte[] numbers(long... numbers) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        for (long number : numbers) {
            long rest = number;
            for (; rest >>> 7 != 0; rest >>>= 7) bytes.write((int) rest | 0x80);
            bytes.write((int) rest);
        }
        return bytes.toByteArray();
    }

    static byte[] concat(byte[]... parts) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        for (byte[] part : parts) bytes.writeBytes(part);
        return bytes.toByteArray();
    }

    static ByteBuffer buffer(int size) {
        return ByteBuffer.allocate(size).order(ByteOrder.LITTLE_ENDIAN);
    }

    Forgery records(byte[] content) {
        return chunk("RECS", content);
    }

    /** With the trailer that points to it. */
    Forgery index(byte[] document) {
        long offset = file.size();
        chunk("INDX", document);
        return sealed(buffer(16).put("TAIL".getBytes(US_ASCII)).putLong(offset));
    }

    Forgery chunk(String kind, byte[] content) {
        return chunk(kind, Zstd.compress(content, 1), content.length);
    }

    Forgery chunk(String kind, byte[] stored, int claimedSize) {
        sealed(buffer(24)
                .put(kind.getBytes(US_ASCII))
                .putInt(chunks++)
                .putInt(stored.length)
                .putInt(claimedSize)
                .putInt(crc(stored)));
        file.writeBytes(stored);
        return this;
    }

    Path write(Path path) {
        try {
            return Files.write(path, file.toByteArray());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Forgery sealed(ByteBuffer fields) {
        byte[] bytes = new byte[fields.position()];
        fields.get(0, bytes);
        file.writeBytes(concat(bytes, buffer(Integer.BYTES).putInt(crc(bytes)).array()));
        return this;
    }

    private static int crc(byte[] bytes) {
        CRC32C crc = new CRC32C();
        crc.update(bytes);
        return (int) crc.getValue();
    }
}
