package dev.vkreel.softgpu.shader.run;

import dev.vkreel.softgpu.shader.Invocations;
import dev.vkreel.softgpu.shader.Port;
import dev.vkreel.softgpu.shader.Shader;
import dev.vkreel.softgpu.shader.UnsupportedShaderException;
import dev.vkreel.softgpu.shader.Watcher;
import dev.vkreel.softgpu.shader.ir.DeadCode;
import dev.vkreel.softgpu.shader.ir.Ownership;
import dev.vkreel.softgpu.shader.ir.Program;
import dev.vkreel.softgpu.shader.ir.Space;
import dev.vkreel.softgpu.shader.ir.Workgroup;
import dev.vkreel.softgpu.shader.translate.Translation;
import dev.vkreel.softgpu.shader.translate.Translator;
import dev.vkreel.spirv.EntryPoint;
import dev.vkreel.spirv.SpirvException;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.grammar.ExecutionModel;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The compiler's passes in order, and what they leave. */
public final class CompiledShader implements Shader {
    /** A compute shader takes as many lanes as keep its registers within this much cache. */
    private static final int REGISTER_BYTES = 24 << 10;

    private static final int MAX_COMPUTE_LANES = 1024;
    private static final long MAX_BYTES_PER_THREAD = 256 << 20;

    private final Translation translation;
    private final Program program;
    private final Allocation allocation;
    private final Fusion fusion;
    private final int separatingAxes;
    private final List<Port> inputs = new ArrayList<>();
    private final List<Port> outputs = new ArrayList<>();

    private CompiledShader(Translation translation, Fusion fusion) {
        this.translation = translation;
        Program live = DeadCode.remove(translation.program());
        this.separatingAxes = isCompute() ? Ownership.separatingAxes(live) : 0;
        this.program = Scheduler.schedule(live);
        this.allocation = new Allocation(program);
        this.fusion = fusion;
        for (Program.Input input : program.inputs()) {
            if (!isCompute() && input.port().builtIn() >= Port.ATTACHMENT_LAYER && !inputs.contains(input.port())) {
                inputs.add(input.port());
            }
        }
        for (Program.Output output : program.outputs()) {
            if (output.written() && output.port().builtIn() >= Port.LOCATED) {
                outputs.add(output.port());
            }
        }
        if (bytes(lanes(LANES)) > MAX_BYTES_PER_THREAD) {
            throw new UnsupportedShaderException(
                    "a shader whose variables take " + (bytes(lanes(LANES)) >> 20) + " MiB on each thread");
        }
    }

    public static Shader compile(
            SpirvModule module, int executionModel, String name, Fusion fusion, @Nullable Watcher watcher) {
        EntryPoint entry = module.entryPoint(executionModel, name)
                .orElseThrow(() -> new SpirvException(
                        "it has no " + ExecutionModel.name(executionModel) + " entry point of the name given"));
        try {
            return new CompiledShader(Translator.translate(module, entry, watcher), fusion);
        } catch (StackOverflowError _) {
            throw new UnsupportedShaderException("control flow nested this deeply");
        }
    }

    private boolean isCompute() {
        return translation.entry().model() == ExecutionModel.GLCompute;
    }

    private long bytes(int lanes) {
        long bytes = (long) allocation.registers() * lanes * Integer.BYTES;
        for (Space space : program.spaces()) {
            bytes += space instanceof Space.Scratch scratch ? Bindings.bytes(scratch, lanes) : 0;
        }
        return bytes;
    }

    private int lanes(int wanted) {
        if (!isCompute()) {
            return wanted;
        }
        Workgroup group = translation.workgroup();
        int fitting =
                Math.clamp(REGISTER_BYTES / Integer.BYTES / (allocation.registers() + 1), LANES, MAX_COMPUTE_LANES);
        return group.lanes() * Math.clamp(fitting / group.lanes(), 1, group.mostPerRun());
    }

    @Override
    public Invocations newInvocations(int lanes) {
        return new Frame(program, allocation, translation.workgroup(), lanes(lanes), fusion);
    }

    @Override
    public EntryPoint entryPoint() {
        return translation.entry();
    }

    @Override
    public List<Port> inputs() {
        return List.copyOf(inputs);
    }

    @Override
    public List<Port> outputs() {
        return List.copyOf(outputs);
    }

    @Override
    public boolean runsPerSample() {
        return translation.runsPerSample();
    }

    @Override
    public boolean discards() {
        return translation.discards();
    }

    @Override
    public boolean hasSideEffects() {
        return translation.hasSideEffects();
    }

    @Override
    public boolean isOrderDependent() {
        return translation.isOrderDependent();
    }

    @Override
    public int separatingAxes() {
        return separatingAxes;
    }

    @Override
    public int workgroupInvocations() {
        return translation.workgroup().invocations();
    }
}
