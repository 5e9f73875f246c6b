package dev.vkreel.trace.storage;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.CRC32C;

/** The numbers of the file format. {@code docs/trace-format.md} explains them; none may ever change its meaning. */
public final class Layout {
    public static final int VERSION = 1;

    /** {@code VKREEL\r\n}, read as a little-endian number. */
    static final long MAGIC = 0x0a0d4c4545524b56L;

    static final int PREAMBLE_BYTES = 12;
    static final int CHUNK_HEADER_BYTES = 24;
    static final int TRAILER_BYTES = 16;
    static final int MAX_CHUNK_BYTES = 1 << 29;
    static final int MAX_DOCUMENT_BYTES = 1 << 26;

    /** What one record may take from earlier places, apart from the last piece that it takes. */
    static final int MAX_REPEATED_BYTES = 1 << 27;

    /** The best that zstd can do is a block of 128 KiB in 4 bytes. */
    public static final int MAX_EXPANSION = 1 << 15;

    static final int HEADER_CHUNK = 0x44414548; // HEAD
    static final int RECORDS_CHUNK = 0x53434552; // RECS
    static final int INDEX_CHUNK = 0x58444e49; // INDX
    static final int TRAILER = 0x4c494154; // TAIL

    static final int THREAD = 1;
    static final int NOT_RETURNED = 2;
    static final int MEMORY_WRITE = 3;
    static final int DEVICE_SEEN = 4;
    static final int RESOURCE_LAYOUT = 5;
    static final int SCREENSHOT = 6;
    static final int READBACK = 7;
    static final int NOTE = 8;
    static final int EDIT = 9;
    static final int UNFINISHED = 10;
    static final int ENDED = 11;
    static final int DOWNLOAD = 12;

    /** A call's kind is this plus its command's id. */
    static final int FIRST_CALL = 64;

    private Layout() {}

    static ByteBuffer buffer(int size) {
        return ByteBuffer.allocate(size).order(ByteOrder.LITTLE_ENDIAN);
    }

    static int checksum(ByteBuffer bytes, int length) {
        CRC32C crc = new CRC32C();
        crc.update(bytes.slice(0, length));
        return (int) crc.getValue();
    }
}
