package dev.vkreel.cli.untrusted;

import static dev.vkreel.cli.untrusted.Forgery.concat;
import static dev.vkreel.cli.untrusted.Forgery.numbers;
import static dev.vkreel.cli.untrusted.Forgery.record;
import static dev.vkreel.vulkan.Vk.*;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.luben.zstd.Zstd;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.grammar.Op;
import dev.vkreel.testing.Program;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Event.Called;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Longs;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A small file that asks for too much is refused by the limit that docs/untrusted-files.md gives, in a small heap. */
class LimitsTest {
    private static final int MEMORY_WRITE = 3;
    private static final int SCREENSHOT = 6;
    private static final int FIRST_CALL = 64;
    private static final long NEW = 1000;
    private static final String SOFT = "replay --device=soft --verify";

    @TempDir
    Path folder;

    private final List<Event> good = Released.events(Released.file("template"));
    private final long device =
            Released.only(CreateDevice.class, good).getFirst().pDevice();
    private final List<String> lines = new ArrayList<>();
    private final List<String> patterns = new ArrayList<>();

    @Test
    void eachIsOneLineThatNamesTheLimit() throws IOException {
        chunks();
        records();
        objects();
        commandBuffers();
        shaders();
        profiles();

        List<String> answers = Program.java(Batch.class.getName(), lines.toArray())
                .with("JDK_JAVA_OPTIONS", "-Xmx256m")
                .within(Duration.ofMinutes(2))
                .run()
                .expect(0)
                .out()
                .lines()
                .toList();

        assertThat(answers).hasSameSizeAs(lines);
        SoftAssertions.assertSoftly(softly -> {
            for (int i = 0; i < lines.size(); i++)
                softly.assertThat(answers.get(i)).as(lines.get(i)).matches(patterns.get(i));
        });
    }

    private void chunks() {
        byte[] frame = Zstd.compress(new byte[100]);
        expect(forged(new Forgery().chunk("RECS", frame, 1 << 30)), 2, "more than 512 MiB", "info", "dump");
        expect(forged(new Forgery().chunk("INDX", frame, 65 << 20)), 2, "more than 64 MiB", "info");
        // A zstd frame that states a size of 512 MiB, and ends after one byte.
        byte[] boast = Forgery.buffer(13)
                .putInt(0xFD2FB528)
                .put((byte) 0xA0)
                .putInt(1 << 29)
                .putInt(9)
                .array();
        expect(forged(new Forgery().chunk("RECS", boast, 1 << 29)), 2, "the size that it claims", "dump");
        expect(
                forged(new Forgery().index(concat(field("calls", 1L << 60), field("frames", 1L << 60)))),
                2,
                "index does not agree",
                "info",
                "trim --frames=all -o " + folder.resolve("out.reel"));
        expect(forged(new Forgery().index(field("calls", 5))), 2, "index does not agree", "info --check");
    }

    private void records() {
        int many = (1 << 22) + 1;
        expect(
                forged(call(Command.vkCmdExecuteCommands, numbers(1, many), new byte[many])),
                2,
                "more than 4194304 array elements",
                "dump");
        expect(
                forged(call(Command.vkCmdExecuteCommands, numbers(1, Integer.MAX_VALUE))),
                2,
                "longer than its record",
                "dump");
        expect(
                forged(new Forgery().records(record(SCREENSHOT, numbers(1, 60_000, 60_000, 0)))),
                2,
                "screenshot does not have the size",
                "extract -o " + folder);

        byte[] data = record(MEMORY_WRITE, concat(numbers(1, 0, 2 << 20), new byte[1 << 20]));
        // Each stands for a megabyte of the record before: an sType, a length, no chain, flags, data, and the chain's
        // end.
        byte[] members = numbers(0, (2 << 20) + 1, 1, 0);
        byte[] link = concat(
                numbers(VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO),
                Forgery.buffer(4).putInt(members.length + 1).array(),
                members);
        byte[] fence = concat(
                numbers(1, 1), concat(Collections.nCopies(10_000, link).toArray(byte[][]::new)), numbers(0, 0, 2, 0));
        expect(
                forged(new Forgery().records(concat(data, record(FIRST_CALL + Command.vkCreateFence.id(), fence)))),
                2,
                "repeats more than 128 MiB",
                "dump");

        Chain chain = Chain.EMPTY;
        for (int depth = 0; depth < 17; depth++)
            chain = Chain.of(new VkPipelineSampleLocationsStateCreateInfoEXT(
                    true, VkSampleLocationsInfoEXT.ZERO.withPNext(chain)));
        expect(
                with(new CreateFence(device, VkFenceCreateInfo.ZERO.withPNext(chain), NEW, VK_SUCCESS)),
                2,
                "nest more than 16 deep",
                "analyze");
    }

    private void objects() {
        expect(allocating(1L << 40), 3, "maxMemoryAllocationSize", SOFT);
        expect(allocating(3L << 30), 3, "above the limit of 2048 MiB", SOFT);
        expect(
                with(new CreateQueryPool(device, VkQueryPoolCreateInfo.ZERO.withQueryCount(1 << 24), NEW, VK_SUCCESS)),
                3,
                "at most 1048576 queries",
                SOFT);
        expect(
                with(
                        new CreateQueryPool(device, VkQueryPoolCreateInfo.ZERO.withQueryCount(1), NEW, VK_SUCCESS),
                        GetQueryPoolResults.ZERO
                                .withDevice(device)
                                .withQueryPool(NEW)
                                .withDataSize(1 << 30)),
                3,
                "at most 128 MiB of query results",
                SOFT);
        List<Event> layered = Released.events(Released.file("draw"));
        layered.replaceAll(event -> event instanceof Called called && called.call() instanceof CreateImage create
                ? called.with(create.withPCreateInfo(create.pCreateInfo().withArrayLayers(1 << 29)))
                : event);
        expect(write(layered), 2, "65536 layers", trim());
        var binding = VkDescriptorSetLayoutBinding.ZERO.withDescriptorCount(Integer.MAX_VALUE);
        expect(
                with(new CreateDescriptorSetLayout(
                        device, VkDescriptorSetLayoutCreateInfo.ZERO.withPBindings(List.of(binding)), NEW, VK_SUCCESS)),
                3,
                "descriptors",
                SOFT);
        long buffer = Released.only(Event.Readback.class, good).getFirst().resource();
        expect(with(List.of(new Event.Readback(buffer, 0, 4, 0, 1L << 60, 0))), 0, "is not compared", SOFT);
        expect(
                with(
                        new CreateComputePipelines(device, 0, List.of(), Longs.of(NEW), VK_SUCCESS),
                        new CmdBindPipeline(
                                Released.only(BeginCommandBuffer.class, good)
                                        .getFirst()
                                        .commandBuffer(),
                                VK_PIPELINE_BIND_POINT_COMPUTE,
                                NEW)),
                2,
                "call 45 .vkCmdBindPipeline.: an index or offset lies outside",
                "analyze");
    }

    private void commandBuffers() {
        long pool = Released.only(CreateCommandPool.class, good).getFirst().pCommandPool();
        long queue = Released.only(GetDeviceQueue.class, good).getFirst().pQueue();
        long[] ids = IntStream.range(0, 12).mapToLong(i -> NEW + i).toArray();
        Call allocate = new AllocateCommandBuffers(
                device,
                VkCommandBufferAllocateInfo.ZERO.withCommandPool(pool).withCommandBufferCount(ids.length),
                Longs.wrap(ids),
                VK_SUCCESS);
        Call submit =
                new QueueSubmit(queue, List.of(VkSubmitInfo.ZERO.withPCommandBuffers(Longs.of(NEW))), 0, VK_SUCCESS);
        String[] commands = {"analyze", "remap --target=vulkan-1.0 -o " + folder.resolve("out.reel"), trim()};

        List<Call> circle = new ArrayList<>(List.of(allocate));
        circle.addAll(executing(NEW, NEW + 1, 1));
        circle.addAll(executing(NEW + 1, NEW, 1));
        circle.add(submit);
        expect(with(circle.toArray(Call[]::new)), 2, "in a circle", commands);

        for (boolean innermostFirst : List.of(true, false)) {
            List<Call> tree = new ArrayList<>(List.of(allocate));
            for (int i = 0; i < ids.length - 1; i++) {
                long outer = ids[innermostFirst ? ids.length - 2 - i : i];
                tree.addAll(executing(outer, outer + 1, 100));
            }
            tree.add(submit);
            expect(with(tree.toArray(Call[]::new)), 2, "executes more than 1048576 others", commands);
        }
    }

    private String trim() {
        return "trim --device=soft --frame-by=submit --frames=last -o " + folder.resolve("out.reel");
    }

    private static List<Call> executing(long outer, long inner, int times) {
        return List.of(
                new BeginCommandBuffer(outer, VkCommandBufferBeginInfo.ZERO, VK_SUCCESS),
                new CmdExecuteCommands(
                        outer,
                        Longs.wrap(
                                IntStream.range(0, times).mapToLong(_ -> inner).toArray())),
                new EndCommandBuffer(outer, VK_SUCCESS));
    }

    /** Each goes in front of the declarations of the trace's own shader, so its pipeline is made from it. */
    private void shaders() {
        int base = 1 << 20;
        List<Instruction> doubling = new ArrayList<>(List.of(Instruction.withResult(Op.TypeBool, 0, base)));
        List<Instruction> deep = new ArrayList<>(doubling);
        List<Instruction> constants = new ArrayList<>(List.of(
                Instruction.withResult(Op.TypeInt, 0, base, 32, 0),
                Instruction.withResult(Op.Constant, base, base + 1, 2)));
        for (int i = 1; i < 300; i++) {
            doubling.add(Instruction.withResult(Op.TypeStruct, 0, base + i, base + i - 1, base + i - 1));
            deep.add(Instruction.withResult(Op.TypeStruct, 0, base + i, base + i - 1));
            int type = base + 2 * i;
            constants.add(Instruction.withResult(Op.TypeArray, 0, type, type - 2, base + 1));
            constants.add(Instruction.withResult(Op.ConstantComposite, type, type + 1, type - 1, type - 1));
        }
        expect(shader(doubling), 2, "more than 1048576 members", SOFT);
        expect(shader(deep), 2, "nested more than 255 deep", SOFT);
        expect(shader(constants), 2, "more than 4194304 parts", SOFT);
        expect(shader(Collections.nCopies(1 << 21, Instruction.of(Op.Nop))), 2, "more than 2097152 instructions", SOFT);
        expect(
                shader(Collections.nCopies(4096, Instruction.of(Op.EntryPoint, 0, 1, 0))),
                2,
                "more than 4096 entry points",
                SOFT);
    }

    private Path shader(List<Instruction> added) {
        int header = 5 * Integer.BYTES;
        return write(good.stream()
                .map(event -> {
                    if (!(event instanceof Called called && called.call() instanceof CreateShaderModule create))
                        return event;
                    byte[] own = create.pCreateInfo().pCode().toArray();
                    ByteBuffer code = Forgery.buffer(own.length
                            + Integer.BYTES
                                    * added.stream().mapToInt(LimitsTest::words).sum());
                    code.put(own, 0, header).putInt(3 * Integer.BYTES, 1 << 21);
                    for (Instruction at : added) {
                        code.putInt((words(at) << 16) | at.opcode());
                        IntStream.concat(
                                        IntStream.of(at.type(), at.id()).filter(id -> id != 0),
                                        IntStream.of(at.operands()))
                                .forEach(code::putInt);
                    }
                    byte[] bytes = new byte[code.capacity()];
                    code.put(own, header, own.length - header).get(0, bytes);
                    return called.with(
                            create.withPCreateInfo(create.pCreateInfo().withPCode(Bytes.wrap(bytes))));
                })
                .toList());
    }

    private static int words(Instruction at) {
        return 1 + Integer.signum(at.type()) + Integer.signum(at.id()) + at.count();
    }

    private void profiles() throws IOException {
        String many =
                IntStream.range(0, 300).mapToObj(i -> "\"VP_" + i + "\": {}").collect(Collectors.joining(","));
        profile("[".repeat(100_000), "too large .* nesting depth .65. exceeds");
        profile("[" + "0,".repeat(1 << 20) + "0]", "too large .*500000");
        profile("{\"profiles\": {" + many + "}}", "more than 256 entries");
        expect(Released.file("draw"), 2, "too large .* 16 MiB", "analyze --target=/dev/zero");
    }

    private void profile(String json, String cause) throws IOException {
        expect(
                Released.file("draw"),
                2,
                cause,
                "analyze --target=" + Files.writeString(folder.resolve(lines.size() + ".json"), json));
    }

    private static byte[] field(String name, long number) {
        return concat(
                new byte[] {(byte) (0xC0 + name.length())},
                name.getBytes(US_ASCII),
                Forgery.buffer(9).put((byte) 0xA7).putLong(number).array());
    }

    private static Forgery call(Command command, byte[]... fields) {
        return new Forgery().records(record(FIRST_CALL + command.id(), concat(fields)));
    }

    private Path allocating(long size) {
        return with(List.of(
                Called.of(new AllocateMemory(
                        device, VkMemoryAllocateInfo.ZERO.withAllocationSize(size), NEW, VK_SUCCESS)),
                new Event.MemoryWrite(NEW, 0, Bytes.zeros(4))));
    }

    private Path with(Call... calls) {
        return with(List.of(calls).stream().map(Called::of).toList());
    }

    /** The good trace, which leaves its objects alive, and then these. */
    private Path with(List<? extends Event> added) {
        List<Event> events = new ArrayList<>(good);
        events.addAll(added);
        return write(events);
    }

    private Path write(List<Event> events) {
        return Sweep.write(events, folder.resolve(lines.size() + ".reel"));
    }

    private Path forged(Forgery forgery) {
        return forgery.write(folder.resolve(lines.size() + ".reel"));
    }

    private void expect(Path trace, int status, String cause, String... commands) {
        for (String command : commands) {
            lines.add(command.replace(' ', '\t') + "\t" + trace);
            patterns.add(status + " vkreel: [^|]*" + cause + "[^|]*");
        }
    }
}
