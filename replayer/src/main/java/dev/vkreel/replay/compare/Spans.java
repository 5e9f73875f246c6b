package dev.vkreel.replay.compare;

import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;

/** A value for each of some ranges of bytes. A later range replaces what it overlaps. */
final class Spans<T> {
    private final NavigableMap<Long, Span<T>> byStart = new TreeMap<>();

    record Span<T>(long start, long end, T value) {}

    void put(long start, long end, T value) {
        remove(start, end);
        add(start, end, value);
    }

    void remove(long start, long end) {
        for (Span<T> span : overlapping(start, end)) {
            byStart.remove(span.start());
            add(span.start(), start, span.value());
            add(end, span.end(), span.value());
        }
    }

    /** In rising order, and cut to the range. */
    List<Span<T>> within(long start, long end) {
        return overlapping(start, end).stream()
                .map(span -> new Span<>(Math.max(start, span.start()), Math.min(end, span.end()), span.value()))
                .toList();
    }

    private void add(long start, long end, T value) {
        if (start < end) byStart.put(start, new Span<>(start, end, value));
    }

    private List<Span<T>> overlapping(long start, long end) {
        List<Span<T>> found = new ArrayList<>();
        if (start >= end) return found;
        long first = Objects.requireNonNullElse(byStart.floorKey(start), start);
        for (Span<T> span : byStart.subMap(first, end).values()) if (span.end() > start) found.add(span);
        return found;
    }
}
