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

    Mesh run(Chunk chunk, Mesh input, boolean provokingLast, Registers registers, GeometryStages.Scratch scratch) {
        Mesh out = chunk.emitted;
        out.reset(stage.layout().stride, strip.size());
        long total = (long) input.primitives * invocations;
        Strips strips = new Strips(registers, out, (int) Math.min(total, Shader.LANES));
        registers.invocations.setEmitter(strips);
        for (long first = 0; first < total; first += Shader.LANES) {
            int count = (int) Math.min(Shader.LANES, total - first);
            scratch.spread(first, invocations, count);
            inputs.fill(registers, input, chunk.view, count, scratch);
            registers.invocations.run(count);
            for (int lane = 0; lane < count; lane++)
                strips.assemble(lane, input.ids[scratch.primitives[lane]], provokingLast);
        }
        scratch.count(Counters.GEOMETRY_INVOCATIONS, total);
        scratch.count(Counters.GEOMETRY_PRIMITIVES, out.primitives);
        return out;
    }

    private final class Strips implements Invocations.Emitter {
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

        @Override
        public void vertex(int stream, int[] mask, int count) {
            checkStream(stream);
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

        @Override
        public void endPrimitive(int stream, int[] mask, int count) {
            checkStream(stream);
            for (int lane = 0; lane < count; lane++) {
                if (mask[lane] != 0 && counts[lane] > 0) ends[lane * maxVertices + counts[lane] - 1] = true;
            }
        }

        private static void checkStream(int stream) {
            if (stream != 0) throw new Refusal("soft lacks geometryStreams");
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
