package dev.vkreel.capture;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.SymbolLookup;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleProxies;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;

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

    public Path library() {
        return folder.resolve("libVkLayer_vkreel_capture.so");
    }

    public Path manifest() {
        return folder.resolve("VkLayer_vkreel_capture.json");
    }

    public boolean isBuilt() {
        return Files.exists(library()) && Files.exists(folder.resolve("recorder.options"));
    }

    /**
     * Whether the layer can have the kernel report written pages here, and need not compare mapped memory.
     *
     * @throws IllegalArgumentException when the library does not load
     */
    public boolean tracksPages() {
        MethodHandle probe = Linker.nativeLinker()
                .downcallHandle(
                        SymbolLookup.libraryLookup(library(), Arena.global())
                                .findOrThrow("vkreel_kernel_reports_writes"),
                        FunctionDescriptor.of(ValueLayout.JAVA_BOOLEAN));
        return MethodHandleProxies.asInterfaceInstance(BooleanSupplier.class, probe)
                .getAsBoolean();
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
