package dev.vkreel.cli;

import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.vkreel.testing.Pictures;
import dev.vkreel.testing.Program.Outcome;
import dev.vkreel.testing.RandomValues;
import dev.vkreel.testing.Shaders;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.TraceWriter;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.call.Call;
import dev.vkreel.vulkan.call.CmdDraw;
import dev.vkreel.vulkan.call.CreateBuffer;
import dev.vkreel.vulkan.call.CreateDevice;
import dev.vkreel.vulkan.call.CreateShaderModule;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.struct.Chain;
import dev.vkreel.vulkan.struct.VkDeviceCreateInfo;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Longs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The commands that only read a trace: info, dump and extract. */
class ReadingCommandsTest {
    private static final Event PRESENT = Event.Called.of(QueuePresentKHR.ZERO);

    @TempDir
    Path folder;

    @Test
    void infoCountsAndNamesTheCallInFlight() {
        VkDeviceCreateInfo device = VkDeviceCreateInfo.ZERO
                .withPEnabledFeatures(VkPhysicalDeviceFeatures.ZERO.withWideLines(true))
                .withPpEnabledExtensionNames(List.of("VK_KHR_swapchain"));
        Path trace = write(
                Event.Called.of(new CreateDevice(1, device, 2, VK_SUCCESS)),
                PRESENT,
                new Event.Called(0, 0, 0, DeviceWaitIdle.ZERO, false));

        JsonNode info =
                Vkreel.json(Vkreel.run("info", trace, "--json").expect(0).out());

        assertThat(info.get("calls").asInt()).isEqualTo(3);
        assertThat(info.get("frames").asInt()).isEqualTo(1);
        assertThat(info.get("inFlight")).hasToString("[{\"call\":2,\"command\":\"vkDeviceWaitIdle\"}]");
        assertThat(info.at("/devices/0/enabledFeatures")).hasToString("[\"wideLines\"]");
        assertThat(info.at("/devices/0/enabledExtensions")).hasToString("[\"VK_KHR_swapchain\"]");
        assertThat(Vkreel.run("info", trace).out()).contains("call 2 (vkDeviceWaitIdle) never returned");
    }

    @Test
    void dumpShowsArgumentsAsInC() {
        VkBufferCreateInfo buffer =
                VkBufferCreateInfo.ZERO.withSize(VK_WHOLE_SIZE).withUsage(VK_BUFFER_USAGE_INDEX_BUFFER_BIT);
        Path trace = write(
                Event.Called.of(new CreateBuffer(1, buffer, 0, VK_ERROR_OUT_OF_DEVICE_MEMORY)),
                Event.Called.of(
                        new CmdSetScissor(3, 0, List.of(new VkRect2D(new VkOffset2D(-1, 2), new VkExtent2D(3, 4))))));

        assertThat(Vkreel.run("dump", trace, "--calls", "last").expect(0).out())
                .isEqualTo(
                        "1 f1 t0 vkCmdSetScissor(commandBuffer=3, firstScissor=0, scissorCount=1, pScissors=[{offset={x=-1, y=2}, extent={width=3, height=4}}])\n");
        JsonNode line = Vkreel.json(
                Vkreel.run("dump", trace, "--calls", "0", "--json").expect(0).out());
        assertThat(line.at("/args/pCreateInfo/usage").asText()).isEqualTo("VK_BUFFER_USAGE_INDEX_BUFFER_BIT");
        assertThat(line.at("/args/pCreateInfo/size").asText()).isEqualTo("18446744073709551615");
        assertThat(line.get("result").asText()).isEqualTo("VK_ERROR_OUT_OF_DEVICE_MEMORY");
    }

    @Test
    void dumpPrintsEveryCommandAsOneLineOfJson() {
        RandomValues random = new RandomValues(3);
        List<Call> calls =
                RandomValues.callTypes().stream().<Call>map(random::of).toList();

        String out = Vkreel.run(
                        "dump", write(calls.stream().map(Event.Called::of).toArray(Event[]::new)), "--json")
                .expect(0)
                .out();

        assertThat(out.lines().map(line -> Vkreel.json(line).get("command").asText()))
                .containsExactlyElementsOf(
                        calls.stream().map(call -> call.command().name()).toList());
    }

    @Test
    void dumpChoosesFrames() {
        Path trace = write(PRESENT, Event.Called.of(CmdDraw.ZERO), PRESENT, PRESENT);

        assertThat(Vkreel.run("dump", trace, "--frames", "2").expect(0).out().lines())
                .hasSize(2)
                .allMatch(line -> line.contains(" f2 "));
        assertThat(Vkreel.run("dump", trace, "--frames", "4").expect(2).err())
                .contains("selects nothing", "--frame-by submit");
    }

    @Test
    void textFromATraceCannotSteerTheTerminal() {
        String hostile = "\033[2J\nfake line\u009b";
        Path trace = write(
                new Event.Note(hostile),
                Event.Called.of(new CmdInsertDebugUtilsLabelEXT(1, VkDebugUtilsLabelEXT.ZERO.withPLabelName(hostile))));

        for (Outcome outcome :
                List.of(Vkreel.run("info", trace), Vkreel.run("dump", trace), Vkreel.run("dump", trace, "--json"))) {
            assertThat(outcome.out()).contains("fake line").doesNotContain("\033", "\nfake", "\u009b");
        }
    }

    @Test
    void extractWritesEveryShaderAndScreenshot() throws IOException {
        Bytes code = Bytes.wrap(Shaders.glsl("comp", "#version 450\nvoid main() {}"));
        Bytes other = Bytes.wrap(Shaders.glsl("comp", "#version 450\nlayout(local_size_x = 2) in;\nvoid main() {}"));
        VkShaderModuleCreateInfo module = VkShaderModuleCreateInfo.ZERO.withPCode(code);
        VkComputePipelineCreateInfo inline =
                VkComputePipelineCreateInfo.ZERO.withStage(VkPipelineShaderStageCreateInfo.ZERO
                        .withStage(VK_SHADER_STAGE_COMPUTE_BIT)
                        .withPNext(Chain.of(module.withPCode(other))));
        Path trace = write(
                Event.Called.of(new CreateShaderModule(1, module, 7, VK_SUCCESS)),
                Event.Called.of(new CreateComputePipelines(1, 0, List.of(inline), Longs.of(8), VK_SUCCESS)),
                PRESENT,
                new Event.Screenshot(2, 1, 1, Bytes.of((byte) 0x10, (byte) 0x20, (byte) 0x30, (byte) 0xff)),
                PRESENT);
        Path out = folder.resolve("new/out");

        Vkreel.run("extract", trace, "-o", out).expect(0);

        assertThat(out.toFile().list()).hasSize(3);
        try (var shaders = Files.newDirectoryStream(out, "*.spv")) {
            List<Bytes> saved = new ArrayList<>();
            for (Path shader : shaders) saved.add(Bytes.wrap(Files.readAllBytes(shader)));
            assertThat(saved).containsExactlyInAnyOrder(code, other);
        }
        assertThat(Pictures.read(out.resolve("frame-000002.png")).getRGB(0, 0)).isEqualTo(0xff102030);
    }

    @Test
    void aTraceThatIsCutShortIsReadWithAWarning() throws IOException {
        byte[] whole = Files.readAllBytes(write(PRESENT, PRESENT));
        Path cut = Files.write(folder.resolve("cut.reel"), Arrays.copyOf(whole, whole.length - 30));

        Outcome outcome = Vkreel.run("info", cut, "--json").expect(0);

        assertThat(outcome.err()).contains("cut short").hasLineCount(1);
        assertThat(Vkreel.json(outcome.out()).get("frames").asInt()).isEqualTo(2);
    }

    @ParameterizedTest
    @ValueSource(strings = {"info", "dump", "analyze", "replay"})
    void unreadableInputGetsOneLineWithTheCauseAndTheCure(String command) throws IOException {
        byte[] newer = Files.readAllBytes(write(PRESENT));
        newer[8] = 99;

        assertOneLine(
                Vkreel.run(command, folder.resolve("missing.reel")), "missing.reel", "no such file", "check the path");
        assertOneLine(
                Vkreel.run(command, Files.writeString(folder.resolve("notes.txt"), "Not a trace at all.")),
                "not a vkreel trace",
                "vkreel capture");
        assertOneLine(
                Vkreel.run(command, Files.write(folder.resolve("newer.reel"), newer)), "format version 99", "upgrade");
        assertOneLine(Vkreel.run(command, folder), "not an ordinary file");
        assertOneLine(Vkreel.run(command), "TRACE", "--help");
    }

    private static void assertOneLine(Outcome outcome, String... parts) {
        assertThat(outcome.expect(2).err()).hasLineCount(1).contains(parts);
        assertThat(outcome.out()).isEmpty();
    }

    private Path write(Event... events) {
        Path file = folder.resolve("trace.reel");
        try (TraceWriter writer = TraceWriter.create(file, "test")) {
            List.of(events).forEach(writer::write);
            writer.finish();
        }
        return file;
    }
}
