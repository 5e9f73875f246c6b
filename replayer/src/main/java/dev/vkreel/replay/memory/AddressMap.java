package dev.vkreel.replay.memory;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Maps the addresses inside living buffers from one device to another. */
final class AddressMap {
    /** Buffers seldom lie inside each other, so only this many below an address are tried. */
    private static final int NESTING = 16;

    private final TreeMap<Key, Span> spans = new TreeMap<>();
    private long lowest = Long.MAX_VALUE;
    private long highest = Long.MIN_VALUE;

    private record Key(long start, long buffer) implements Comparable<Key> {
        @Override
        public int compareTo(Key other) {
            return start != other.start ? Long.compare(start, other.start) : Long.compare(buffer, other.buffer);
        }
    }

    private record Span(long start, long size, long target) {}

    /** Hears of each address that was replaced, by its position in the data. */
    interface Listener {
        void replaced(int position, long from, long to);
    }

    boolean isEmpty() {
        return spans.isEmpty();
    }

    void add(long buffer, long start, long size, long target) {
        spans.put(new Key(start, buffer), new Span(start, size, target));
        lowest = Math.min(lowest, start);
        highest = Math.max(highest, start + size);
    }

    /** Returns the buffer's size. */
    long remove(long buffer, long start) {
        Span span = spans.remove(new Key(start, buffer));
        return span == null ? 0 : span.size();
    }

    /** Tells of each address in the data, and replaces none. */
    void find(byte[] data, Listener listener) {
        ByteBuffer words = ByteBuffer.wrap(data).order(ByteOrder.LITTLE_ENDIAN);
        for (int at = 0; !isEmpty() && at + Long.BYTES <= data.length; at += Integer.BYTES) {
            long value = words.getLong(at);
            if (spanOf(value) != null) listener.replaced(at, value, value);
        }
    }

    /** The value itself when it points into no buffer. A pointer just past the end of one counts as inside it. */
    long map(long value) {
        Span span = spanOf(value);
        return span == null ? value : span.target() + value - span.start();
    }

    private @Nullable Span spanOf(long value) {
        if (value < lowest || value > highest) return null;
        int tried = 0;
        for (Span span : spans.headMap(new Key(value, Long.MAX_VALUE), true)
                .descendingMap()
                .values()) {
            if (value - span.start() <= span.size()) return span;
            if (++tried == NESTING) break;
        }
        return null;
    }

    /** Replaces addresses in place. They lie at any multiple of 4, as a {@code uvec2} may in a scalar layout. */
    void relocate(byte[] data, Listener listener) {
        ByteBuffer words = ByteBuffer.wrap(data).order(ByteOrder.LITTLE_ENDIAN);
        for (int at = 0; at + Long.BYTES <= data.length; at += Integer.BYTES) {
            long value = words.getLong(at);
            long moved = map(value);
            if (moved != value) {
                words.putLong(at, moved);
                listener.replaced(at, value, moved);
                at += Integer.BYTES;
            }
        }
    }
}
