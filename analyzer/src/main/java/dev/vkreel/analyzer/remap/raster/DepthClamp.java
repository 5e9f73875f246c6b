package dev.vkreel.analyzer.remap.raster;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.analyzer.remap.pipeline.Pipeline;
import dev.vkreel.analyzer.remap.pipeline.PipelinePass;
import dev.vkreel.analyzer.remap.pipeline.Shader;
import dev.vkreel.analyzer.remap.pipeline.ShaderEdit;
import dev.vkreel.spirv.Editor;
import dev.vkreel.spirv.Variable;
import dev.vkreel.spirv.grammar.BuiltIn;
import dev.vkreel.spirv.grammar.Decoration;
import dev.vkreel.spirv.grammar.ExecutionMode;
import dev.vkreel.spirv.grammar.Glsl;
import dev.vkreel.spirv.grammar.Op;
import dev.vkreel.spirv.grammar.StorageClass;
import dev.vkreel.vulkan.struct.*;
import java.util.List;
import java.util.Set;

/** Keeps every vertex between the near and far planes, and has the fragment shader write the true depth, clamped. */
public final class DepthClamp extends PipelinePass {
    public DepthClamp(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of("depthClamp");
    }

    @Override
    protected Set<Integer> bakes() {
        return Set.of(
                VK_DYNAMIC_STATE_DEPTH_CLAMP_ENABLE_EXT,
                VK_DYNAMIC_STATE_DEPTH_CLIP_ENABLE_EXT,
                VK_DYNAMIC_STATE_DEPTH_CLIP_NEGATIVE_ONE_TO_ONE_EXT,
                VK_DYNAMIC_STATE_VIEWPORT,
                VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT);
    }

    @Override
    protected boolean claims(Pipeline pipeline) {
        return pipeline.rasterization().depthClampEnable();
    }

    @Override
    protected void draw(Draw draw) {
        if (claims(draw.pipeline()))
            approximate(
                    "depthClamp",
                    "the fragment shader writes the clamped depth, without depth bias and once for each pixel");
        draw.emit(draw.pipeline()
                .variant(DepthClamp.class, pipeline -> claims(pipeline) ? unclamped(pipeline) : pipeline));
    }

    private Pipeline unclamped(Pipeline pipeline) {
        Pipeline plain = pipeline.withRasterization(state -> state.withDepthClampEnable(false));
        VkPipelineRasterizationDepthClipStateCreateInfoEXT clip =
                pipeline.rasterization().pNext().find(VkPipelineRasterizationDepthClipStateCreateInfoEXT.class);
        if ((clip != null && clip.depthClipEnable())
                || pipeline.viewport().pViewports().isEmpty()) return plain;
        Shader fragment = pipeline.shader(VK_SHADER_STAGE_FRAGMENT_BIT);
        if (fragment == null) fragment = ShaderEdit.empty(VK_SHADER_STAGE_FRAGMENT_BIT, ExecutionMode.OriginUpperLeft);
        if (fragment.entry().has(ExecutionMode.EarlyFragmentTests))
            throw blocked("tests depth before its fragment shader, which so cannot supply it");
        if (pipeline.shader(VK_SHADER_STAGE_MESH_BIT_EXT) != null)
            throw blocked("has a mesh shader, which is not made to carry the depth");
        ShaderEdit vertices = new ShaderEdit(pipeline.lastBeforeRasterizer());
        ShaderEdit fragments = new ShaderEdit(fragment);
        int location = Math.max(vertices.freeLocation(StorageClass.Output), fragments.freeLocation(StorageClass.Input));
        if (location >= limits().maxFragmentInputComponents() / 4)
            throw blocked("leaves no varying free to carry the depth");
        carryDepth(vertices, location);
        VkPipelineViewportDepthClipControlCreateInfoEXT control =
                pipeline.viewport().pNext().find(VkPipelineViewportDepthClipControlCreateInfoEXT.class);
        writeDepth(
                fragments,
                location,
                pipeline.viewport().pViewports().getFirst(),
                control != null && control.negativeOneToOne(),
                fragment.uses(BuiltIn.FragDepth));
        return plain.withShader(vertices.build()).withShader(fragments.build());
    }

    /** Only a z in proportion to w stays inside the clip volume along an edge that passes behind the eye. */
    private static void carryDepth(ShaderEdit edit, int location) {
        int carried = edit.declare(StorageClass.Output, edit.vec(2), Decoration.Location, location);
        edit.atEnd(() -> {
            int pointer = edit.output(BuiltIn.Position, edit.vec(4));
            if (pointer == 0) return;
            int position = edit.op(Op.Load, edit.vec(4), pointer);
            edit.store(carried, edit.op(Op.VectorShuffle, edit.vec(2), position, position, 2, 3));
            int middle = edit.op(
                    Op.FMul,
                    edit.real(),
                    edit.op(Op.CompositeExtract, edit.real(), position, 3),
                    edit.editor().floatConstant(0.5f));
            edit.store(pointer, edit.op(Op.CompositeInsert, edit.vec(4), middle, position, 2));
        });
    }

    private static void writeDepth(
            ShaderEdit edit, int location, VkViewport viewport, boolean fromMinusOne, boolean ownDepth) {
        Editor editor = edit.editor();
        int real = edit.real();
        int carried = edit.declare(StorageClass.Input, edit.vec(2), Decoration.Location, location);
        Variable declared = edit.builtIn(StorageClass.Output, BuiltIn.FragDepth);
        int depth = declared != null
                ? declared.id()
                : edit.declare(StorageClass.Output, real, Decoration.BuiltIn, BuiltIn.FragDepth);
        Variable coordinate = edit.builtIn(StorageClass.Input, BuiltIn.FragCoord);
        int shadow = coordinate == null ? 0 : edit.shadow(coordinate);
        float scale = (viewport.maxDepth() - viewport.minDepth()) / (fromMinusOne ? 2 : 1);
        edit.mode(ExecutionMode.DepthReplacing);
        editor.removeIf(at -> at.opcode() == Op.ExecutionMode
                && List.of(ExecutionMode.DepthGreater, ExecutionMode.DepthLess, ExecutionMode.DepthUnchanged)
                        .contains(at.operand(1)));
        edit.atStart(() -> {
            int zw = edit.op(Op.Load, edit.vec(2), carried);
            int normalized = edit.op(
                    Op.FDiv,
                    real,
                    edit.op(Op.CompositeExtract, real, zw, 0),
                    edit.op(Op.CompositeExtract, real, zw, 1));
            int z = edit.op(
                    Op.FAdd,
                    real,
                    edit.op(Op.FMul, real, normalized, editor.floatConstant(scale)),
                    editor.floatConstant(viewport.minDepth() + (fromMinusOne ? scale : 0)));
            if (!ownDepth) edit.store(depth, z);
            if (coordinate != null)
                edit.store(
                        shadow,
                        edit.op(Op.CompositeInsert, edit.vec(4), z, edit.op(Op.Load, edit.vec(4), coordinate.id()), 2));
        });
        edit.atEnd(() -> edit.store(
                depth,
                edit.glsl(
                        Glsl.FClamp,
                        real,
                        edit.op(Op.Load, real, depth),
                        editor.floatConstant(Math.min(viewport.minDepth(), viewport.maxDepth())),
                        editor.floatConstant(Math.max(viewport.minDepth(), viewport.maxDepth())))));
    }
}
