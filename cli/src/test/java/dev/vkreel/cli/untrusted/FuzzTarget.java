package dev.vkreel.cli.untrusted;

import dev.vkreel.analyzer.findings.Analysis;
import dev.vkreel.analyzer.rules.Scanner;
import dev.vkreel.cli.output.Arguments;
import dev.vkreel.replay.Replays;
import dev.vkreel.softgpu.SoftGpu;
import dev.vkreel.softgpu.shader.Shader;
import dev.vkreel.softgpu.shader.UnsupportedShaderException;
import dev.vkreel.spirv.BlockLayout;
import dev.vkreel.spirv.EntryPoint;
import dev.vkreel.spirv.SpirvException;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.Variable;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Trace;
import dev.vkreel.trace.TraceException;
import dev.vkreel.vulkan.device.DeviceFault;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.profile.ProfileException;
import dev.vkreel.vulkan.profile.Target;
import dev.vkreel.vulkan.profile.Targets;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** What {@code scripts/fuzz} gives Jazzer. Each takes any bytes, and lets through only a failure that no user may see. */
public enum FuzzTarget {
    /** A chunk's content, behind right checksums. It is read as records, and as the header and the index. */
    TRACE {
        @Override
        void take(byte[] input, Path file) {
            try {
                Trace trace = Trace.open(new Forgery().records(input).write(file));
                trace.summary();
                trace.forEach(event -> {
                    if (event instanceof Event.Called called)
                        Arguments.of(called.call()).text();
                });
            } catch (TraceException refused) {
                // The other reading may still succeed.
            }
            Trace.open(new Forgery().index(input).write(file)).summary();
        }
    },

    /** The same records, analyzed and replayed on soft. */
    CALLS {
        @Override
        void take(byte[] input, Path file) {
            Trace trace = Trace.of(Released.events(new Forgery().records(input).write(file)));
            Analysis.of(trace, Scanner.scan(trace), Oldest.TARGET);
            Replays.on(new SoftGpu(1, Duration.ofSeconds(1)), trace);
        }
    },

    SPIRV {
        @Override
        void take(byte[] input, Path file) {
            SpirvModule module = SpirvModule.parse(input).specialize(Map.of(0, 7L));
            SpirvModule.parse(module.edit().build().toWords());
            module.extensions();
            for (Variable variable : module.variables()) {
                if (variable.type().withoutArrays() instanceof Type.Struct block)
                    BlockLayout.obeys(block, BlockLayout.Alignment.BASE, true);
            }
            for (EntryPoint entry : module.entryPoints()) {
                module.usedVariables(entry);
                module.workgroupSize(entry);
                Shader.compile(module, entry.model(), entry.name());
            }
        }
    },

    PROFILE {
        @Override
        void take(byte[] input, Path file) throws IOException {
            for (Target target : Targets.resolve(Files.write(file, input).toString(), _ -> {})) target.limits();
        }
    };

    private static final class Oldest {
        static final List<Target> TARGET = Targets.resolve("vulkan-1.0", _ -> {});
    }

    abstract void take(byte[] input, Path file) throws IOException;

    /** The file is its to overwrite. */
    void run(byte[] input, Path file) throws IOException {
        try {
            take(input, file);
        } catch (TraceException
                | InvalidCall
                | Refusal
                | DeviceFault
                | SpirvException
                | UnsupportedShaderException
                | ProfileException refused) {
            // Each of these reaches the user as one line.
        }
    }

    String folderName() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** Jazzer's way in. */
    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        valueOf(System.getProperty("vkreel.fuzz").toUpperCase(Locale.ROOT)).run(input, Path.of("input"));
    }
}
