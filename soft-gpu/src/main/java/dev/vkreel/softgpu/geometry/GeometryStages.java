package dev.vkreel.softgpu.geometry;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.softgpu.pipeline.Bindings;
import dev.vkreel.softgpu.pipeline.GraphicsPipeline;
import dev.vkreel.softgpu.pipeline.GraphicsState;
import dev.vkreel.softgpu.pipeline.Stage;
import dev.vkreel.softgpu.shader.Shader;
import dev.vkreel.softgpu.work.Counters;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.device.Refusal;
import java.util.ArrayList;
import java.util.List;

/** The stages before rasterisation, linked for one pipeline and its state. Immutable, and shared by the workers. */
public final class GeometryStages {
    static final int MAX_PATCH_SIZE = 32;

    final GraphicsState state;
    final Topology topology;
    final int inputArity;
    final int chunkCapacity;
    private final Stage vertex;
    private final VertexStage vertexStage;
    private final List<Stage> stages = new ArrayList<>();

    /** What a worker needs to run any chunk. */
    public static final class Scratch {
        final int worker;
        final Counters counters;
        final long[] addresses = new long[Shader.LANES];

        public Scratch(int worker, Counters counters) {
            this.worker = worker;
            this.counters = counters;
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
        if (pipeline.stage(VK_SHADER_STAGE_GEOMETRY_BIT) != null) throw new Refusal("soft lacks geometryShader");
        if (state.topology == VK_PRIMITIVE_TOPOLOGY_PATCH_LIST) throw new Refusal("soft lacks tessellationShader");
        topology = Topology.of(state.topology, state.patchControlPoints, false);
        inputArity = topology.arity();
        chunkCapacity = Chunk.CAPACITY;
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

    /** Runs the shaders. The draw is any object that stands for it; registers are bound again when it changes. */
    public Mesh run(Chunk chunk, Object draw, Bindings bindings, List<VertexBuffer> buffers, Scratch scratch) {
        Mesh mesh =
                vertexStage.run(chunk, vertex.registers(scratch.worker, draw, bindings), buffers, scratch.addresses);
        scratch.count(Counters.VERTEX_INVOCATIONS, chunk.vertices);
        scratch.count(Counters.PRIMITIVES_GENERATED, mesh.primitives);
        return mesh;
    }
}
