package dev.vkreel.analyzer.remap.pipeline;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.memory.Scratch;
import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.trace.Event;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.IdMap;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A pass that decides at each draw and dispatch which pipeline runs it. A pipeline that it claims is not created where
 * the program created it; each variant is created just before the first draw that uses it, and ends with its original.
 */
public abstract class PipelinePass extends Pass {
    private final Pipelines pipelines = new Pipelines(this);
    private final IdMap<Bindings> recordings = new IdMap<>();
    final Interludes interludes = new Interludes(this, super::emit);
    private final Scratch scratch = new Scratch(this);
    private @Nullable Set<Integer> baked;

    @SuppressWarnings("this-escape") // The parts only keep the reference until the first call.
    protected PipelinePass(Context context) {
        super(context);
    }

    /** The dynamic states that the pass must see as static. Their commands go, and their values enter the pipelines. */
    protected Set<Integer> bakes() {
        return Set.of();
    }

    /** Whether the state that a command sets can enter a pipeline. */
    public static boolean canBake(Cmd cmd) {
        return !Setting.of(cmd).isEmpty();
    }

    /** Hears of each command and pipeline that loses a dynamic state. */
    protected void baking(int state) {}

    /** Whether the target cannot create this pipeline or library as it is. */
    protected boolean claims(Pipeline pipeline) {
        return false;
    }

    /** Whether the target cannot create this shader module. Pipelines that use it are claimed with it. */
    protected boolean claimsModule(Bytes code) {
        return false;
    }

    /** Emits what stands for a draw. */
    protected void draw(Draw draw) {
        draw.emit(draw.pipeline());
    }

    /** Emits what stands for a dispatch. */
    protected void dispatch(Draw dispatch) {
        dispatch.emit(dispatch.pipeline());
    }

    /** Emits what stands for any other call. */
    protected void other(Call call) {
        emit(call);
    }

    /** The output has lost its bound pipelines, so the next draw or dispatch binds its own. */
    protected final void bindPipelinesAgain(long commandBuffer) {
        bindings(commandBuffer).boundInOutput.clear();
    }

    /** Helper buffers and descriptor sets that live as long as a recording. */
    public final Scratch scratch() {
        return scratch;
    }

    @Override
    public final void emit(Event event) {
        interludes.accept(event);
    }

    @Override
    protected final void finish() {
        interludes.finish();
    }

    @Override
    protected final void rewrite(Call call) {
        switch (call) {
            case Cmd cmd -> record(cmd, bindings(cmd.commandBuffer()));
            case CreateGraphicsPipelines create -> pipelines.create(create);
            case CreateComputePipelines create -> pipelines.create(create);
            case CreateShadersEXT _ ->
                throw blocked("makes a shader object, which this remap cannot follow")
                        .unlessWithout("shaderObject");
            case CreateShaderModule create
            when claimsModule(create.pCreateInfo().pCode()) -> drop(create.pShaderModule());
            case DestroyPipelineLayout _, DestroyRenderPass _ -> pipelines.destroy(call);
            default -> other(call);
        }
    }

    final boolean replaces(Pipeline pipeline) {
        int[] states =
                pipeline.dynamicStates().stream().filter(baked()::contains).toArray();
        for (int state : states) baking(state);
        return claims(pipeline)
                || states.length > 0
                || pipeline.shaders().stream().anyMatch(shader -> claimsModule(shader.code()));
    }

    final Set<Integer> baked() {
        if (baked == null) baked = bakes();
        return baked;
    }

    private Bindings bindings(long commandBuffer) {
        Bindings bindings = recordings.get(commandBuffer);
        if (bindings == null) {
            bindings = new Bindings();
            recordings.put(object(commandBuffer).id(), bindings);
            atEndOf(commandBuffer, () -> recordings.remove(commandBuffer));
        }
        return bindings;
    }

    private void record(Cmd cmd, Bindings bindings) {
        bindings.follow(cmd);
        String name = cmd.command().name();
        if (cmd instanceof CmdBindPipeline bind) {
            bindings.pipelines.put(bind.pipelineBindPoint(), pipelines.get(bind.pipeline()));
            if (!isDropped(bind.pipeline())) {
                bindings.boundInOutput.put(bind.pipelineBindPoint(), bind.pipeline());
                other(bind);
            } else {
                // What was set or begun since the last draw may count on this bind.
                bindings.boundInOutput.remove(bind.pipelineBindPoint());
            }
        } else if (name.startsWith("vkCmdDraw")) {
            Draw draw = new Draw(this, bindings, cmd, VK_PIPELINE_BIND_POINT_GRAPHICS);
            draw(draw);
            interludes.noteDraw(cmd.commandBuffer(), draw.pipeline());
        } else if (name.startsWith("vkCmdDispatch")) {
            interludes.around(
                    cmd.commandBuffer(), () -> dispatch(new Draw(this, bindings, cmd, VK_PIPELINE_BIND_POINT_COMPUTE)));
        } else {
            List<Setting> settings = baked().isEmpty() ? List.of() : Setting.of(cmd);
            if (settings.isEmpty() || !baked().contains(settings.getFirst().state())) {
                other(cmd);
                return;
            }
            settings.forEach(bindings::set);
            baking(settings.getFirst().state());
            if (cmd instanceof CmdBindVertexBuffers2 bind)
                other(new CmdBindVertexBuffers(
                        bind.commandBuffer(), bind.firstBinding(), bind.pBuffers(), bind.pOffsets()));
        }
    }
}
