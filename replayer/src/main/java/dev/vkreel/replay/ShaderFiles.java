package dev.vkreel.replay;

import dev.vkreel.trace.TraceException;
import dev.vkreel.vulkan.value.Bytes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** A folder of shaders that stand in for a trace's. Each file is named after the code that it replaces. */
public final class ShaderFiles implements UnaryOperator<Bytes> {
    private static final int SPIRV_MAGIC = 0x07230203;
    private static final int HEADER_BYTES = 20;
    private static final int LARGEST_FILE = 64 << 20;

    private final Path folder;
    private final NavigableSet<String> unused = new TreeSet<>();

    public ShaderFiles(Path folder) {
        this.folder = folder;
        try (Stream<Path> files = Files.list(folder)) {
            files.map(file -> file.getFileName().toString())
                    .filter(name -> name.endsWith(".spv"))
                    .forEach(unused::add);
        } catch (IOException e) {
            throw TraceException.of("read", folder, e);
        }
    }

    /** Such as {@code shader-3fa4c2d19b07e688.spv}: the start of the code's SHA-256. */
    public static String nameOf(Bytes code) {
        try {
            return "shader-"
                    + HexFormat.of()
                            .formatHex(MessageDigest.getInstance("SHA-256").digest(code.toArray()), 0, 8) + ".spv";
        } catch (NoSuchAlgorithmException e) {
            throw new AssertionError("every JDK has SHA-256", e);
        }
    }

    @Override
    public Bytes apply(Bytes code) {
        String name = nameOf(code);
        Path file = folder.resolve(name);
        if (!Files.exists(file)) return code;

        unused.remove(name);
        try {
            if (!Files.isRegularFile(file) || Files.size(file) > LARGEST_FILE)
                throw new TraceException(file + " is not an ordinary file of at most " + (LARGEST_FILE >> 20) + " MiB");
            Bytes other = Bytes.wrap(Files.readAllBytes(file));
            if (other.size() < HEADER_BYTES
                    || other.size() % Integer.BYTES != 0
                    || other.buffer().getInt(0) != SPIRV_MAGIC)
                throw new TraceException(file + " is not SPIR-V; compile it with glslangValidator -V, or spirv-as");
            return other;
        } catch (IOException e) {
            throw TraceException.of("read", file, e);
        }
    }

    /** The files that have replaced nothing so far. */
    public NavigableSet<String> unused() {
        return new TreeSet<>(unused);
    }
}
