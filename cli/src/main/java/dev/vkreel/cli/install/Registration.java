package dev.vkreel.cli.install;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.vkreel.capture.Layer;
import dev.vkreel.cli.UsageException;
import dev.vkreel.trace.TraceException;
import dev.vkreel.trace.storage.AtomicFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;

/**
 * The layer's manifest among the user's explicit layers, where the loader looks without being told. An explicit layer
 * does nothing until a variable names it.
 */
public record Registration(Path file) {
    private static final String LIBRARY = "library_path";

    /** In the folder that the loader derives from these variables. */
    public static Registration ofUser(Layer layer, Map<String, String> environment) {
        String data = environment.getOrDefault("XDG_DATA_HOME", "");
        String home = environment.getOrDefault("HOME", "");
        if (data.isEmpty() && home.isEmpty())
            throw new UsageException(
                    "neither HOME nor XDG_DATA_HOME is set, so the Vulkan loader has no folder for this user");
        return new Registration((data.isEmpty() ? Path.of(home, ".local/share") : Path.of(data))
                .resolve("vulkan/explicit_layer.d")
                .resolve(layer.manifest().getFileName()));
    }

    /** The library that the manifest names, if there is a manifest. */
    public Optional<Path> library() {
        if (!Files.exists(file)) return Optional.empty();
        try {
            return Optional.of(Path.of(new ObjectMapper()
                    .readTree(file.toFile())
                    .path("layer")
                    .path(LIBRARY)
                    .asText()));
        } catch (IOException _) {
            return Optional.of(Path.of(""));
        }
    }

    public void point(Layer layer) {
        try {
            ObjectMapper json = new ObjectMapper();
            ObjectNode manifest = json.readValue(layer.manifest().toFile(), ObjectNode.class);
            manifest.withObjectProperty("layer").put(LIBRARY, layer.library().toString());
            Files.createDirectories(file.getParent());
            AtomicFile.write(file, json.writerWithDefaultPrettyPrinter().writeValueAsBytes(manifest));
        } catch (IOException e) {
            throw TraceException.of("write", file, e);
        }
    }

    /** Returns whether there was one. */
    public boolean remove() {
        try {
            return Files.deleteIfExists(file);
        } catch (IOException e) {
            throw TraceException.of("remove", file, e);
        }
    }
}
