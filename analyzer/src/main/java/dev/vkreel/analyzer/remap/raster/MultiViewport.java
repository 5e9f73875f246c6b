package dev.vkreel.analyzer.remap.raster;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.analyzer.remap.pipeline.Pipeline;
import dev.vkreel.analyzer.remap.pipeline.PipelinePass;
import dev.vkreel.analyzer.remap.pipeline.Shader;
import dev.vkreel.analyzer.remap.pipeline.ShaderEdit;
import dev.vkreel.spirv.Editor;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.Variable;
import dev.vkreel.spirv.grammar.BuiltIn;
import dev.vkreel.spirv.grammar.Capability;
import dev.vkreel.spirv.grammar.Op;
import dev.vkreel.spirv.grammar.StorageClass;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import java.util.List;
import java.util.Set;

/** Draws once for each viewport, and moves the primitives of the others out of sight. */
public final class MultiViewport extends PipelinePass {
    private static final List<Integer> CAPABILITIES = List.of(Capability.MultiViewport, Capability.ShaderViewportIndex);

    public MultiViewport(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of("multiViewport", "shaderOutputViewportIndex", "maxViewports");
    }

    @Override
    protected Set<Integer> bakes() {
        return Set.of(
                VK_DYNAMIC_STATE_VIEWPORT,
                VK_DYNAMIC_STATE_SCISSOR,
                VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT,
                VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT);
    }

    @Override
    protected boolean claims(Pipeline pipeline) {
        return pipeline.viewport().viewportCount() > 1
                || pipeline.shaders().stream().anyMatch(MultiViewport::declares);
    }

    @Override
    protected boolean claimsModule(Bytes code) {
        return declares(SpirvModule.parse(code.toArray()));
    }

    @Override
    protected void draw(Draw draw) {
        Pipeline pipeline = draw.pipeline();
        if (!pipeline.fact(MultiViewport.class, Boolean.class, this::claims)) {
            draw.emit(pipeline);
            return;
        }
        boolean chooses = pipeline.fact(
                "chooses", Boolean.class, _ -> pipeline.lastBeforeRasterizer().uses(BuiltIn.ViewportIndex));
        if (chooses && pipeline.shader(VK_SHADER_STAGE_MESH_BIT_EXT) != null)
            throw blocked("has a mesh shader that chooses the viewport");
        int count = chooses ? Math.max(1, pipeline.viewport().pViewports().size()) : 1;
        if (count > 1 && pipeline.writesMemory(~VK_SHADER_STAGE_FRAGMENT_BIT))
            throw blocked("has a shader that writes memory, which a draw for each viewport would repeat");
        if (count > 1 && draw.isCounted())
            approximate("multiViewport", "queries and transform feedback see the vertices once for each viewport");
        if (count > 1 && overlap(pipeline.viewport()))
            approximate("multiViewport", "where viewports overlap, their primitives are drawn in another order");
        exact("multiViewport", "one draw for each viewport");
        for (int i = 0; i < count; i++) {
            int index = i;
            draw.emit(pipeline.variant(index, _ -> only(pipeline, index)));
        }
    }

    private static boolean declares(Shader shader) {
        return declares(shader.module());
    }

    private static boolean declares(SpirvModule module) {
        return CAPABILITIES.stream().anyMatch(module.capabilities()::contains)
                || module.capabilities().contains(Capability.ShaderViewportIndexLayerEXT);
    }

    private static Pipeline only(Pipeline pipeline, int index) {
        Shader last = pipeline.lastBeforeRasterizer();
        return pipeline.withShaders(shader -> declares(shader) ? only(shader, index, shader.equals(last)) : shader)
                .withViewport(state -> state.withViewportCount(1)
                        .withScissorCount(1)
                        .withPViewports(
                                state.pViewports().stream().skip(index).limit(1).toList())
                        .withPScissors(
                                state.pScissors().stream().skip(index).limit(1).toList()));
    }

    private static Shader only(Shader shader, int index, boolean last) {
        ShaderEdit edit = new ShaderEdit(shader);
        Editor editor = edit.editor();
        for (Variable variable : shader.module().variables()) {
            if (!shader.is(variable, BuiltIn.ViewportIndex)) continue;
            int type = variable.type().id();
            int wanted = editor.declare(Op.Constant, type, index);
            boolean output = variable.storageClass() == StorageClass.Output;
            edit.replaceInput(variable, () -> output ? editor.declare(Op.Constant, type, 0) : wanted);
            // All vertices of a primitive must name the same viewport, so they all move or none does.
            if (output && last)
                edit.atEnd(() -> {
                    int position = edit.output(BuiltIn.Position, edit.vec(4));
                    int here = edit.op(Op.IEqual, edit.bool(), edit.op(Op.Load, type, edit.shadow(variable)), wanted);
                    int each = edit.op(
                            Op.CompositeConstruct, editor.type(Op.TypeVector, edit.bool(), 4), here, here, here, here);
                    if (position != 0)
                        edit.store(
                                position,
                                edit.op(
                                        Op.Select,
                                        edit.vec(4),
                                        each,
                                        edit.op(Op.Load, edit.vec(4), position),
                                        edit.vector(1e6f, 1e6f, -2, 1)));
                });
        }
        CAPABILITIES.forEach(editor::removeCapability);
        editor.capability(shader.stage() == VK_SHADER_STAGE_GEOMETRY_BIT ? Capability.Geometry : Capability.Shader);
        if (!shader.uses(BuiltIn.Layer) || shader.stage() == VK_SHADER_STAGE_GEOMETRY_BIT) {
            editor.removeCapability(Capability.ShaderViewportIndexLayerEXT);
            editor.removeIf(
                    at -> at.opcode() == Op.Extension && at.string(0).equals("SPV_EXT_shader_viewport_index_layer"));
        }
        return edit.build();
    }

    private static boolean overlap(VkPipelineViewportStateCreateInfo state) {
        for (int i = 0; i < state.pViewports().size(); i++) {
            for (int j = 0; j < i; j++) {
                double[] one = bounds(state, i);
                double[] other = bounds(state, j);
                if (Math.max(one[0], other[0]) < Math.min(one[2], other[2])
                        && Math.max(one[1], other[1]) < Math.min(one[3], other[3])) return true;
            }
        }
        return false;
    }

    /** The left, top, right and bottom of what a viewport and its scissor both cover. */
    private static double[] bounds(VkPipelineViewportStateCreateInfo state, int index) {
        VkViewport view = state.pViewports().get(index);
        VkRect2D scissor = state.pScissors().get(index);
        double left = scissor.offset().x();
        double top = scissor.offset().y();
        return new double[] {
            Math.max(left, view.x()), Math.max(top, view.y() + Math.min(0, view.height())),
            Math.min(left + scissor.extent().width(), view.x() + view.width()),
                    Math.min(top + scissor.extent().height(), view.y() + Math.max(0, view.height()))
        };
    }
}
