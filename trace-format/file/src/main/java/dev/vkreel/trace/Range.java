package dev.vkreel.trace;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A choice of frames or calls: {@code 5}, {@code 5-9}, {@code 5-}, {@code 1,4,7-9}, {@code last} or {@code all}. */
public final class Range {
    private static final long LAST = -1;
    public static final Range ALL = new Range("all", List.of(new Span(0, Long.MAX_VALUE)));

    private final String text;
    private final List<Span> spans;

    private record Span(long first, long last) {}

    private Range(String text, List<Span> spans) {
        this.text = text;
        this.spans = spans;
    }

    /** Throws {@link IllegalArgumentException} for text that is no range. */
    public static Range parse(String text) {
        List<Span> spans = new ArrayList<>();
        for (String part : text.toLowerCase(Locale.ROOT).replace(" ", "").split(",", -1)) {
            Matcher numbers =
                    Pattern.compile("(\\d{1,18})(-(\\d{1,18}|last)?)?").matcher(part);
            if (part.equals("all")) spans.addAll(ALL.spans);
            else if (part.equals("last")) spans.add(new Span(LAST, LAST));
            else if (numbers.matches()) spans.add(span(numbers));
            else
                throw new IllegalArgumentException(
                        "'" + text + "' is not a range; write 5, 5-9, 5-, 1,4,7-9, last or all");
        }
        return new Range(text, spans);
    }

    private static Span span(Matcher numbers) {
        long first = Long.parseLong(numbers.group(1));
        String end = numbers.group(3);
        long last = numbers.group(2) == null
                ? first
                : end == null || end.equals("last") ? Long.MAX_VALUE : Long.parseLong(end);
        if (last < first)
            throw new IllegalArgumentException("the range '" + numbers.group() + "' ends before it starts");
        return new Span(first, last);
    }

    /** The same choice with {@code last} standing for the given number. Until then it selects nothing. */
    public Range withLast(long last) {
        return new Range(
                text,
                spans.stream()
                        .map(span -> span.first() == LAST ? new Span(last, last) : span)
                        .toList());
    }

    /**
     * The same choice among a trace's frames.
     *
     * @throws TraceException when it selects none of them
     */
    public Range ofFrames(Trace trace) {
        long frames = trace.frameBy().count(trace.summary());
        Range range = withLast(frames);
        if (range.overlaps(1, frames)) return range;
        String hint = trace.frameBy() == FrameBy.SUBMIT
                ? ""
                : "; --frame-by submit counts its " + trace.summary().submits() + " queue submissions instead";
        throw new TraceException(
                "the range '" + text + "' selects nothing: the trace has " + frames + " frames, counted from 1" + hint);
    }

    /** The lowest number that it selects. */
    public long first() {
        return spans.stream().mapToLong(Span::first).min().orElseThrow();
    }

    /** The highest number that it selects, which for an open range is the highest there is. */
    public long last() {
        return spans.stream().mapToLong(Span::last).max().orElseThrow();
    }

    public boolean contains(long number) {
        return overlaps(number, number);
    }

    public boolean overlaps(long first, long last) {
        for (Span span : spans) {
            if (Math.max(first, span.first()) <= Math.min(last, span.last())) return true;
        }
        return false;
    }

    @Override
    public String toString() {
        return text;
    }
}
