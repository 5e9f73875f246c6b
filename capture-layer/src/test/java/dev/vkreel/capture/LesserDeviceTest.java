package dev.vkreel.capture;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.trace.Event;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** With a target, the program sees only what both the device and the target offer. */
class LesserDeviceTest {
    private static List<String> seen(Scenario scenario) {
        return List.of(scenario.outcome().expect(0).out().strip().split(" ", -1));
    }

    @Test
    void withNoTargetTheProgramSeesWhatTheDriverOffers() {
        assertThat(seen(Scenario.capture("describes_device")))
                .contains(
                        "version=1.3",
                        "wideLines=1",
                        "drawIndirectCount=1",
                        "VK_KHR_draw_indirect_count",
                        "bc1=1",
                        "bc1Image=1",
                        "created=1");
    }

    @Test
    void aFeatureGoesWithItsLimitsExtensionAndFormats() {
        Scenario scenario = Scenario.run(
                "describes_device", Map.of("VKREEL_WITHOUT", "WIDELINES,drawIndirectCount,textureCompressionBC"));
        assertThat(seen(scenario))
                .contains("version=1.3", "logicOp=1", "VK_KHR_push_descriptor")
                .contains("wideLines=0", "widest=1", "drawIndirectCount=0", "bc1=0", "bc1Image=0", "created=0")
                .doesNotContain("VK_KHR_draw_indirect_count");
        assertThat(scenario.events(Event.DeviceSeen.class)
                        .getFirst()
                        .description()
                        .features()
                        .features()
                        .wideLines())
                .isFalse();
        assertThat(scenario.summary().notes()).anyMatch(note -> note.contains("without WIDELINES"));
    }

    @Test
    void aTargetLowersTheVersionAndKeepsTheSwapchain() {
        assertThat(seen(Scenario.run("describes_device", Map.of("VKREEL_TARGET", "vulkan-1.1"))))
                .contains("version=1.1", "logicOp=0", "width=4096", "levels=13", "VK_KHR_swapchain")
                .doesNotContain("VK_KHR_push_descriptor");
    }

    @Test
    void aMisspeltFeatureIsNamedAndTheProgramRunsOn() {
        Scenario scenario = Scenario.capture("describes_device", Map.of("VKREEL_WITHOUT", "wideLine"));
        assertThat(scenario.outcome().err()).hasLineCount(1).contains("wideLines", "the target was ignored");
    }
}
