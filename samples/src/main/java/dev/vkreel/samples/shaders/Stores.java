package dev.vkreel.samples.shaders;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Binding;
import dev.vkreel.samples.harness.Buffer;
import dev.vkreel.samples.harness.Glsl;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.Sample;

/** A vertex or fragment shader marks cells in a storage buffer, and a second pass shows the marks. */
public enum Stores implements Sample {
    VERTEX("vertexPipelineStoresAndAtomics", """
            void main() {
                gl_Position = vec4(corner(gl_VertexIndex), 0, 1);
                MARK(gl_VertexIndex);
            }
            """),
    FRAGMENT("fragmentStoresAndAtomics", """
            layout(location = 0) out vec4 result;
            void main() {
                result = vec4(1);
                MARK(int(gl_FragCoord.x / 64) + int(gl_FragCoord.y / 64) * 4);
            }
            """);

    private static final String MARK = """
            #if FEATURE
            layout(binding = 0) buffer Marks { uint marks[]; };
            #define MARK(index) marks[index] = 1 + (index)
            #else
            #define MARK(index)
            #endif
            """;
    private static final String WHITE = "layout(location = 0) out vec4 result; void main() { result = vec4(1); }";
    private static final String SHOW = """
            layout(binding = 0) readonly buffer Marks { uint marks[]; };
            void main() {
                uint mark = marks[int(uv.x * 4) + int(uv.y * 4) * 4];
                result = vec4(mark == 0 ? vec3(0.1) : hue(mark / 16.0), 1);
            }
            """;

    private final String feature;
    private final String shader;

    Stores(String feature, String shader) {
        this.feature = feature;
        this.shader = shader;
    }

    @Override
    public Needs needs() {
        return Needs.enabledFeatures(feature);
    }

    @Override
    public Frame prepare(Gpu gpu) {
        Binding marks =
                Binding.storage(gpu, Buffer.ofZeros(gpu, VK_BUFFER_USAGE_STORAGE_BUFFER_BIT, 16 * Integer.BYTES));
        Pass pass = Pass.color(gpu);
        Pipeline pipeline = (this == VERTEX
                        ? pass.pipeline(MARK + shader, WHITE)
                        : pass.pipeline(Glsl.FULL_SCREEN, MARK + shader))
                .create(marks);
        return pass.frame((commands, frame) -> pipeline.draw(commands, this == VERTEX ? 12 : 3))
                .then(gpu, Pass.paint(gpu, SHOW, marks));
    }
}
