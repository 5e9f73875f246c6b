package dev.vkreel.cli;

import static dev.vkreel.replay.Script.DEVICE;
import static dev.vkreel.replay.Script.ints;
import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.vkreel.capture.Layer;
import dev.vkreel.cli.remap.Captures;
import dev.vkreel.replay.Everywhere;
import dev.vkreel.replay.Script;
import dev.vkreel.replay.ShaderFiles;
import dev.vkreel.replay.driver.Drivers;
import dev.vkreel.testing.Display;
import dev.vkreel.testing.Driver;
import dev.vkreel.testing.Pictures;
import dev.vkreel.testing.Program.Outcome;
import dev.vkreel.testing.Shaders;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Trace;
import dev.vkreel.trace.TraceWriter;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.Backend;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Longs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReplayCommandTest {
    private static final String LAVAPIPE = Driver.LAVAPIPE.deviceName();

    private static Path cube;

    @TempDir
    Path folder;

    @BeforeAll
    static void captureTheCube(@TempDir Path shared) {
        cube = shared.resolve("cube.reel");
        try (Display display = new Display()) {
            Vkreel.process("capture", "-o", cube, "--screenshots", "all", "--", "vkcube", "--c", 3)
                    .on(Driver.LAVAPIPE)
                    .with(display.environment())
                    .run()
                    .expect(0);
        }
    }

    @Test
    void theCubeMatchesOnOtherDevices() {
        JsonNode own = Vkreel.json(replay(cube, "--verify", "--json", "--screenshots", folder.resolve("own"))
                .expect(0)
                .out());
        JsonNode other = Vkreel.json(Vkreel.run(
                        "replay",
                        cube,
                        "--device",
                        "SwiftShader",
                        "--verify",
                        "--json",
                        "--frames",
                        "last",
                        "--screenshots",
                        folder.resolve("other"))
                .expect(0)
                .out());

        assertThat(own.get("verified"))
                .isEqualTo(Vkreel.json("{\"same\": 3, \"different\": 0, \"close\": 0, \"void\": 0}"));
        assertThat(other.get("verified"))
                .isEqualTo(Vkreel.json("{\"same\": 3, \"different\": 0, \"close\": 3, \"void\": 0}"));
        assertThat(folder.resolve("other").toFile().list()).containsExactly("frame-000003.png");
        Pictures.assertMatch(folder.resolve("own/frame-000003.png"), folder.resolve("other/frame-000003.png"));
        assertThat(Everywhere.onDiscreteGpu(Trace.open(cube))
                        .report()
                        .verification()
                        .same())
                .isEqualTo(3);
    }

    @Test
    void verifyFailsOnAnAlteredDraw() {
        Path altered = folder.resolve("altered.reel");
        try (TraceWriter writer = TraceWriter.create(altered, "vkcube")) {
            Trace.open(cube)
                    .forEach(event -> writer.write(
                            event instanceof Event.Called called && called.call() instanceof CmdDraw draw
                                    ? called.with(draw.withVertexCount(6))
                                    : event));
            writer.finish();
        }

        Outcome outcome = replay(altered, "--verify").expect(1);
        assertThat(outcome.out()).contains("0 same, 3 different");
        assertThat(outcome.err()).contains("frame-000001", "differs");
    }

    @Test
    void aReplacedShaderPaintsTheCube() throws IOException {
        List<Bytes> shaders = new ArrayList<>();
        Trace.open(cube).forEach(event -> {
            if (event instanceof Event.Called called && called.call() instanceof CreateShaderModule create)
                shaders.add(create.pCreateInfo().pCode());
        });
        byte[] magenta = Shaders.glsl(
                "frag", "#version 450\nlayout(location = 0) out vec4 c; void main() { c = vec4(1, 0, 1, 1); }");
        Files.write(folder.resolve(ShaderFiles.nameOf(shaders.getLast())), magenta);
        Files.write(folder.resolve("stray.spv"), magenta);

        Outcome outcome = replay(cube, "--replace-shaders", folder, "--stop-after", 1, "--screenshots", folder)
                .expect(0);
        assertThat(Pictures.read(folder.resolve("frame-000001.png")).getRGB(250, 250))
                .isEqualTo(0xffff00ff);
        assertThat(folder.resolve("frame-000002.png")).doesNotExist();
        assertThat(outcome.err()).contains("stray.spv replaces no shader");
    }

    @Test
    void aTraceThatIsCutShortReplaysWithAWarning() throws IOException {
        byte[] whole = Files.readAllBytes(cube);
        Path cut = Files.write(folder.resolve("cut.reel"), Arrays.copyOf(whole, whole.length - 30));

        assertThat(replay(cut).expect(0).err()).contains("is cut short");
    }

    @Test
    void aValidationErrorNamesItsCall() {
        Script script = new Script();
        script.create(id -> new CreateBuffer(DEVICE, VkBufferCreateInfo.ZERO.withSize(4), id, VK_SUCCESS));

        Outcome outcome = replay(script.save(folder.resolve("invalid.reel")), "--validate", "--verify")
                .expect(1);
        assertThat(outcome.err())
                .contains("call 7 (vkCreateBuffer)", "VUID-VkBufferCreateInfo-usage", "nothing was compared");
    }

    @Test
    void aCrashInTheDriverNamesItsCallAndLeavesNoFile() {
        Script script = new Script();
        long layout =
                script.create(id -> new CreatePipelineLayout(DEVICE, VkPipelineLayoutCreateInfo.ZERO, id, VK_SUCCESS));
        long pipeline = script.computePipeline(Shaders.glsl("comp", "vulkan1.2", """
                #version 460
                #extension GL_EXT_buffer_reference : require
                #extension GL_EXT_buffer_reference_uvec2 : require
                layout(buffer_reference) buffer Value { uint value; };
                void main() { Value(uvec2(16, 0) + gl_WorkGroupID.xy).value = 1; }
                """), layout, null);
        script.run(new CmdBindPipeline(0, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline), new CmdDispatch(0, 1, 1, 1));
        script.expect(script.buffer(4), ints(0));
        Path trace = script.save(folder.resolve("crash.reel"));

        Outcome outcome = Vkreel.process("replay", trace, "--device", LAVAPIPE)
                .on(Driver.LAVAPIPE)
                .in(folder)
                .run()
                .expect(4);
        assertThat(outcome.err())
                .matches(
                        "vkreel: the driver crashed in call (17 .vkQueueSubmit.|18 .vkQueueWaitIdle.; the last queue submission was call 17)\n");
        assertThat(outcome.out()).isEmpty();
        assertThat(folder.toFile().list()).containsExactly("crash.reel");
    }

    @Test
    void aHangNamesItsCall() {
        Script script = new Script();
        long never = script.create(id -> new CreateEvent(DEVICE, VkEventCreateInfo.ZERO, id, VK_SUCCESS));
        script.run(new CmdWaitEvents(
                0,
                Longs.of(never),
                VK_PIPELINE_STAGE_HOST_BIT,
                VK_PIPELINE_STAGE_TRANSFER_BIT,
                List.of(),
                List.of(),
                List.of()));

        Outcome outcome = Vkreel.process(
                        "replay", script.save(folder.resolve("hang.reel")), "--device", "swiftshader", "--timeout", 3)
                .on(Driver.SWIFTSHADER)
                .run()
                .expect(4);
        assertThat(outcome.err()).contains("hung", "3 s", "(vkQueueWaitIdle)");
    }

    @Test
    void aWindowShowsTheFramesAndIsNotCaptured() {
        try (Display display = new Display()) {
            Outcome outcome = Vkreel.process("replay", cube, "--device", LAVAPIPE, "--window", "--verify")
                    .on(Driver.LAVAPIPE)
                    .with(display.environment())
                    .with(Layer.own().variables(System.getenv()))
                    .with("VKREEL_OUTPUT", folder.resolve("replay.reel"))
                    .run()
                    .expect(0);
            assertThat(outcome.out()).contains("3 same");
            assertThat(outcome.err()).isEmpty();
        }
        assertThat(folder).isEmptyDirectory();
    }

    @Test
    void withNoDriverOneLineSaysWhatToDo() {
        Outcome outcome = Vkreel.process("replay", cube, "--device", LAVAPIPE)
                .with("VK_ICD_FILENAMES", folder.resolve("none.json"))
                .without("VK_ADD_DRIVER_FILES")
                .run()
                .expect(2);

        assertThat(outcome.err()).hasLineCount(1).contains("no Vulkan driver", "--device soft");
    }

    /** SwiftShader's subgroups have 4 invocations, and the software GPU's have more. */
    @Test
    void anotherSubgroupSizeIsAWarning() {
        DeviceDescription swiftShader;
        try (Backend backend = Drivers.open(Driver.SWIFTSHADER.deviceName())) {
            swiftShader = backend.description();
        }
        Script script = new Script();
        long layout =
                script.create(id -> new CreatePipelineLayout(DEVICE, VkPipelineLayoutCreateInfo.ZERO, id, VK_SUCCESS));
        script.computePipeline(Shaders.glsl("comp", "vulkan1.2", """
                #version 460
                #extension GL_KHR_shader_subgroup_basic : require
                shared uint first;
                void main() { if (subgroupElect()) first = gl_SubgroupSize; }
                """), layout, null);
        List<Event> events = new ArrayList<>();
        script.trace().forEach(events::add);
        events.replaceAll(event -> event instanceof Event.DeviceSeen(long id, DeviceDescription scripted)
                ? new Event.DeviceSeen(
                        id,
                        new DeviceDescription(
                                swiftShader.properties(),
                                scripted.features(),
                                scripted.memory(),
                                scripted.queueFamilies(),
                                scripted.extensions(),
                                scripted.formats()))
                : event);
        Path trace = Captures.write(Trace.of(events), folder.resolve("subgroups.reel"));

        assertThat(Vkreel.run("replay", trace, "--device", "soft").expect(0).err())
                .contains("shaders use subgroups", "had 4");
        assertThat(Vkreel.run("replay", trace, "--device", "swiftshader")
                        .expect(0)
                        .err())
                .doesNotContain("subgroups");
    }

    @Test
    void devicesListsTheDriversAndThenTheSoftwareGpu() {
        List<String> names =
                Vkreel.json(Vkreel.run("devices", "--json").expect(0).out()).findValuesAsText("name");

        assertThat(names)
                .anyMatch(name -> name.startsWith("llvmpipe"))
                .anyMatch(name -> name.startsWith("SwiftShader"))
                .endsWith("soft");
        assertThat(Vkreel.run("replay", cube, "--device", "voodoo").expect(2).err())
                .hasLineCount(1)
                .contains("voodoo", "llvmpipe", "soft");
    }

    private static Outcome replay(Path trace, Object... options) {
        List<Object> arguments = new ArrayList<>(List.of("replay", trace, "--device", LAVAPIPE));
        arguments.addAll(List.of(options));
        return Vkreel.run(arguments.toArray());
    }
}
