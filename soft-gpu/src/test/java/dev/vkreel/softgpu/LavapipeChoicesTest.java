package dev.vkreel.softgpu;

import static dev.vkreel.softgpu.harness.Compare.LAVAPIPE;
import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.softgpu.harness.Compare;
import dev.vkreel.softgpu.harness.Picture;
import dev.vkreel.softgpu.harness.Pipeline;
import dev.vkreel.softgpu.harness.Scene;
import dev.vkreel.softgpu.harness.Vertices;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What Vulkan leaves open or undefined, and programs on Zink count on. */
class LavapipeChoicesTest {
    @Test
    void aLayerThatIsNotThereIsTheLast() {
        Pipeline pipeline = new Pipeline()
                .edit("vert", "460", "460\n#extension GL_ARB_shader_viewport_layer_array : require")
                .edit("vert", "color = tint;", "color = tint; gl_Layer = 5;");

        Picture drawn = Compare.color("layer", LAVAPIPE, scene -> scene.draw(pipeline, Vertices.cover()));

        assertThat(drawn.get(5, 5, 3)).isEqualTo(1);
    }

    @Test
    void anIntegerAttachmentTakesTheBitsOfFloats() {
        Pipeline pipeline = new Pipeline().edit("frag", "= color", "= intBitsToFloat(ivec4(gl_FragCoord.xy, 7, -2))");

        Picture drawn = Compare.color(
                "bits",
                LAVAPIPE,
                scene -> scene.colors(VK_FORMAT_R32G32B32A32_SINT).draw(pipeline, Vertices.cover()));

        assertThat(drawn.get(5, 5, 2)).isEqualTo(7);
    }

    @Test
    void zeroToTheZeroIsNoNan() {
        Pipeline pipeline = new Pipeline()
                .edit("frag", "= color", "= 0.5 + vec4(pow(color.b, color.b), exp2(color.b * log2(color.b)), 0, 0)");

        Compare.color("power", LAVAPIPE, scene -> scene.draw(pipeline, Vertices.cover()));
    }

    @Test
    void aClearToAHalfSetsAComponentOfOneBit() {
        var half = new VkClearAttachment(VK_IMAGE_ASPECT_COLOR_BIT, 0, Scene.clearValue(0, 0, 1, 0.5f));

        Picture cleared = Compare.color(
                "clear",
                LAVAPIPE,
                scene -> scene.colors(VK_FORMAT_A1R5G5B5_UNORM_PACK16)
                        .add(new CmdClearAttachments(0, List.of(half), List.of(new VkClearRect(scene.area(), 0, 1)))));

        assertThat(cleared.get(5, 5, 3)).isEqualTo(1);
    }
}
