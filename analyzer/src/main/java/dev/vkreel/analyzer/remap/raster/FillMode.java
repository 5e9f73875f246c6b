package dev.vkreel.analyzer.remap.raster;

import static dev.vkreel.vulkan.Vk.*;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.vkreel.analyzer.remap.memory.Buffers;
import dev.vkreel.analyzer.remap.memory.Range;
import dev.vkreel.analyzer.remap.memory.Scratch;
import dev.vkreel.analyzer.remap.pass.Commands;
import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.analyzer.remap.pipeline.Kernel;
import dev.vkreel.analyzer.remap.pipeline.Kernels;
import dev.vkreel.analyzer.remap.pipeline.Pipeline;
import dev.vkreel.analyzer.remap.pipeline.PipelinePass;
import dev.vkreel.analyzer.remap.pipeline.Shader;
import dev.vkreel.analyzer.remap.pipeline.ShaderEdit;
import dev.vkreel.spirv.grammar.BuiltIn;
import dev.vkreel.spirv.grammar.Decoration;
import dev.vkreel.spirv.grammar.StorageClass;
import dev.vkreel.vulkan.call.*;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Draws the corners of triangles as points, and their edges as line strips. What cannot be rebuilt is filled. */
public final class FillMode extends PipelinePass {
    private static final String FEATURE = "fillModeNonSolid";
    private static final Map<Integer, Kernel> OUTLINES = Map.of(
            VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST,
            Kernel.OUTLINE_LIST,
            VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP,
            Kernel.OUTLINE_STRIP,
            VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN,
            Kernel.OUTLINE_FAN);
    private static final Set<Integer> NOT_POLYGONS =
            Set.of(VK_PRIMITIVE_TOPOLOGY_POINT_LIST, VK_PRIMITIVE_TOPOLOGY_LINE_LIST, VK_PRIMITIVE_TOPOLOGY_LINE_STRIP);

    private final Kernels kernels = new Kernels(this);

    public FillMode(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of(FEATURE);
    }

    @Override
    protected Set<Integer> bakes() {
        return Set.of(
                VK_DYNAMIC_STATE_POLYGON_MODE_EXT,
                VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY,
                VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE);
    }

    @Override
    protected boolean claims(Pipeline pipeline) {
        return pipeline.rasterization().polygonMode() != VK_POLYGON_MODE_FILL;
    }

    @Override
    protected void other(Call call) {
        emit(Buffers.addUsage(call, VK_BUFFER_USAGE_INDEX_BUFFER_BIT, VK_BUFFER_USAGE_TRANSFER_SRC_BIT));
    }

    @Override
    protected void draw(Draw draw) {
        Pipeline pipeline = draw.pipeline();
        if (!claims(pipeline)) {
            draw.emit(pipeline);
            return;
        }
        Pipeline filled = pipeline.variant(
                FillMode.class, _ -> pipeline.withRasterization(state -> state.withPolygonMode(VK_POLYGON_MODE_FILL)));
        int topology = pipeline.assembly().topology();
        boolean plain = pipeline.lastBeforeRasterizer().stage() == VK_SHADER_STAGE_VERTEX_BIT;
        boolean restarts = pipeline.assembly().primitiveRestartEnable()
                && draw.cmd().command().name().contains("Indexed");
        boolean points = pipeline.rasterization().polygonMode() == VK_POLYGON_MODE_POINT;
        boolean rebuildable = plain
                && OUTLINES.containsKey(topology)
                && (!restarts || topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP);
        List<Cmd> parts = pipeline.uses(BuiltIn.DrawIndex)
                ? List.of(draw.cmd())
                : requireNonNullElse(Commands.plainDraws(draw.cmd()), List.of(draw.cmd()));
        if (plain && NOT_POLYGONS.contains(topology)) {
            exact(FEATURE, "the mode is reset for points and lines");
            draw.emit(filled);
        } else if (rebuildable && points && !restarts) {
            approximate(FEATURE, "corners are drawn as points, which are not culled and have no depth bias");
            draw.emit(filled.variant(VK_POLYGON_MODE_POINT, FillMode::asPoints));
        } else if (rebuildable
                && !points
                && parts.stream().allMatch(part -> part instanceof CmdDraw || part instanceof CmdDrawIndexed)) {
            approximate(FEATURE, "edges are drawn as lines, which are not culled and have no depth bias");
            Pipeline lines = filled.variant(
                    VK_POLYGON_MODE_LINE,
                    _ -> filled.withAssembly(state ->
                            state.withTopology(VK_PRIMITIVE_TOPOLOGY_LINE_STRIP).withPrimitiveRestartEnable(true)));
            parts.forEach(part -> outline(draw, part, lines, restarts));
        } else {
            approximate(
                    FEATURE,
                    plain && restarts && (points || !rebuildable)
                            ? "polygons with primitive restart are filled"
                            : "polygons whose vertices only the GPU knows are filled");
            draw.emit(filled);
        }
    }

    private static Pipeline asPoints(Pipeline pipeline) {
        Shader vertex = pipeline.lastBeforeRasterizer();
        Pipeline points = pipeline.withAssembly(
                state -> state.withTopology(VK_PRIMITIVE_TOPOLOGY_POINT_LIST).withPrimitiveRestartEnable(false));
        ShaderEdit edit = new ShaderEdit(vertex);
        boolean declared = edit.variables(StorageClass.Output).stream()
                .anyMatch(variable ->
                        vertex.is(variable, BuiltIn.PointSize) || vertex.member(variable, BuiltIn.PointSize) >= 0);
        int added =
                declared ? 0 : edit.declare(StorageClass.Output, edit.real(), Decoration.BuiltIn, BuiltIn.PointSize);
        edit.atStart(() -> edit.store(
                declared ? edit.output(BuiltIn.PointSize, edit.real()) : added,
                edit.editor().floatConstant(1)));
        return points.withShader(edit.build());
    }

    private void outline(Draw draw, Cmd cmd, Pipeline lines, boolean restarts) {
        long commands = draw.commandBuffer();
        int topology = draw.pipeline().assembly().topology();
        CmdBindIndexBuffer2 bound = draw.indexBuffer();
        CmdDrawIndexed indexed = cmd instanceof CmdDraw plain
                ? new CmdDrawIndexed(
                        commands,
                        plain.vertexCount(),
                        plain.instanceCount(),
                        0,
                        plain.firstVertex(),
                        plain.firstInstance())
                : (CmdDrawIndexed) cmd;
        long count = Integer.toUnsignedLong(indexed.indexCount());
        long triangles = topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST ? count / 3 : count - 2;
        if (triangles <= 0) return;
        int size = cmd instanceof CmdDraw || bound == null
                ? 0
                : bound.indexType() == VK_INDEX_TYPE_UINT32
                        ? Integer.BYTES
                        : bound.indexType() == VK_INDEX_TYPE_UINT16 ? Short.BYTES : 1;
        Range source = size == 0 || bound == null
                ? scratch().room(commands, Integer.BYTES)
                : new Range(bound.buffer(), bound.offset() + Integer.toUnsignedLong(indexed.firstIndex()) * size);
        long bytes = size == 0 ? Integer.BYTES : Math.min(count * size, Buffers.remaining(this, source));
        if (bytes == 0) return;
        Range restart =
                scratch().constant(commands, Scratch.words(restarts ? (int) ((1L << (size * Byte.SIZE)) - 1) : -1));
        Range outlines = kernels.run(
                draw,
                requireNonNull(OUTLINES.get(topology)),
                source,
                bytes,
                restart,
                size,
                triangles * Kernel.OUTLINE_WORDS * Integer.BYTES);
        emit(new CmdBindIndexBuffer(commands, outlines.buffer(), outlines.offset(), VK_INDEX_TYPE_UINT32));
        draw.emit(lines, indexed.withFirstIndex(0).withIndexCount((int) (triangles * Kernel.OUTLINE_WORDS)));
        draw.restoreIndexBuffer();
    }
}
