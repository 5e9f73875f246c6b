package dev.vkreel.softgpu.shader;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.grammar.BuiltIn;
import dev.vkreel.spirv.grammar.ExecutionModel;
import dev.vkreel.testing.Shaders;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;

class PrimitiveStageTest {
    private static Shader compile(String stage, int model, String source) {
        return Shader.compile(SpirvModule.parse(Shaders.glsl(stage, "#version 450\n" + source)), model, "main");
    }

    private static Port port(List<Port> ports, Predicate<Port> wanted) {
        return ports.stream().filter(wanted).findFirst().orElseThrow();
    }

    @Test
    void eachGeometryInvocationEmitsItsOwnNumberOfVertices() {
        Shader shader = compile("geom", ExecutionModel.Geometry, """
                layout(lines) in;
                layout(line_strip, max_vertices = 4) out;
                layout(location = 0) in float size[];
                layout(location = 1, xfb_buffer = 2, xfb_offset = 8) out float height;
                void main() {
                    for (int i = 0; i < gl_PrimitiveIDIn; i++) { height = size[i & 1]; EmitVertex(); }
                    if (gl_PrimitiveIDIn == 2) EndPrimitive();
                }""");
        Invocations lanes = shader.newInvocations(4);
        for (int lane = 0; lane < 3; lane++) {
            lanes.ints(port(shader.inputs(), port -> port.builtIn() == BuiltIn.PrimitiveId))[lane] = lane;
            lanes.floats(port(shader.inputs(), port -> port.isFloat() && port.index() == 0))[lane] = 10 + lane;
            lanes.floats(port(shader.inputs(), port -> port.isFloat() && port.index() == 1))[lane] = 20 + lane;
        }
        Port height = shader.outputs().getFirst();
        List<String> events = new ArrayList<>();
        lanes.setEmitter(new Invocations.Emitter() {
            @Override
            public void vertex(int stream, int[] mask, int count) {
                for (int lane = 0; lane < count; lane++) {
                    if (mask[lane] != 0) {
                        events.add(lane + " emits " + lanes.floats(height)[lane]);
                    }
                }
            }

            @Override
            public void endPrimitive(int stream, int[] mask, int count) {
                events.add("ends " + Arrays.toString(Arrays.copyOf(mask, count)));
            }
        });
        lanes.bind(new HostResources());
        lanes.run(3);
        assertThat(events).containsExactly("1 emits 11.0", "2 emits 12.0", "2 emits 22.0", "ends [0, 0, -1]");
        assertThat(height.capture()).isEqualTo(new Port.Capture(0, 2, 12, 8));
    }

    @Test
    void theInvocationsOfAPatchReadEachOthersOutputs() {
        Shader shader = compile("tesc", ExecutionModel.TessellationControl, """
                layout(vertices = 3) out;
                layout(location = 0) in float given[];
                layout(location = 0) out float doubled[];
                layout(location = 1) patch out float sum;
                void main() {
                    doubled[gl_InvocationID] = 2 * given[gl_InvocationID];
                    barrier();
                    if (gl_InvocationID == 1) sum = doubled[0] + doubled[1] + doubled[2];
                }""");
        Invocations lanes = shader.newInvocations(6);
        for (int lane = 0; lane < 6; lane++) {
            for (Port input : shader.inputs()) {
                if (input.isFloat()) {
                    lanes.floats(input)[lane] = (lane < 3 ? 1 : 10) * (input.index() + 1);
                } else {
                    lanes.ints(input)[lane] = lane % 3;
                }
            }
        }
        lanes.bind(new HostResources());
        lanes.run(6);
        assertThat(lanes.floats(port(shader.outputs(), port -> !port.patch()))).startsWith(2, 4, 6, 20, 40, 60);
        assertThat(lanes.floats(port(shader.outputs(), Port::patch))).startsWith(12, 12, 12, 120, 120, 120);
    }
}
