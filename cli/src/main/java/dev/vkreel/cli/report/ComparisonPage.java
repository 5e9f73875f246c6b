package dev.vkreel.cli.report;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.compare.Comparison;
import dev.vkreel.replay.compare.Tolerance;
import dev.vkreel.replay.picture.Picture;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The page of {@code compare --html}. */
public final class ComparisonPage {
    private static final int SLIDERS = 4;

    private final String first;
    private final String second;
    private final Tolerance tolerance;
    private final List<Pair> pairs = new ArrayList<>();

    private record Pair(Comparison.Result result, Picture first, Picture second) {}

    /** Takes the names of the two sides. */
    public ComparisonPage(String first, String second, Tolerance tolerance) {
        this.first = first;
        this.second = second;
        this.tolerance = tolerance;
    }

    /** Keeps the first few pairs that differ, or else the very first. */
    public void offer(Comparison.Result result, Picture a, Picture b) {
        if (result.differs()) pairs.removeIf(pair -> !pair.result().differs());
        if (pairs.isEmpty() || (result.differs() && pairs.size() < SLIDERS)) pairs.add(new Pair(result, a, b));
    }

    public void write(Path file, List<Comparison.Result> results, @Nullable Difference difference) {
        Page page = new Page("vkreel comparison");
        page.element(
                "p",
                String.format(
                        Locale.ROOT,
                        "%s against %s: %d of %d differ, by more than %d/255 in over %s of their pixels.",
                        first,
                        second,
                        results.stream().filter(Comparison.Result::differs).count(),
                        results.size(),
                        tolerance.channel(),
                        percent(tolerance.share())));
        if (difference != null) page.lines(difference.lines());
        for (Pair pair : pairs) {
            Picture a = pair.first();
            page.element("h2", a.name() + ": " + percent(pair.result().differingShare()) + " differs")
                    .slider(a, first, pair.second(), second)
                    .gallery(List.of(new Picture(
                            "The differing pixels, in magenta",
                            0,
                            a.width(),
                            a.height(),
                            tolerance.differenceImage(a, pair.second()))));
        }
        page.folded(
                "All " + results.size() + " results",
                new Table(
                        "Results",
                        List.of("Name", "Differing share", "Verdict"),
                        results.stream()
                                .map(result -> List.of(
                                        result.name(),
                                        percent(result.differingShare()),
                                        result.differs() ? "different" : "same"))
                                .toList()));
        page.write(file);
    }

    private static String percent(double share) {
        return String.format(Locale.ROOT, "%.2f%%", 100 * share);
    }
}
