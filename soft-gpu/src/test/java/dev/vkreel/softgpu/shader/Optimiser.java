package dev.vkreel.softgpu.shader;

import dev.vkreel.testing.Program;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Reshapes a module with {@code spirv-opt}, since other compilers than glslang emit phis and merged blocks. */
final class Optimiser {
    private Optimiser() {}

    static byte[] toPhis(byte[] spirv) {
        try {
            Path file = Files.write(Files.createTempFile("vkreel", ".spv"), spirv);
            try {
                Program.of("spirv-opt", "-O", file.toString(), "-o", file.toString())
                        .run()
                        .expect(0);
                return Files.readAllBytes(file);
            } finally {
                Files.delete(file);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
