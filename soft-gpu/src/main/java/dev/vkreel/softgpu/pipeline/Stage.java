package dev.vkreel.softgpu.pipeline;

import dev.vkreel.softgpu.shader.Invocations;
import dev.vkreel.softgpu.shader.Resources;
import dev.vkreel.softgpu.shader.Shader;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.grammar.ExecutionModel;
import dev.vkreel.vulkan.device.InvalidCall;
import org.jspecify.annotations.Nullable;

/** One shader of a pipeline. It is compiled when first run, since programs make many pipelines that they never use. */
public final class Stage {
    private final SpirvModule module;
    private final int model;
    private final String name;
    private final @Nullable Invocations[] registers;
    private final @Nullable Object[] boundFor;
    private @Nullable Shader shader;

    Stage(SpirvModule module, int model, String name, int workers) {
        if (module.entryPoint(model, name).isEmpty()) {
            throw new InvalidCall(
                    "the shader has no " + ExecutionModel.name(model) + " entry point named \"" + name + "\"");
        }
        this.module = module;
        this.model = model;
        this.name = name;
        registers = new Invocations[workers];
        boundFor = new Object[workers];
    }

    /** Must be called on the queue's thread before any worker asks for registers. */
    public Shader shader() {
        if (shader == null) shader = Shader.compile(module, model, name);
        return shader;
    }

    /** A worker's registers, bound to the resources unless that was done already for this draw or dispatch. */
    public Invocations invocations(int worker, Object command, Resources resources) {
        Invocations invocations = registers[worker];
        if (invocations == null) registers[worker] = invocations = shader().newInvocations(Shader.LANES);
        if (boundFor[worker] != command) {
            invocations.bind(resources);
            boundFor[worker] = command;
        }
        return invocations;
    }
}
