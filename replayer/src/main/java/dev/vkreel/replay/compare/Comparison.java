package dev.vkreel.replay.compare;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.history.Runner;
import dev.vkreel.replay.picture.Picture;
import dev.vkreel.trace.Event;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Replays two sides, and compares their pictures and the other results that reach the host. */
public final class Comparison {
    private final Side first;
    private final Side second;
    private final Tolerance tolerance;

    /**
     * One picture or buffer. One that a side lacks differs wholly.
     *
     * @param firstCall the call at which the first side took it; likewise the second
     */
    public record Result(
            String name, boolean picture, double differingShare, boolean differs, long firstCall, long secondCall) {}

    /** Two pictures of one size, as rows of RGBA. */
    public interface Pairs {
        void accept(Result result, int width, int height, byte[] first, byte[] second);
    }

    private record Kept(boolean picture, long call, int width, long offset, int size) {}

    public Comparison(Side first, Side second, Tolerance tolerance) {
        this.first = first;
        this.second = second;
        this.tolerance = tolerance;
    }

    /** The results, in execution order. The first side's wait in a temporary file meanwhile. */
    public List<Result> run(Pairs pairs) {
        Map<String, Kept> kept = new LinkedHashMap<>();
        List<Result> results = new ArrayList<>();
        try (Spool spool = new Spool()) {
            observe(
                    first,
                    (name, call, width, bytes) ->
                            kept.put(name, new Kept(width > 0, call, width, spool.append(bytes), bytes.length)));
            observe(second, (name, call, width, bytes) -> {
                Kept other = kept.remove(name);
                if (other == null || other.width() != width || other.size() != bytes.length) {
                    results.add(
                            new Result(name, width > 0, 1, true, other == null ? Long.MAX_VALUE : other.call(), call));
                    return;
                }
                byte[] otherBytes = spool.read(other.offset(), other.size());
                double share = width > 0
                        ? tolerance.differingPixels(otherBytes, bytes)
                        : tolerance.differingWords(otherBytes, bytes);
                results.add(new Result(name, width > 0, share, !tolerance.allows(share), other.call(), call));
                if (width > 0)
                    pairs.accept(results.getLast(), width, bytes.length / Integer.BYTES / width, otherBytes, bytes);
            });
        }
        kept.forEach(
                (name, only) -> results.add(new Result(name, only.picture(), 1, true, only.call(), Long.MAX_VALUE)));
        return results;
    }

    /**
     * Bisects the actions that lead to a result for one that starts from equal images and buffers and leaves them
     * different. Null when they are still equal after the last.
     */
    public @Nullable Step firstDifference(Result differing) {
        List<Alignment.Pair> pairs =
                Alignment.of(first.actionsUpTo(differing.firstCall()), second.actionsUpTo(differing.secondCall()));
        if (pairs.isEmpty() || !differAfter(pairs.getLast())) return null;
        int equal = -1;
        int different = pairs.size() - 1;
        while (different - equal > 1) {
            int middle = (equal + different) >>> 1;
            if (differAfter(pairs.get(middle))) different = middle;
            else equal = middle;
        }
        return Probe.afterAction(first.trace(), equal < 0 ? 0 : pairs.get(equal).first() + 1)
                .step();
    }

    private boolean differAfter(Alignment.Pair pair) {
        Map<String, Kept> kept = new HashMap<>();
        boolean[] differ = {false};
        try (Spool spool = new Spool()) {
            Probe.afterAction(first.trace(), pair.first())
                    .written(
                            first.runner(),
                            output -> kept.put(
                                    output.name(),
                                    new Kept(
                                            output.width() > 0,
                                            0,
                                            output.width(),
                                            spool.append(output.bytes().toArray()),
                                            output.bytes().size())));
            Probe.afterAction(second.trace(), pair.second()).written(second.runner(), output -> {
                Kept other = kept.get(output.name());
                if (other != null && other.size() == output.bytes().size()) {
                    byte[] a = spool.read(other.offset(), other.size());
                    byte[] b = output.bytes().toArray();
                    differ[0] |= !tolerance.allows(
                            other.picture() ? tolerance.differingPixels(a, b) : tolerance.differingWords(a, b));
                }
            });
        }
        return differ[0];
    }

    /** The width of what is no picture is 0. */
    private interface Outputs {
        void accept(String name, long call, int width, byte[] bytes);
    }

    private static void observe(Side side, Outputs outputs) {
        side.runner().run(side.trace(), new Runner.Receiver() {
            private int buffers;

            @Override
            public void picture(Picture picture) {
                outputs.accept(
                        picture.name(),
                        picture.call(),
                        picture.width(),
                        picture.rgba().toArray());
            }

            @Override
            public void readback(Event.Readback readback, long call, byte[] bytes) {
                if (!side.holdsPictures(readback.resource()))
                    outputs.accept("buffer-%06d".formatted(++buffers), call, 0, bytes);
            }
        });
    }
}
