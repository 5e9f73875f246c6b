package dev.vkreel.samples.shaders;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Binding;
import dev.vkreel.samples.harness.Buffer;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.Sample;

/** Both stages only read a storage buffer, but do not declare it read-only. That alone needs two features. */
public final class UnwrittenStorage implements Sample {
    private static final String BUFFER = "layout(binding = 0) buffer Square { vec4 place; vec4 tint; };\n";
    private static final String VERTEX =
            BUFFER + "void main() { gl_Position = vec4(place.xy + place.zw * corner(gl_VertexIndex), 0, 1); }";
    private static final String FRAGMENT =
            BUFFER + "layout(location = 0) out vec4 result; void main() { result = tint; }";

    @Override
    public Needs needs() {
        return Needs.enabledFeatures("fragmentStoresAndAtomics").and("vertexPipelineStoresAndAtomics");
    }

    @Override
    public Frame prepare(Gpu gpu) {
        Buffer square =
                Buffer.ofFloats(gpu, VK_BUFFER_USAGE_STORAGE_BUFFER_BIT, 0.25f, 0, 0.5f, 0.75f, 1, 0.6f, 0.2f, 1);
        Pass pass = Pass.color(gpu);
        Pipeline pipeline = pass.pipeline(VERTEX, FRAGMENT).create(Binding.storage(gpu, square));
        return pass.frame((commands, frame) -> pipeline.draw(commands, 6));
    }
}
