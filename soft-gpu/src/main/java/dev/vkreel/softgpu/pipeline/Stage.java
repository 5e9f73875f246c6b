package dev.vkreel.softgpu.pipeline;

import dev.vkreel.softgpu.shader.Resources;
import dev.vkreel.softgpu.shader.Shader;
import dev.vkreel.softgpu.shader.Watcher;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.grammar.ExecutionModel;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.value.Bytes;
import org.jspecify.annotations.Nullable;

/** One shader of a pipeline. It is compiled when first run, since programs make many pipelines that they never use. */
public final class Stage {
    private final Bytes code;
    private final SpirvModule module;
    private final @Nullable Watcher watcher;
    private final int model;
    private final String name;
    private final @Nullable Registers[] registers;
    private final @Nullable Object[] boundFor;
    private @Nullable Shader shader;
    private @Nullable VertexLayout layout;

    Stage(Bytes code, SpirvModule module, int model, String name, int workers, @Nullable Watcher watcher) {
        if (module.entryPoint(model, name).isEmpty()) {
            throw new InvalidCall(
                    "the shader has no " + ExecutionModel.name(model) + " entry point named \"" + name + "\"");
        }
        this.code = code;
        this.module = module;
        this.watcher = watcher;
        this.model = model;
        this.name = name;
        registers = new Registers[workers];
        boundFor = new Object[workers];
    }

    /** Must be called on the queue's thread before any worker asks for registers. */
    public Shader shader() {
        if (shader == null) shader = Shader.compile(module, model, name, watcher);
        return shader;
    }

    /** A worker's registers, bound to the resources unless that was done already for this draw or dispatch. */
    public Registers registers(int worker, Object command, Resources resources) {
        Registers own = registers[worker];
        if (own == null) {
            own = new Registers(shader());
            registers[worker] = own;
        }
        if (boundFor[worker] != command) {
            own.invocations.bind(resources);
            boundFor[worker] = command;
        }
        return own;
    }

    /** The number that an execution mode gives, if the entry point has it. */
    public int mode(int executionMode, int otherwise) {
        return shader().entryPoint()
                .mode(executionMode)
                .map(mode -> mode.operand(2))
                .orElse(otherwise);
    }

    /** How its outputs are stored. */
    public VertexLayout layout() {
        if (layout == null) layout = new VertexLayout(shader().outputs());
        return layout;
    }

    /** As the program gave it, before specialisation. */
    public Bytes code() {
        return code;
    }
}
