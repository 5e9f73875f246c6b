package dev.vkreel.samples;

import dev.vkreel.samples.harness.Settings;
import dev.vkreel.samples.harness.Settings.FeatureMode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The command line. */
record Options(List<String> names, @Nullable Path out, Settings settings) {
    static final String USAGE = """
            usage: dev.vkreel.samples.Main NAME... [options]     (NAME may be 'all')
              --out PATH         save the last frame as a PNG file; with several samples, as PATH/NAME.png
              --window           present through a swapchain, until the window is closed
              --frames N         draw so many frames
              --device PART      use the first device whose name contains PART
              --disable-feature  use the sample's feature, but leave it disabled
              --ignore-feature   enable the feature, but draw without it
              --validate         run under the validation layer, and exit 1 on an error
              --scale X          multiply the work of a benchmark load
            """;

    static Options parse(String... arguments) {
        List<String> names = new ArrayList<>();
        Path out = null;
        String device = "";
        int frames = 0;
        double scale = 1;
        FeatureMode feature = FeatureMode.ENABLED;
        boolean window = false;
        boolean validate = false;
        for (Iterator<String> rest = List.of(arguments).iterator(); rest.hasNext(); ) {
            String word = rest.next();
            switch (word) {
                case "--out" -> out = Path.of(value(word, rest));
                case "--device" -> device = value(word, rest);
                case "--frames" -> frames = (int) Math.ceil(positive(word, rest));
                case "--scale" -> scale = positive(word, rest);
                case "--disable-feature" -> feature = FeatureMode.DISABLED;
                case "--ignore-feature" -> feature = FeatureMode.IGNORED;
                case "--window" -> window = true;
                case "--validate" -> validate = true;
                case "all" -> names.addAll(Catalog.withoutLoads());
                default -> names.add(known(word));
            }
        }
        if (names.isEmpty()) {
            throw new IllegalArgumentException("name a sample; --help lists them");
        }
        if (window && out != null) {
            throw new IllegalArgumentException("--out and --window exclude each other");
        }
        return new Options(names, out, new Settings(device, frames, scale, feature, window, validate));
    }

    @Nullable
    Path picture(String name) {
        return out == null || names.size() == 1 ? out : out.resolve(name + ".png");
    }

    private static String known(String name) {
        if (!Catalog.names().contains(name)) {
            throw new IllegalArgumentException(
                    "unknown " + (name.startsWith("-") ? "option " : "sample ") + name + "; --help lists them");
        }
        return name;
    }

    private static String value(String option, Iterator<String> rest) {
        if (!rest.hasNext()) {
            throw new IllegalArgumentException(option + " needs a value");
        }
        return rest.next();
    }

    private static double positive(String option, Iterator<String> rest) {
        String text = value(option, rest);
        if (!text.matches("\\d*\\.?\\d+") || Double.parseDouble(text) == 0) {
            throw new IllegalArgumentException(option + " needs a number above 0, not " + text);
        }
        return Double.parseDouble(text);
    }
}
