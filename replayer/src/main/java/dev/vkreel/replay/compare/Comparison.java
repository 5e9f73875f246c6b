package dev.vkreel.replay.compare;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.history.Runner;
import dev.vkreel.replay.picture.Picture;
import dev.vkreel.trace.Event;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Collectors;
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

    /** Two pictures of one size. */
    public interface Pairs {
        void accept(Result result, Picture first, Picture second);
    }

    /**
     * Where an output comes from.
     *
     * @param shot for a readback of bytes that a picture has shown, unless they were changed after the copy
     */
    private record Source(String name, long call, boolean picture, Transfers.@Nullable Shot shot) {}

    private record Waiting(Source source, Spool.Kept contents) {}

    public Comparison(Side first, Side second, Tolerance tolerance) {
        this.first = first;
        this.second = second;
        this.tolerance = tolerance;
    }

    /** The results, in execution order. The first side's wait in a temporary file meanwhile. */
    public List<Result> run(Pairs pairs) {
        Map<String, Waiting> waiting = new LinkedHashMap<>();
        List<Result> results = new ArrayList<>();
        Map<Result, Long> repeats = new HashMap<>();
        try (Spool spool = new Spool()) {
            observe(first, (source, contents) -> waiting.put(source.name(), new Waiting(source, spool.keep(contents))));
            observe(second, (source, contents) -> {
                Waiting other = waiting.remove(source.name());
                if (other == null) {
                    if (source.shot() == null)
                        results.add(
                                new Result(source.name(), source.picture(), 1, true, Long.MAX_VALUE, source.call()));
                    return;
                }
                Contents before = spool.read(other.contents());
                boolean comparable = Tolerance.comparable(before, contents);
                double share = tolerance.differing(before, contents);
                Result result = new Result(
                        source.name(),
                        source.picture(),
                        share,
                        !comparable || !tolerance.allows(share),
                        other.source().call(),
                        source.call());
                if (source.shot() != null) {
                    if (!result.differs()) return;
                    repeats.put(result, source.shot().submit());
                }
                results.add(result);
                if (comparable && before instanceof Contents.Image a && contents instanceof Contents.Image b)
                    pairs.accept(result, picture(other.source(), a), picture(source, b));
            });
        }
        for (Waiting only : waiting.values()) {
            Source source = only.source();
            if (source.shot() == null)
                results.add(new Result(source.name(), source.picture(), 1, true, source.call(), Long.MAX_VALUE));
        }
        // A picture's bytes are listed again only when no picture of their submission shows the difference.
        Set<Long> shown = results.stream()
                .filter(result -> result.picture() && result.differs())
                .map(Result::secondCall)
                .collect(Collectors.toSet());
        results.removeIf(result -> repeats.containsKey(result) && shown.contains(repeats.get(result)));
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
        Map<String, Spool.Kept> kept = new HashMap<>();
        boolean[] differ = {false};
        try (Spool spool = new Spool()) {
            Probe.afterAction(first.trace(), pair.first())
                    .written(first.runner(), (name, contents) -> kept.put(name, spool.keep(contents)));
            Probe.afterAction(second.trace(), pair.second()).written(second.runner(), (name, contents) -> {
                Spool.Kept other = kept.get(name);
                if (other == null || differ[0]) return;
                Contents before = spool.read(other);
                differ[0] = Tolerance.comparable(before, contents)
                        && !tolerance.allows(tolerance.differing(before, contents));
            });
        }
        return differ[0];
    }

    private static Picture picture(Source source, Contents.Image image) {
        return new Picture(
                source.name(), source.call(), image.width(), image.texels().count() / image.width(), image.texels());
    }

    private static void observe(Side side, BiConsumer<Source, Contents> outputs) {
        side.runner().run(side.trace(), new Runner.Receiver() {
            private final Map<Transfers.Shot, Integer> parts = new HashMap<>();
            private final Function<Event.Readback, Transfers.Meaning> meanings = side.meanings();
            private int buffers;

            @Override
            public void picture(Picture picture) {
                outputs.accept(
                        new Source(picture.name(), picture.call(), true, null),
                        new Contents.Image(picture.width(), picture.texels()));
            }

            @Override
            public void readback(Event.Readback readback, long call, byte[] bytes) {
                Transfers.Meaning meaning = meanings.apply(readback);
                Transfers.Shot shot = meaning.shot();
                String name = shot == null
                        ? Picture.name("buffer", ++buffers)
                        : Picture.name("readback", shot.number()) + "-read-" + parts.merge(shot, 1, Integer::sum);
                outputs.accept(
                        new Source(name, call, false, shot),
                        new Contents.Memory(readback.offset(), meaning.runs(), Bytes.wrap(bytes)));
            }
        });
    }
}
