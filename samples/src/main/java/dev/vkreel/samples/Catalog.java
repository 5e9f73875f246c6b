package dev.vkreel.samples;

import dev.vkreel.samples.draws.MultiDraw;
import dev.vkreel.samples.harness.Load;
import dev.vkreel.samples.harness.Sample;
import dev.vkreel.samples.raster.WideLines;
import dev.vkreel.samples.scenes.Textured;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Every sample, by name. */
public final class Catalog {
    private static final Map<String, Sample> SAMPLES = new LinkedHashMap<>();

    static {
        SAMPLES.put("textured", new Textured());
        SAMPLES.put("wide-lines", new WideLines());
        SAMPLES.put("multi-draw", new MultiDraw());
    }

    private Catalog() {}

    public static List<String> names() {
        return List.copyOf(SAMPLES.keySet());
    }

    public static List<String> withoutLoads() {
        return names().stream().filter(name -> !(sample(name) instanceof Load)).toList();
    }

    public static Sample sample(String name) {
        return Objects.requireNonNull(SAMPLES.get(name), name);
    }
}
