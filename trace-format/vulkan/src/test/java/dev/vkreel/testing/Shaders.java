package dev.vkreel.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Makes and checks SPIR-V with the Khronos tools. */
public final class Shaders {
    private Shaders() {}

    /** Compiles GLSL for Vulkan 1.0. The stage is named as a file ending: {@code vert}, {@code comp}. */
    public static byte[] glsl(String stage, String source) {
        return glsl(stage, "vulkan1.0", source);
    }

    public static byte[] glsl(String stage, String environment, String source) {
        return compile(stage, environment, source, "-V");
    }

    /** With {@code NonSemantic.Shader.DebugInfo}. */
    public static byte[] glslWithDebugInfo(String stage, String source) {
        return compile(stage, "vulkan1.0", source, "-gV");
    }

    private static byte[] compile(String stage, String environment, String source, String option) {
        return inScratch(folder -> {
            Files.writeString(folder.resolve("in"), source);
            Program.of("glslangValidator", "-V", option, "-S", stage, "--target-env", environment, "-o", "out", "in")
                    .in(folder)
                    .run()
                    .expect(0);
        });
    }

    public static byte[] assemble(String environment, String assembly) {
        return inScratch(folder -> {
            Files.writeString(folder.resolve("in"), assembly);
            Program.of("spirv-as", "--target-env", environment, "-o", "out", "in")
                    .in(folder)
                    .run()
                    .expect(0);
        });
    }

    public static void assertValid(String environment, byte[] module) {
        inScratch(folder -> {
            Files.write(folder.resolve("out"), module);
            Program.of("spirv-val", "--target-env", environment, "out")
                    .in(folder)
                    .run()
                    .expect(0);
        });
    }

    private interface Step {
        void run(Path folder) throws IOException;
    }

    private static byte[] inScratch(Step step) {
        try {
            Path folder = Files.createTempDirectory("vkreel-shader");
            try {
                step.run(folder);
                return Files.readAllBytes(folder.resolve("out"));
            } finally {
                Files.deleteIfExists(folder.resolve("in"));
                Files.deleteIfExists(folder.resolve("out"));
                Files.delete(folder);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
