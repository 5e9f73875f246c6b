package dev.vkreel.capture;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The folder that holds the layer's library, its manifest and the recorder. */
public record Layer(Path folder) {
    public static final String NAME = "VK_LAYER_VKREEL_capture";

    /** That of the distribution or checkout which is running. */
    public static Layer own() {
        String distributed = System.getProperty("vkreel.layer");
        Path folder = distributed != null
                ? Path.of(distributed)
                : Path.of(System.getProperty("vkreel.checkout", ""), "capture-layer/target/layer");
        return new Layer(folder.toAbsolutePath().normalize());
    }

    public boolean isBuilt() {
        return Files.exists(folder.resolve("libVkLayer_vkreel_capture.so"))
                && Files.exists(folder.resolve("recorder.options"));
    }

    /** The loader's variables that must be set, on top of an environment, for a program to be captured. */
    public Map<String, String> variables(Map<String, String> environment) {
        Map<String, String> variables = new LinkedHashMap<>();
        // The loader ignores VK_ADD_LAYER_PATH when VK_LAYER_PATH is set.
        String search = environment.getOrDefault("VK_LAYER_PATH", "").isEmpty() ? "VK_ADD_LAYER_PATH" : "VK_LAYER_PATH";
        variables.put(search, first(folder.toString(), environment.getOrDefault(search, "")));
        // The first layer is the nearest to the program, so the trace holds its calls and not another layer's.
        variables.put("VK_INSTANCE_LAYERS", first(NAME, environment.getOrDefault("VK_INSTANCE_LAYERS", "")));
        return variables;
    }

    private static String first(String item, String list) {
        List<String> items = new ArrayList<>(List.of(list.split(":", -1)));
        items.removeAll(List.of("", item));
        items.addFirst(item);
        return String.join(":", items);
    }
}
