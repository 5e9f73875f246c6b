package dev.vkreel.softgpu.shader.run;

import dev.vkreel.softgpu.shader.Invocations.Emitter;
import dev.vkreel.softgpu.shader.Invocations.Interpolator;
import dev.vkreel.softgpu.shader.Port;
import dev.vkreel.softgpu.shader.ir.Kind;
import dev.vkreel.softgpu.shader.ir.Program;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Where one thread's shader meets the rest of the pipeline. */
final class Ports {
    final Register coverage;

    @Nullable
    Interpolator interpolator;

    @Nullable
    Emitter emitter;

    private final Map<Port, Register> inputs = new HashMap<>();
    /** An output often equals an input in all but direction, so outputs are known by identity. */
    private final IdentityHashMap<Port, Register> outputs = new IdentityHashMap<>();

    private final int lanes;

    Ports(Program program, int lanes) {
        this.lanes = lanes;
        coverage = input(Program.builtIn(Program.COVERAGE, 0), true);
        for (Program.Output output : program.outputs()) {
            if (output.written()) {
                outputs.put(
                        output.port(),
                        output.port().builtIn() == Program.COVERAGE ? coverage : register(output.port(), true));
            }
        }
    }

    Register input(Port port, boolean varying) {
        return inputs.computeIfAbsent(port, _ -> register(port, varying));
    }

    Register output(Port port) {
        return Objects.requireNonNull(outputs.get(port));
    }

    /** Lets an output share another's register, or an input's. */
    void redirect(Port output, Register register) {
        outputs.put(output, register);
    }

    /** The register of an input or output, or null if the shader does not use the port. */
    @Nullable
    Register find(Port port) {
        return outputs.getOrDefault(port, inputs.get(port));
    }

    Interpolator interpolator() {
        return Objects.requireNonNull(interpolator, "the shader needs an interpolator");
    }

    Emitter emitter() {
        return Objects.requireNonNull(emitter, "the shader needs an emitter");
    }

    private Register register(Port port, boolean varying) {
        return new Register(port.isFloat() ? Kind.FLOAT : Kind.INT, varying ? lanes : 0);
    }
}
