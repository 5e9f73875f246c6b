package dev.vkreel.softgpu.geometry;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.softgpu.pipeline.Registers;
import dev.vkreel.softgpu.pipeline.Stage;
import dev.vkreel.softgpu.pipeline.VertexLayout;
import dev.vkreel.softgpu.shader.Invocations;
import dev.vkreel.softgpu.shader.Shader;
import dev.vkreel.softgpu.work.Counters;
import dev.vkreel.spirv.EntryPoint;
import dev.vkreel.spirv.grammar.ExecutionMode;
import dev.vkreel.vulkan.device.Refusal;
import org.jspecify.annotations.Nullable;

/** Runs a geometry shader for a chunk. Lanes emit side by side, and their strips are put in order after each run. */
final class GeometryShaderStage {
    static final int MAX_INVOCATIONS = 32;
    static final int MAX_VERTICES = 1024;

    private final Stage stage;
    private final PrimitiveInputs inputs;
    private final int invocations;
    private final int maxVertices;
    private final Topology strip;

    GeometryShaderStage(Stage stage, Stage before) {
        this.stage = stage;
        inputs = new PrimitiveInputs(stage, before);
        invocations = Math.max(1, stage.mode(ExecutionMode.Invocations, 1));
        maxVertices = stage.mode(ExecutionMode.OutputVertices, 0);
        if (invocations > MAX_INVOCATIONS || maxVertices < 0 || maxVertices > MAX_VERTICES) {
            throw new Refusal("the shader exceeds soft's maxGeometryShaderInvocations or maxGeometryOutputVertices");
        }
        EntryPoint entry = stage.shader().entryPoint();
        int kind = entry.has(ExecutionMode.OutputPoints)
                ? VK_PRIMITIVE_TOPOLOGY_POINT_LIST
                : entry.has(ExecutionMode.OutputLineStrip)
                        ? VK_PRIMITIVE_TOPOLOGY_LINE_STRIP
                        : VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP;
        strip = Topology.of(kind, 0, false);
    }

    /** At most how many primitives one becomes. */
    int amplification() {
        return invocations * Math.max(1, maxVertices - strip.size() + 1);
    }

    /** Fills the chunk's streams. */
    void run(Chunk chunk, Mesh input, boolean provokingLast, Registers registers, GeometryStages.Scratch scratch) {
        long total = (long) input.primitives * invocations;
        Streams streams = new Streams(registers, chunk.emitted, (int) Math.min(total, Shader.LANES));
        for (Mesh out : chunk.emitted) out.reset(stage.layout().stride, strip.size());
        registers.invocations.setEmitter(streams);
        for (long first = 0; first < total; first += Shader.LANES) {
            int count = (int) Math.min(Shader.LANES, total - first);
            scratch.spread(first, invocations, count);
            inputs.fill(registers, input, chunk.view, count, scratch);
            registers.invocations.run(count);
            for (Strips strips : streams.used) {
                for (int lane = 0; lane < count && strips != null; lane++)
                    strips.assemble(lane, input.ids[scratch.primitives[lane]], provokingLast);
            }
        }
        scratch.count(Counters.GEOMETRY_INVOCATIONS, total);
        for (Mesh out : chunk.emitted) scratch.count(Counters.GEOMETRY_PRIMITIVES, out.primitives);
    }

    private final class Streams implements Invocations.Emitter {
        final @Nullable Strips[] used = new Strips[Counters.STREAMS];
        private final Registers registers;
        private final Mesh[] meshes;
        private final int lanes;

        Streams(Registers registers, Mesh[] meshes, int lanes) {
            this.registers = registers;
            this.meshes = meshes;
            this.lanes = lanes;
        }

        @Override
        public void vertex(int stream, int[] mask, int count) {
            strips(stream).vertex(mask, count);
        }

        @Override
        public void endPrimitive(int stream, int[] mask, int count) {
            strips(stream).end(mask, count);
        }

        private Strips strips(int stream) {
            if (stream < 0 || stream >= used.length)
                throw new Refusal("the shader exceeds soft's maxTransformFeedbackStreams");
            Strips strips = used[stream];
            if (strips == null) strips = new Strips(registers, meshes[stream], lanes);
            used[stream] = strips;
            return strips;
        }
    }

    private final class Strips {
        private final Registers registers;
        private final Mesh out;
        private final int[] counts;

        /** Each lane's vertices, and whether each is the last of its strip. */
        private final int[] vertices;

        private final boolean[] ends;
        private final int[] corners = new int[3];

        Strips(Registers registers, Mesh out, int lanes) {
            this.registers = registers;
            this.out = out;
            counts = new int[lanes];
            vertices = new int[lanes * maxVertices];
            ends = new boolean[vertices.length];
        }

        void vertex(int[] mask, int count) {
            VertexLayout layout = stage.layout();
            for (int lane = 0; lane < count; lane++) {
                if (mask[lane] == 0 || counts[lane] == maxVertices) continue;
                int vertex = out.addVertices(1);
                for (int output = 0; output < registers.floatOutputs.length; output++) {
                    out.data[vertex * out.stride + layout.slot(output)] = registers.output(output, lane);
                }
                int at = lane * maxVertices + counts[lane]++;
                vertices[at] = vertex;
                ends[at] = false;
            }
        }

        void end(int[] mask, int count) {
            for (int lane = 0; lane < count; lane++) {
                if (mask[lane] != 0 && counts[lane] > 0) ends[lane * maxVertices + counts[lane] - 1] = true;
            }
        }

        void assemble(int lane, int id, boolean provokingLast) {
            int start = lane * maxVertices;
            int end = start + counts[lane];
            for (int last = start; last < end; last++) {
                if (!ends[last] && last < end - 1) continue;
                long count = strip.primitives(last + 1 - start);
                for (int i = 0; i < count; i++) {
                    int base = start + (int) strip.corners(i, count, provokingLast, corners);
                    int at = out.addPrimitive(id, i > 0);
                    for (int c = 0; c < out.arity; c++) out.corners[at + c] = vertices[base + corners[c]];
                }
                start = last + 1;
            }
            counts[lane] = 0;
        }
    }
}
