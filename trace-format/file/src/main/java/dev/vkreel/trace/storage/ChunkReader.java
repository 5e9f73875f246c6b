package dev.vkreel.trace.storage;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdException;
import dev.vkreel.trace.TraceException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Checks and decompresses the chunks of a file. A file that ends early is cut; one with a wrong byte is damaged. */
public final class ChunkReader implements AutoCloseable {
    private static final int CACHE_BYTES = 32 << 20;
    private static final int KEPT_PAYLOAD_BYTES = 4 << 20;

    /** More than zstd puts around the smallest content. */
    private static final int FRAME_BYTES = 1024;

    private final Path file;
    private final FileChannel channel;
    private final long fileSize;
    private final List<Long> offsets = new ArrayList<>();

    /** The chunks that data has lately referred to. */
    private final LinkedHashMap<Integer, byte[]> recent = new LinkedHashMap<>(16, 0.75f, true);

    private byte[] payload = new byte[0];
    private byte[] latest = new byte[0];
    private long cachedBytes;
    private long position = Layout.PREAMBLE_BYTES;
    private boolean ended;

    private record Header(long offset, int kind, int number, int stored, int size, int checksum) {
        long end() {
            return offset + Layout.CHUNK_HEADER_BYTES + stored;
        }
    }

    public ChunkReader(Path file) {
        this.file = file;
        if (Files.exists(file) && !Files.isRegularFile(file)) {
            throw new TraceException(file + " is not an ordinary file; give the path of a .reel trace");
        }
        try {
            fileSize = Files.size(file);
            channel = FileChannel.open(file);
        } catch (IOException e) {
            throw TraceException.of("read", file, e);
        }
        try {
            checkPreamble();
        } catch (TraceException e) {
            close();
            throw e;
        }
    }

    private void checkPreamble() {
        if (fileSize == 0) throw new TraceException(file + " is empty, so it is not a trace; capture again");
        if (fileSize < Layout.PREAMBLE_BYTES || read(0, Long.BYTES).getLong() != Layout.MAGIC) {
            throw new TraceException(file + " is not a vkreel trace; make one with 'vkreel capture'");
        }
        long version = Integer.toUnsignedLong(read(Long.BYTES, Integer.BYTES).getInt());
        if (version > Layout.VERSION) {
            throw new TraceException(file + " has format version " + version + ", and this vkreel reads up to version "
                    + Layout.VERSION + "; upgrade vkreel");
        }
        if (version == 0) throw damaged(Long.BYTES, "there is no format version 0");
    }

    /** The header document, or null when the file ends before it does. */
    public byte @Nullable [] header() {
        Header header = header(Layout.PREAMBLE_BYTES);
        if (header != null && header.kind() != Layout.HEADER_CHUNK)
            throw damaged(header.offset(), "the first chunk is not the header");
        return header == null ? null : content(header);
    }

    /** The index document, or null when the file does not end with a trailer. */
    public byte @Nullable [] index() {
        long offset = fileSize < Layout.PREAMBLE_BYTES + Layout.TRAILER_BYTES ? -1 : indexOffset();
        if (offset < 0) return null;
        Header header = offset < fileSize ? header(offset) : null;
        if (header == null || header.kind() != Layout.INDEX_CHUNK || header.end() != fileSize - Layout.TRAILER_BYTES) {
            throw damaged(fileSize - Layout.TRAILER_BYTES, "the trailer does not point to the index");
        }
        return content(header);
    }

    /** Checks every whole chunk against its checksum, which is far quicker than unpacking it. */
    public void checkSums() {
        for (Header header = header(Layout.PREAMBLE_BYTES); header != null; header = header(header.end()))
            stored(header);
    }

    public long fileSize() {
        return fileSize;
    }

    /** The next chunk of records, or null after the last whole one. */
    byte @Nullable [] nextRecords() {
        while (!ended) {
            Header header = header(position);
            if (header == null) break;
            if (header.number() != offsets.size()) throw damaged(position, "a chunk is missing or out of order");
            byte[] content = content(header);
            offsets.add(position);
            position = header.end();
            if (header.kind() == Layout.RECORDS_CHUNK) {
                latest = content;
                return content;
            }
            if (header.kind() == Layout.INDEX_CHUNK) checkTrailer(header);
            else if (header.kind() != Layout.HEADER_CHUNK)
                throw damaged(header.offset(), "a chunk is of no known kind");
        }
        ended = true;
        return null;
    }

    /** The content of a chunk that this pass has already come to. */
    byte[] earlier(long number) {
        Header header = null;
        if (number >= 0 && number < offsets.size()) {
            byte[] cached = number == offsets.size() - 1 ? latest : recent.get((int) number);
            if (cached != null) return cached;
            header = header(offsets.get((int) number));
        }
        if (header == null) throw damagedHere("data refers to a chunk that does not come before it");
        byte[] content = content(header);
        remember((int) number, content);
        return content;
    }

    TraceException damagedHere(String what) {
        return damaged(offsets.getLast(), what);
    }

    @Override
    public void close() {
        try {
            channel.close();
        } catch (IOException e) {
            throw TraceException.of("read", file, e);
        }
    }

    private void checkTrailer(Header index) {
        ended = true;
        long left = fileSize - index.end();
        if (left > Layout.TRAILER_BYTES || (left == Layout.TRAILER_BYTES && indexOffset() != index.offset())) {
            throw damaged(index.end(), "what follows the index is not its trailer");
        }
    }

    private long indexOffset() {
        ByteBuffer trailer = read(fileSize - Layout.TRAILER_BYTES, Layout.TRAILER_BYTES);
        return trailer.getInt() == Layout.TRAILER && isSealed(trailer) ? trailer.getLong() : -1;
    }

    private static boolean isSealed(ByteBuffer fields) {
        int length = fields.limit() - Integer.BYTES;
        return fields.getInt(length) == Layout.checksum(fields, length);
    }

    private @Nullable Header header(long offset) {
        if (fileSize - offset < Layout.CHUNK_HEADER_BYTES) return null;
        ByteBuffer fields = read(offset, Layout.CHUNK_HEADER_BYTES);
        if (!isSealed(fields)) throw damaged(offset, "a chunk's header fails its checksum");
        Header header =
                new Header(offset, fields.getInt(), fields.getInt(), fields.getInt(), fields.getInt(), fields.getInt());
        int most = header.kind() == Layout.RECORDS_CHUNK ? Layout.MAX_CHUNK_BYTES : Layout.MAX_DOCUMENT_BYTES;
        if (header.size() < 0 || header.size() > most)
            throw damaged(offset, "a chunk claims more than " + (most >> 20) + " MiB");
        if (header.size() > (long) header.stored() * Layout.MAX_EXPANSION
                || header.stored() > 2 * header.size() + FRAME_BYTES)
            throw damaged(offset, "a chunk does not have the size that it claims");
        return header.end() > fileSize ? null : header;
    }

    /** An array that starts with the payload, and is used again for the next. */
    private byte[] stored(Header header) {
        byte[] stored = payload.length >= header.stored() ? payload : new byte[header.stored()];
        if (stored.length <= KEPT_PAYLOAD_BYTES) payload = stored;
        fill(ByteBuffer.wrap(stored, 0, header.stored()), header.offset() + Layout.CHUNK_HEADER_BYTES);
        if (Layout.checksum(ByteBuffer.wrap(stored), header.stored()) != header.checksum())
            throw damaged(header.offset(), "a chunk fails its checksum");
        return stored;
    }

    private byte[] content(Header header) {
        byte[] stored = stored(header);
        try {
            if (header.stored() > 0 && Zstd.getFrameContentSize(stored, 0, header.stored()) == header.size()) {
                byte[] content = new byte[header.size()];
                if (Zstd.decompressByteArray(content, 0, content.length, stored, 0, header.stored()) == content.length)
                    return content;
            }
        } catch (ZstdException e) {
            throw damaged(header.offset(), "a chunk does not decompress (" + e.getMessage() + ")");
        }
        throw damaged(header.offset(), "a chunk does not have the size that it claims");
    }

    private void remember(int number, byte[] content) {
        recent.put(number, content);
        cachedBytes += content.length;
        while (cachedBytes > CACHE_BYTES && recent.size() > 1)
            cachedBytes -= recent.pollFirstEntry().getValue().length;
    }

    private ByteBuffer read(long offset, int length) {
        ByteBuffer bytes = Layout.buffer(length);
        fill(bytes, offset);
        return bytes.flip();
    }

    private void fill(ByteBuffer bytes, long offset) {
        try {
            while (bytes.hasRemaining()) {
                if (channel.read(bytes, offset + bytes.position()) < 0)
                    throw new IOException("it shrank while it was being read");
            }
        } catch (IOException e) {
            throw TraceException.of("read", file, e);
        }
    }

    private TraceException damaged(long offset, String what) {
        return new TraceException(file + " is damaged at byte " + offset + ": " + what
                + "; copy it again, or keep the part before it with 'head -c " + offset + "'");
    }
}
