package dev.vkreel.trace;

import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.*;

import dev.vkreel.testing.RandomValues;
import dev.vkreel.trace.Event.Called;
import dev.vkreel.trace.Event.DeviceSeen;
import dev.vkreel.trace.Event.Edit;
import dev.vkreel.trace.Event.Ended;
import dev.vkreel.trace.Event.MemoryWrite;
import dev.vkreel.trace.Event.Note;
import dev.vkreel.trace.Event.Readback;
import dev.vkreel.trace.Event.ResourceLayout;
import dev.vkreel.trace.Event.Screenshot;
import dev.vkreel.trace.Event.Unfinished;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TraceFileTest {
    @TempDir
    Path folder;

    private final RandomValues random = new RandomValues(2);

    @Test
    void everyCallAndEveryOtherEventComesBack() {
        List<Event> events = new ArrayList<>();
        for (Class<? extends Call> type : RandomValues.callTypes())
            events.add(new Called(0, 0, events.size() % 3, random.of(type), events.size() % 50 != 0));
        events.addAll(List.of(
                new MemoryWrite(7, 1L << 40, noise(10_000, 1)),
                new DeviceSeen(
                        3,
                        new DeviceDescription(
                                random.of(VkPhysicalDeviceProperties2.class),
                                random.of(VkPhysicalDeviceFeatures2.class),
                                random.of(VkPhysicalDeviceMemoryProperties.class),
                                List.of(random.of(VkQueueFamilyProperties.class)),
                                List.of(random.of(VkExtensionProperties.class)),
                                Map.of(VK_FORMAT_R8_UNORM, random.of(VkFormatProperties3.class)))),
                new ResourceLayout(
                        4,
                        random.of(VkMemoryRequirements.class),
                        List.of(new ResourceLayout.Subresource(
                                random.of(VkImageSubresource.class), random.of(VkSubresourceLayout.class)))),
                new Screenshot(5, 3, 2, noise(24, 2)),
                new Readback(6, 1, 2, 3, 4, -5),
                new Event.Download(7, -6),
                new Note("é".repeat(40_000)),
                new Edit("remap", "a.reel", "wideLines", false, 1L << 33, ""),
                new Unfinished(1),
                new Ended(Ending.DIED)));

        Trace trace = Trace.open(write(events));

        assertThat(read(trace)).isEqualTo(read(Trace.of(events)));
        assertThat(trace.summary()).isEqualTo(Trace.of(events).summary());
        assertThat(trace.program()).isEqualTo("test");
    }

    @Test
    void theSummaryNamesFeaturesEnabledByAnyRoute() {
        VkDeviceCreateInfo direct =
                VkDeviceCreateInfo.ZERO.withPEnabledFeatures(VkPhysicalDeviceFeatures.ZERO.withWideLines(true));
        VkDeviceCreateInfo chained = VkDeviceCreateInfo.ZERO.withPNext(Chain.of(
                VkPhysicalDeviceFeatures2.ZERO.withFeatures(VkPhysicalDeviceFeatures.ZERO.withLogicOp(true)),
                VkPhysicalDeviceVulkan12Features.ZERO.withHostQueryReset(true)));

        Summary summary = Trace.open(write(List.of(
                        Called.of(new CreateDevice(1, direct, 2, VK_SUCCESS)),
                        Called.of(new CreateDevice(1, chained, 3, VK_SUCCESS)))))
                .summary();

        assertThat(summary.devices())
                .extracting(Summary.Device::enabledFeatures)
                .containsExactly(List.of("wideLines"), List.of("logicOp", "hostQueryReset"));
    }

    @Test
    void theSummaryNamesCallsThatNeverReturned() {
        Summary summary = Trace.open(write(List.of(
                        new Called(0, 0, 0, CmdDraw.ZERO, true),
                        new Called(0, 0, 1, DeviceWaitIdle.ZERO, false),
                        new Called(0, 0, 2, CmdDispatch.ZERO, true),
                        new Unfinished(0))))
                .summary();

        assertThat(summary.inFlight())
                .containsExactly(new Summary.InFlight(0, "vkCmdDraw"), new Summary.InFlight(1, "vkDeviceWaitIdle"));
    }

    @Test
    void largeDataIsStoredOnceHoweverFarApart() throws IOException {
        List<Event> events = new ArrayList<>();
        for (int i = 0; i < 80; i++) events.add(new MemoryWrite(1, i, noise(1 << 20, i % 40)));

        Path file = write(events);

        assertThat(Files.size(file)).isLessThan(41 << 20);
        assertThat(read(Trace.open(file))).isEqualTo(events);
    }

    @Test
    void aLongPassGivesEveryEventBeforeTheDamageThatItHasReadAheadTo() throws IOException {
        List<Event> events = new ArrayList<>();
        for (int i = 0; i < 400; i++) events.add(new MemoryWrite(1, i, noise(10_000, i)));
        byte[] whole = Files.readAllBytes(write(events));
        int place = whole.length * 3 / 4;
        List<Event> before = read(Trace.open(Files.write(folder.resolve("cut.reel"), Arrays.copyOf(whole, place))));
        whole[place] ^= 1;
        Trace damaged = Trace.open(Files.write(folder.resolve("damaged.reel"), whole));
        List<Event> seen = new ArrayList<>();

        assertThatThrownBy(() -> damaged.forEach(seen::add)).isInstanceOf(TraceException.class);
        assertThat(seen).hasSizeGreaterThan(150).isEqualTo(before).isEqualTo(events.subList(0, seen.size()));
    }

    @Test
    void everyPrefixIsATraceOfTheFirstCalls() throws IOException {
        byte[] whole = Files.readAllBytes(write(frames(10)));
        List<Event> all = read(Trace.of(frames(10)));
        Set<Long> frameCounts = new TreeSet<>();
        for (int length = 12; length < whole.length; length++) {
            Trace cut = Trace.open(Files.write(folder.resolve("cut.reel"), Arrays.copyOf(whole, length)));
            List<Event> events = read(cut);

            assertThat(events).isEqualTo(all.subList(0, events.size()));
            assertThat(cut.summary().whole()).isFalse();
            frameCounts.add(cut.summary().frames());
        }
        assertThat(frameCounts).contains(0L, 1L, 2L, 3L, 4L, 10L);
    }

    @Test
    void aFullPassNoticesAFlippedBitInAnyByte() throws IOException {
        byte[] whole = Files.readAllBytes(write(frames(3)));
        for (int position = 0; position < whole.length; position++) {
            byte[] damaged = whole.clone();
            damaged[position] ^= (byte) (1 << (position % 8));
            Path file = Files.write(folder.resolve("damaged.reel"), damaged);

            assertThatThrownBy(() -> read(Trace.open(file)), "byte %d", position)
                    .isInstanceOf(TraceException.class);
        }
    }

    @Test
    void anUnfinishedOutputLeavesTheOldFileAndNothingElse() throws IOException {
        Path file = Files.writeString(folder.resolve("out.reel"), "old");
        try (TraceWriter writer = TraceWriter.create(file, "test")) {
            frames(3).forEach(writer::write);
        }

        assertThat(folder.toFile().list()).containsExactly("out.reel");
        assertThat(file).hasContent("old");
    }

    @Test
    void writingInPlaceNeverOverwrites() throws IOException {
        Path file = Files.writeString(folder.resolve("out.reel"), "old");

        assertThatThrownBy(() -> TraceWriter.inPlace(file, "test")).hasMessageContaining("exists");
        assertThat(file).hasContent("old");
    }

    @Test
    void framesEndAtPresentsOrAtSubmissions() {
        Path file = write(List.of(
                Called.of(QueueSubmit.ZERO),
                Called.of(QueueSubmit2.ZERO),
                Called.of(QueuePresentKHR.ZERO),
                Called.of(CmdDraw.ZERO)));

        assertThat(read(Trace.open(file)))
                .extracting(event -> ((Called) event).frame())
                .containsExactly(1, 1, 1, 2);
        assertThat(read(Trace.open(file, FrameBy.SUBMIT)))
                .extracting(event -> ((Called) event).frame())
                .containsExactly(1, 2, 3, 3);
    }

    private static List<Event> frames(int count) {
        List<Event> events = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            events.add(Called.of(new CmdDraw(1, i, 1, 0, 0)));
            events.add(Called.of(QueuePresentKHR.ZERO));
        }
        return events;
    }

    private Path write(List<Event> events) {
        Path file = folder.resolve("trace.reel");
        try (TraceWriter writer = TraceWriter.create(file, "test")) {
            events.forEach(writer::write);
            writer.finish();
        }
        return file;
    }

    private static List<Event> read(Trace trace) {
        List<Event> events = new ArrayList<>();
        trace.forEach(events::add);
        return events;
    }

    private static Bytes noise(int size, long seed) {
        byte[] bytes = new byte[size];
        new SplittableRandom(seed).nextBytes(bytes);
        return Bytes.wrap(bytes);
    }
}
