package dev.vkreel.capture;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.replay.driver.AnyStruct;
import dev.vkreel.replay.driver.Marshal;
import dev.vkreel.replay.driver.NativeCalls;
import dev.vkreel.testing.Program;
import dev.vkreel.testing.RandomValues;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Trace;
import dev.vkreel.trace.TraceWriter;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.codec.Decoder;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.CType;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;
import java.lang.reflect.RecordComponent;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Random values go through the replayer's marshalling, native memory, the layer's encoders and a file. */
class RoundTripTest {
    private static final int SEEDS = 4;

    /** Their untyped data has a shape only beside a live template or image; {@link ArgumentsTest} has those. */
    private static final Pattern NEEDS_OBJECTS = Pattern.compile(".*(WithTemplate|MemoryToImage|ImageToMemory).*");

    private static final Pattern HOOK = Pattern.compile("(?m)^\\w+ ((before|instead|after|scope)_\\w+)\\(");
    private static final MethodHandle PUT =
            Linker.nativeLinker().downcallHandle(FunctionDescriptor.ofVoid(ADDRESS, JAVA_LONG));

    @TempDir
    static Path folder;

    private static SymbolLookup encoders;

    @BeforeAll
    static void buildEncoders() throws IOException {
        Path module = Program.CHECKOUT.resolve("capture-layer");
        Path generated = module.resolve("target/generated-c");
        Path sources = module.resolve("src/main/c");
        String unused = HOOK.matcher(Files.readString(generated.resolve("api.h")))
                        .results()
                        .map(hook -> hook.group(1))
                        .collect(Collectors.joining(" "))
                + " enter_driver begin_outputs publish leave_driver put_template_data host_copy_size";
        Path idle =
                Files.writeString(folder.resolve("idle.c"), unused.replaceAll("\\w+", "long $0(void) { return 0; }\n"));
        Path library = folder.resolve("encoders.so");
        Program.of(
                        "cc",
                        "-shared",
                        "-fPIC",
                        "-D_GNU_SOURCE",
                        "-DCOUNTS(condition)=1",
                        "-I" + sources,
                        "-I" + generated,
                        "-Wl,-z,defs,-Bsymbolic",
                        "-o",
                        library,
                        generated.resolve("commands.c"),
                        generated.resolve("structs.c"),
                        sources.resolve("encoding/writer.c"),
                        sources.resolve("containers/heap.c"),
                        module.resolve("src/test/c/encoders.c"),
                        idle)
                .run()
                .expect(0);
        encoders = SymbolLookup.libraryLookup(library, Arena.global());
    }

    @Test
    void everyStructSurvives() throws Throwable {
        List<Call> carriers = new ArrayList<>();
        try (Marshal marshal = new Marshal((_, id) -> id)) {
            for (Class<? extends Struct> type : RandomValues.structTypes()) {
                for (int seed = 0;
                        seed < SEEDS && !NEEDS_OBJECTS.matcher(type.getName()).matches();
                        seed++) {
                    RandomValues random = new RandomValues(seed);
                    if (encoders.find("put_" + type.getSimpleName()).isPresent()) {
                        Struct struct = random.of(type);
                        Decoder in = pack("put_" + type.getSimpleName(), AnyStruct.write(marshal, struct));
                        assertThat(type.getMethod("read", Decoder.class).invoke(null, in))
                                .isEqualTo(struct);
                    } else {
                        Chained struct = random.chained(type);
                        Chain chain = pack("put_chain", AnyStruct.write(marshal, struct))
                                .chain();
                        assertThat(chain).containsExactly(struct);
                        carriers.add(CreateDevice.ZERO.withPCreateInfo(VkDeviceCreateInfo.ZERO.withPNext(chain)));
                    }
                    marshal.reset();
                }
            }
        }
        assertThat(throughFile(carriers)).hasSizeGreaterThan(500 * SEEDS).isEqualTo(carriers);
    }

    @Test
    void everyCallSurvives() throws Throwable {
        MethodHandle entryPoint = Linker.nativeLinker()
                .downcallHandle(encoders.findOrThrow("entry_point"), FunctionDescriptor.of(JAVA_LONG, JAVA_INT));
        List<Call> sent = new ArrayList<>();
        List<Call> packed = new ArrayList<>();
        try (Marshal marshal = new Marshal((_, id) -> id)) {
            for (Class<? extends Call> type : RandomValues.callTypes()) {
                for (int seed = 0;
                        seed < SEEDS && !NEEDS_OBJECTS.matcher(type.getName()).matches();
                        seed++) {
                    Call call = new RandomValues(seed).of(type);
                    long function = (long) entryPoint.invokeExact(call.command().id());
                    if (function == 0) continue;
                    NativeCalls.invoke(marshal, function, call);
                    Decoder in = packed();
                    sent.add(call);
                    packed.add(Command.byId(in.u32()).read(in));
                    assertThat(in.remaining()).as("bytes left of %s", call).isZero();
                    marshal.reset();
                }
            }
        }
        List<Call> read = throughFile(packed);
        assertThat(read).hasSizeGreaterThan(400 * SEEDS).isEqualTo(packed);
        for (int i = 0; i < sent.size(); i++)
            assertThat(inputs(read.get(i))).as("%s", sent.get(i).command()).isEqualTo(inputs(sent.get(i)));
    }

    /** Outputs come from the driver; their structs are among those of the other test. */
    private static List<Object> inputs(Call call) throws ReflectiveOperationException {
        List<Object> inputs = new ArrayList<>();
        for (RecordComponent component : call.getClass().getRecordComponents()) {
            CType declared = component.getAnnotation(CType.class);
            // The replayer lays out these two arrays tightly, whatever their stride was.
            boolean tight = call instanceof CmdDrawMultiEXT || call instanceof CmdDrawMultiIndexedEXT;
            if (tight && component.getName().equals("stride")) continue;
            if (declared == null || !declared.output())
                inputs.add(component.getAccessor().invoke(call));
        }
        return inputs;
    }

    private static Decoder pack(String function, long struct) throws Throwable {
        MemorySegment writer = encoders.findOrThrow("packed");
        PUT.invokeExact(encoders.findOrThrow("restart"), writer, 0L);
        PUT.invokeExact(encoders.findOrThrow(function), writer, struct);
        return packed();
    }

    private static Decoder packed() {
        MemorySegment writer = encoders.findOrThrow("packed").reinterpret(2 * Long.BYTES);
        long start = writer.getAtIndex(JAVA_LONG, 0);
        byte[] bytes = MemorySegment.ofAddress(start)
                .reinterpret(writer.getAtIndex(JAVA_LONG, 1) - start)
                .toArray(JAVA_BYTE);
        Decoder in = new Decoder();
        in.reset(bytes, 0, bytes.length);
        return in;
    }

    private static List<Call> throughFile(List<Call> calls) throws IOException {
        Path file = Files.createTempFile(folder, "calls", ".reel");
        try (TraceWriter writer = TraceWriter.inPlace(file, "random")) {
            calls.forEach(call -> writer.write(Event.Called.of(call)));
            writer.finish();
        }
        List<Call> read = new ArrayList<>();
        Trace.open(file).forEach(event -> read.add(((Event.Called) event).call()));
        return read;
    }
}
