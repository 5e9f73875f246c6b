package dev.vkreel.samples.commands;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Binding;
import dev.vkreel.samples.harness.Buffer;
import dev.vkreel.samples.harness.Glsl;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Layout;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.PipelineBuilder;
import dev.vkreel.samples.harness.Sample;
import java.util.List;
import java.util.stream.IntStream;
import org.lwjgl.vulkan.*;

/** Four squares that take their colours from uniform buffers, by one of two routes that not every device has. */
public enum Tints implements Sample {
    /** A descriptor is pushed for each. */
    PUSH_DESCRIPTOR,
    /** Each has a dynamic offset, as closely spaced as this device allows. */
    TIGHT_OFFSETS;

    private static final int SQUARES = 4;
    private static final int TINT_BYTES = 16;
    private static final String FRAGMENT = """
            layout(binding = 0) uniform Tint { vec4 tint; };
            layout(location = 0) out vec4 result;
            void main() { result = tint; }
            """;

    @Override
    public Needs needs() {
        return this == PUSH_DESCRIPTOR
                ? Needs.vulkan(VK_API_VERSION_1_1).extension(KHRPushDescriptor.VK_KHR_PUSH_DESCRIPTOR_EXTENSION_NAME)
                : Needs.nothing();
    }

    @Override
    public Frame prepare(Gpu gpu) {
        Pass pass = Pass.color(gpu);
        PipelineBuilder builder = pass.pipeline(Glsl.SQUARE, FRAGMENT);
        return pass.frame(this == PUSH_DESCRIPTOR ? pushed(gpu, builder) : offset(gpu, builder));
    }

    private static Frame pushed(Gpu gpu, PipelineBuilder builder) {
        List<Binding> tints = IntStream.range(0, SQUARES)
                .mapToObj(i -> Binding.uniform(gpu, Buffer.ofFloats(gpu, VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT, tint(i))))
                .toList();
        Pipeline pipeline = builder.create(Layout.pushed(gpu, tints.getFirst()));
        return (commands, frame) -> {
            for (int i = 0; i < SQUARES; i++) {
                var writes = Binding.writes(gpu, VK_NULL_HANDLE, tints.get((i + frame) % SQUARES));
                KHRPushDescriptor.vkCmdPushDescriptorSetKHR(
                        commands, pipeline.bindPoint(), pipeline.layout().handle(), 0, writes);
                pipeline.draw(commands, 6, place(i));
            }
        };
    }

    private static Frame offset(Gpu gpu, PipelineBuilder builder) {
        int spacing =
                (int) Math.max(TINT_BYTES, gpu.adapter().properties().limits().minUniformBufferOffsetAlignment());
        Buffer tints = Buffer.create(gpu, VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT, SQUARES * spacing);
        Pipeline pipeline =
                builder.create(Binding.buffers(gpu, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC, TINT_BYTES, tints));
        Layout layout = pipeline.layout();
        return (commands, frame) -> {
            vkCmdBindPipeline(commands, pipeline.bindPoint(), pipeline.handle());
            for (int i = 0; i < SQUARES; i++) {
                tints.bytes().asFloatBuffer().put(i * spacing / Float.BYTES, tint((i + frame) % SQUARES));
                vkCmdBindDescriptorSets(
                        commands, pipeline.bindPoint(), layout.handle(), 0, new long[] {layout.set()}, new int[] {
                            i * spacing
                        });
                pipeline.push(commands, place(i));
                vkCmdDraw(commands, 6, 1, 0, 0);
            }
        };
    }

    private static float[] tint(int square) {
        return new float[] {square / 3f, 0.8f - square % 2 * 0.6f, 1 - square / 3f, 1};
    }

    private static float[] place(int square) {
        return new float[] {square % 2 - 0.5f, square < 2 ? -0.5f : 0.5f, 0.4375f, 0};
    }
}
