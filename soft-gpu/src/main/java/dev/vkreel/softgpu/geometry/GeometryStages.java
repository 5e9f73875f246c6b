package dev.vkreel.softgpu.geometry;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.softgpu.pipeline.Bindings;
import dev.vkreel.softgpu.pipeline.GraphicsPipeline;
import dev.vkreel.softgpu.pipeline.GraphicsState;
import dev.vkreel.softgpu.pipeline.Stage;
import dev.vkreel.softgpu.shader.Shader;
import dev.vkreel.softgpu.work.Counters;
import dev.vkreel.vulkan.device.InvalidCall;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The stages before rasterisation, linked for one pipeline and its state. Immutable, and shared by the workers. */
public final class GeometryStages {
    static final int MAX_PATCH_SIZE = 32;

    /** A guess, which only sizes the chunks. */
    private static final int PRIMITIVES_A_PATCH = 64;

    final GraphicsState state;
    final Topology topology;
    final int inputArity;
    final int chunkCapacity;
    private final Stage vertex;
    private final VertexStage vertexStage;
    private final @Nullable TessellationStages tessellation;
    private final @Nullable GeometryShaderStage geometry;
    private final List<Stage> stages = new ArrayList<>();

    /** What a worker needs to run any chunk. */
    public static final class Scratch {
        final int worker;
        final Counters counters;
        final long[] addresses = new long[Shader.LANES];
        final int[] offsets = new int[Shader.LANES];
        final int[] primitives = new int[Shader.LANES];
        final int[] invocations = new int[Shader.LANES];
        final float[][] coordinates = new float[3][Shader.LANES];
        final Mesh patches = new Mesh();
        private @Nullable Tessellator tessellator;

        public Scratch(int worker, Counters counters) {
            this.worker = worker;
            this.counters = counters;
        }

        Tessellator tessellator() {
            if (tessellator == null) tessellator = new Tessellator();
            return tessellator;
        }

        /** Gives the lanes the invocations from {@code first}, when each primitive has the same number. */
        void spread(long first, int each, int count) {
            for (int i = 0; i < count; i++) {
                primitives[i] = (int) ((first + i) / each);
                invocations[i] = (int) ((first + i) % each);
            }
        }

        void count(int counter, long amount) {
            counters.add(worker, counter, amount);
        }
    }

    public GeometryStages(GraphicsState state) {
        this.state = state;
        GraphicsPipeline pipeline = state.pipeline();
        Stage first = pipeline.stage(VK_SHADER_STAGE_VERTEX_BIT);
        if (first == null) throw new InvalidCall("the pipeline has no vertex shader");
        vertex = first;
        vertexStage = new VertexStage(vertex, state);
        stages.add(vertex);
        Stage control = pipeline.stage(VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT);
        Stage evaluation = pipeline.stage(VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT);
        if (control != null && evaluation != null) {
            tessellation = new TessellationStages(vertex, control, evaluation, state.domainOrigin);
            stages.addAll(List.of(control, evaluation));
        } else {
            tessellation = null;
        }
        if ((tessellation != null) != (state.topology == VK_PRIMITIVE_TOPOLOGY_PATCH_LIST))
            throw new InvalidCall("patches and the two tessellation shaders go together");
        Stage emitter = pipeline.stage(VK_SHADER_STAGE_GEOMETRY_BIT);
        geometry = emitter == null ? null : new GeometryShaderStage(emitter, stages.getLast());
        if (emitter != null) stages.add(emitter);
        // Laid out here, on one thread, before the workers share it.
        stages.getLast().layout();
        topology = Topology.of(state.topology, state.patchControlPoints, geometry != null);
        inputArity = topology.arity();
        chunkCapacity = Math.max(
                1,
                Chunk.CAPACITY
                        / (tessellation == null ? 1 : PRIMITIVES_A_PATCH)
                        / (geometry == null ? 1 : geometry.amplification()));
    }

    /** The stage whose outputs are rasterised. */
    public Stage last() {
        return stages.getLast();
    }

    public boolean hasSideEffects() {
        for (Stage stage : stages) {
            if (stage.shader().hasSideEffects()) return true;
        }
        return false;
    }

    /** Runs the shaders, and gives the primitives to rasterise. The draw is any object that stands for it; registers are bound again when it changes. */
    public Mesh run(
            Chunk chunk,
            Object draw,
            Bindings bindings,
            List<VertexBuffer> buffers,
            @Nullable Feedback feedback,
            Scratch scratch) {
        Mesh mesh =
                vertexStage.run(chunk, vertex.registers(scratch.worker, draw, bindings), buffers, scratch.addresses);
        scratch.count(Counters.VERTEX_INVOCATIONS, chunk.vertices);
        if (tessellation != null) mesh = tessellation.run(chunk, mesh, draw, bindings, scratch);
        if (geometry == null) return output(mesh, 0, feedback, scratch);
        geometry.run(chunk, mesh, state.provokingLast, last().registers(scratch.worker, draw, bindings), scratch);
        for (int stream = 1; stream < chunk.emitted.length; stream++)
            output(chunk.emitted[stream], stream, feedback, scratch);
        return output(chunk.emitted[0], 0, feedback, scratch);
    }

    private Mesh output(Mesh mesh, int stream, @Nullable Feedback feedback, Scratch scratch) {
        scratch.count(Counters.PRIMITIVES_GENERATED + stream, mesh.primitives);
        if (feedback != null) {
            scratch.count(Counters.FEEDBACK_WRITTEN + stream, feedback.capture(mesh, last().layout(), stream));
            scratch.count(Counters.FEEDBACK_NEEDED + stream, mesh.primitives);
        }
        return mesh;
    }
}
