package dev.vkreel.cli.remap.format;

import static dev.vkreel.cli.remap.format.Rehearsal.floats;
import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.vkreel.analyzer.remap.Obstacle;
import dev.vkreel.analyzer.remap.Remap;
import dev.vkreel.analyzer.remap.format.UnusedUsage;
import dev.vkreel.cli.RealPrograms;
import dev.vkreel.cli.remap.Trial;
import dev.vkreel.testing.Driver;
import dev.vkreel.testing.ImageLab;
import dev.vkreel.testing.Probe;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.profile.Target;
import dev.vkreel.vulkan.profile.Targets;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.struct.VkImageCreateInfo;
import dev.vkreel.vulkan.value.Longs;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Colour formats that a target has, but not for every use. */
class ColorFormatsTest {
    private static final Target SWIFTSHADER = Rehearsal.target(Driver.SWIFTSHADER);
    private static final int SIGNED = VK_FORMAT_R8G8B8A8_SNORM;

    @Test
    void vkcubesLinearTextureIsUploadedOnAPhone() {
        Target phone = Targets.resolve("android-2022", _ -> {}).getFirst();

        Trial trial = Trial.of(Trace.open(RealPrograms.VKCUBE.trace()), phone, Driver.LAVAPIPE);

        assertThat(trial.change("VK_FORMAT_R8G8B8A8_UNORM").exact()).isTrue();
        assertThat(trial.outcome().report().verification().same()).isEqualTo(10);
        assertThat(trial.outcome().report().verification().close()).isZero();
    }

    @Test
    void aLinearTextureThatTheHostWritesAgainIsBlocked() {
        List<Event> events = new ArrayList<>();
        Trace.open(RealPrograms.VKCUBE.trace()).forEach(events::add);
        Event texels = events.stream()
                .filter(event -> event instanceof Event.MemoryWrite)
                .findFirst()
                .orElseThrow();
        Event present = events.stream()
                .filter(event -> event instanceof Event.Called called && called.call() instanceof QueuePresentKHR)
                .findFirst()
                .orElseThrow();
        events.add(events.indexOf(present) + 1, texels);

        Remap remap = Remap.plan(
                Trace.of(events), "", Targets.resolve("android-2022", _ -> {}).getFirst());

        assertThat(remap.blocked())
                .singleElement()
                .extracting(Obstacle::why)
                .asString()
                .contains("vkQueuePresentKHR", "already in use");
    }

    @Test
    void aTextureThatCouldBeDrawnToAndNeverIsRunsWhereItCouldNot() {
        try (Rehearsal program = new Rehearsal(Driver.LAVAPIPE)) {
            long view = drawableTexture(program);
            long results = Probe.compute("uniform sampler2D", "texelFetch(t, ivec2(lane % 8, lane / 8), 0)")
                    .submit(program, view, program.sampler(VkSamplerCreateInfo.ZERO), new float[32 * Probe.OPERANDS]);

            Rehearsal.Outcome remapped = program.play(UnusedUsage::new, SWIFTSHADER, Driver.SWIFTSHADER, results);

            assertThat(floats(remapped.bytes())).containsExactly(floats(program.read(results)), within(0x1p-20f));
            assertThat(remapped.tallies()).containsKey("VK_FORMAT_R8G8B8A8_SNORM");
        }
    }

    @Test
    void aTextureThatBecomesAnAttachmentKeepsItsUsage() {
        try (Rehearsal program = new Rehearsal(Driver.LAVAPIPE)) {
            long view = drawableTexture(program);
            var attachment = VkAttachmentDescription.ZERO
                    .withFormat(SIGNED)
                    .withSamples(VK_SAMPLE_COUNT_1_BIT)
                    .withFinalLayout(VK_IMAGE_LAYOUT_GENERAL);
            var info = VkRenderPassCreateInfo.ZERO
                    .withPAttachments(List.of(attachment))
                    .withPSubpasses(List.of(VkSubpassDescription.ZERO));
            long pass = program.create(id -> new CreateRenderPass(ImageLab.DEVICE, info, id, VK_SUCCESS));
            var framebuffer = VkFramebufferCreateInfo.ZERO
                    .withRenderPass(pass)
                    .withAttachmentCount(1)
                    .withPAttachments(Longs.of(view))
                    .withWidth(8)
                    .withHeight(4)
                    .withLayers(1);
            program.create(id -> new CreateFramebuffer(ImageLab.DEVICE, framebuffer, id, VK_SUCCESS));

            var remapped = program.remapped(UnusedUsage::new, SWIFTSHADER);
            remapped.forEach(_ -> {});

            assertThat(remapped.tallies()).isEmpty();
        }
    }

    private static long drawableTexture(Rehearsal program) {
        VkImageCreateInfo info = ImageLab.flat(SIGNED, 8, 4);
        long image = program.image(info.withUsage(info.usage() | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT), 1);
        return program.view(program.viewOf(image, VK_IMAGE_VIEW_TYPE_2D));
    }
}
