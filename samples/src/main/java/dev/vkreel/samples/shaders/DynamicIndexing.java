package dev.vkreel.samples.shaders;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Binding;
import dev.vkreel.samples.harness.Buffer;
import dev.vkreel.samples.harness.Glsl;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Image;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.Sample;
import dev.vkreel.samples.harness.Samplers;
import java.util.stream.IntStream;

/** Four squares, each coloured by the element of a descriptor array that a push constant selects. */
public enum DynamicIndexing implements Sample {
    UNIFORM_BUFFER(
            "shaderUniformBufferArrayDynamicIndexing",
            "layout(binding = 0) uniform Item { vec4 color; } items[4];",
            "items[INDEX].color"),
    STORAGE_BUFFER(
            "shaderStorageBufferArrayDynamicIndexing",
            "layout(binding = 0) readonly buffer Item { vec4 color; } items[4];",
            "items[INDEX].color"),
    SAMPLED_IMAGE(
            "shaderSampledImageArrayDynamicIndexing",
            "layout(binding = 0) uniform sampler2D items[4];",
            "texture(items[INDEX], vec2(0.5))"),
    STORAGE_IMAGE(
            "shaderStorageImageArrayDynamicIndexing",
            "layout(binding = 0, rgba8) uniform readonly image2D items[4];",
            "imageLoad(items[INDEX], ivec2(0))");

    private static final int ITEMS = 4;
    private static final String FRAGMENT = """
            layout(push_constant) uniform Push { vec2 centre; float radius, item; };
            layout(location = 0) out vec4 result;
            #if FEATURE
            #define INDEX int(item)
            #else
            #define INDEX 0
            #endif
            DECLARATION
            void main() { result = READ; }
            """;

    private final String feature;
    private final String shader;

    DynamicIndexing(String feature, String declaration, String read) {
        this.feature = feature;
        shader = FRAGMENT.replace("DECLARATION", declaration).replace("READ", read);
    }

    @Override
    public Needs needs() {
        return Needs.enabledFeatures(feature);
    }

    @Override
    public Frame prepare(Gpu gpu) {
        Pass pass = Pass.color(gpu);
        Pipeline pipeline = pass.pipeline(Glsl.SQUARE, shader)
                .create(
                        switch (this) {
                            case UNIFORM_BUFFER ->
                                Binding.uniform(gpu, buffers(gpu, VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT));
                            case STORAGE_BUFFER ->
                                Binding.storage(gpu, buffers(gpu, VK_BUFFER_USAGE_STORAGE_BUFFER_BIT));
                            case SAMPLED_IMAGE ->
                                Binding.sampled(Samplers.nearest(gpu), images(gpu, VK_IMAGE_USAGE_SAMPLED_BIT));
                            case STORAGE_IMAGE -> Binding.storage(images(gpu, VK_IMAGE_USAGE_STORAGE_BIT));
                        });
        return pass.frame((commands, frame) -> {
            for (int i = 0; i < ITEMS; i++) {
                pipeline.draw(commands, 6, i % 2 - 0.5f, i < 2 ? -0.5f : 0.5f, 0.4375f, (i + frame) % ITEMS);
            }
        });
    }

    private static Buffer[] buffers(Gpu gpu, int usage) {
        return IntStream.range(0, ITEMS)
                .mapToObj(i -> Buffer.ofFloats(gpu, usage, 1 - i / 3f, i % 2, i / 3f, 1))
                .toArray(Buffer[]::new);
    }

    private static Image[] images(Gpu gpu, int usage) {
        Image[] images = new Image[ITEMS];
        for (int i = 0; i < ITEMS; i++) {
            int color = Image.rgb(1 - i / 3f, i % 2, i / 3f);
            images[i] = Image.create(gpu, VK_FORMAT_R8G8B8A8_UNORM, 1, 1, usage | VK_IMAGE_USAGE_TRANSFER_DST_BIT);
            images[i].upload(level -> Image.texels(1, 1, (x, y) -> color));
        }
        return images;
    }
}
