package dev.vkreel.analyzer.remap.draw;

import static java.util.Objects.requireNonNullElse;

import dev.vkreel.analyzer.remap.memory.Range;
import dev.vkreel.analyzer.remap.pass.Commands;
import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.analyzer.remap.pipeline.Pipeline;
import dev.vkreel.analyzer.remap.pipeline.ShaderEdit;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.Variable;
import dev.vkreel.spirv.grammar.BuiltIn;
import dev.vkreel.spirv.grammar.Capability;
import dev.vkreel.spirv.grammar.Op;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.value.Bytes;
import java.util.List;

/** Supplies {@code BaseVertex}, {@code BaseInstance} and {@code DrawIndex} through vertex attributes. */
public final class DrawParameters extends SplittingPass {
    private static final List<Integer> BUILT_INS = List.of(BuiltIn.BaseVertex, BuiltIn.BaseInstance, BuiltIn.DrawIndex);

    public DrawParameters(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of("shaderDrawParameters", "VK_KHR_shader_draw_parameters");
    }

    @Override
    protected boolean claimsModule(Bytes code) {
        return declares(SpirvModule.parse(code.toArray()));
    }

    @Override
    protected void draw(Draw draw) {
        if (!draw.pipeline()
                .fact(
                        DrawParameters.class,
                        Boolean.class,
                        pipeline -> pipeline.shaders().stream().anyMatch(shader -> declares(shader.module())))) {
            draw.emit(draw.pipeline());
            return;
        }
        exact("shaderDrawParameters", "the values come from vertex attributes");
        Indirect given = Indirect.of(draw.cmd());
        if (given == null) {
            List<Cmd> draws = requireNonNullElse(Commands.plainDraws(draw.cmd()), List.of(draw.cmd()));
            for (int i = 0; i < draws.size(); i++) drawDirect(draw, draws.get(i), i);
            return;
        }
        Indirect indirect = uncounted(draw, given);
        Indirect readable = copy(draw, indirect);
        for (long i = 0; i < indirect.count(); i++) {
            Range firstInstance = readable.record(i).plus(indirect.firstInstance());
            new Feeds(this, draw)
                    .feed(BuiltIn.DrawIndex, i)
                    .feed(BuiltIn.BaseInstance, () -> firstInstance)
                    .feed(BuiltIn.BaseVertex, () -> firstInstance.plus(-Integer.BYTES))
                    .emit(indirect.part(i, 1), DrawParameters::undeclared);
        }
    }

    @Override
    protected void dispatch(Draw dispatch) {
        dispatch.emit(undeclared(dispatch.pipeline()));
    }

    private void drawDirect(Draw draw, Cmd cmd, int index) {
        Feeds feeds = new Feeds(this, draw).feed(BuiltIn.DrawIndex, index);
        switch (cmd) {
            case CmdDraw plain ->
                feeds.feed(BuiltIn.BaseVertex, plain.firstVertex()).feed(BuiltIn.BaseInstance, plain.firstInstance());
            case CmdDrawIndexed indexed ->
                feeds.feed(BuiltIn.BaseVertex, indexed.vertexOffset())
                        .feed(BuiltIn.BaseInstance, indexed.firstInstance());
            case CmdDrawIndirectByteCountEXT counted ->
                feeds.feed(BuiltIn.BaseVertex, 0).feed(BuiltIn.BaseInstance, counted.firstInstance());
            default -> {}
        }
        feeds.emit(cmd, DrawParameters::undeclared);
    }

    private static boolean declares(SpirvModule module) {
        return module.capabilities().contains(Capability.DrawParameters);
    }

    /** What is left of the built-ins is unused, or belongs to other entry points. */
    private static Pipeline undeclared(Pipeline pipeline) {
        return pipeline.variant(
                DrawParameters.class,
                fed -> fed.shaders().stream().noneMatch(shader -> declares(shader.module()))
                        ? fed
                        : fed.withShaders(shader -> {
                            if (!declares(shader.module())) return shader;
                            ShaderEdit edit = new ShaderEdit(shader);
                            for (Variable variable : shader.module().variables()) {
                                if (BUILT_INS.stream().anyMatch(builtIn -> shader.is(variable, builtIn))) {
                                    edit.shadow(variable);
                                    edit.editor().remove(variable.id());
                                }
                            }
                            edit.editor().removeCapability(Capability.DrawParameters);
                            edit.editor()
                                    .removeIf(at -> at.opcode() == Op.Extension
                                            && at.string(0).equals("SPV_KHR_shader_draw_parameters"));
                            return edit.build();
                        }));
    }
}
