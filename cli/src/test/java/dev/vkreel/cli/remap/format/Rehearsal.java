package dev.vkreel.cli.remap.format;

import static dev.vkreel.vulkan.Vk.*;
import static java.lang.foreign.ValueLayout.JAVA_FLOAT_UNALIGNED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.analyzer.remap.pass.Tally;
import dev.vkreel.replay.driver.Drivers;
import dev.vkreel.replay.driver.ValidationMessage;
import dev.vkreel.softgpu.SoftGpu;
import dev.vkreel.testing.Driver;
import dev.vkreel.testing.ImageLab;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.call.Call;
import dev.vkreel.vulkan.call.CreateDevice;
import dev.vkreel.vulkan.device.Backend;
import dev.vkreel.vulkan.profile.Target;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.struct.Chain;
import dev.vkreel.vulkan.struct.VkDeviceCreateInfo;
import dev.vkreel.vulkan.value.Bytes;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** A program that runs on a real driver and is recorded, so that its results can be held against those of its remap. */
final class Rehearsal extends ImageLab {
    private final List<Event> events = new ArrayList<>();

    /** What a remapped program left in a buffer, and what the pass reported. */
    record Outcome(Bytes contents, Map<String, Tally> tallies) {
        byte[] bytes() {
            return contents.toArray();
        }
    }

    Rehearsal(Driver driver) {
        super(Drivers.open(driver.deviceName()));
        var vulkan12 = VkPhysicalDeviceVulkan12Features.ZERO.withTimelineSemaphore(true);
        open(VkDeviceCreateInfo.ZERO
                .withPNext(Chain.of(vulkan12))
                .withPEnabledFeatures(backend().description().features().features()));
    }

    @Override
    public <C extends Call> C run(C call) {
        if (call instanceof CreateDevice create)
            events.add(new Event.DeviceSeen(create.physicalDevice(), backend().description()));
        C done = super.run(call);
        events.add(Event.Called.of(done));
        return done;
    }

    @Override
    public void write(long buffer, byte[] contents) {
        super.write(buffer, contents);
        events.add(new Event.MemoryWrite(memoryOf(buffer), 0, Bytes.of(contents)));
    }

    Context remapped(Function<Context, Pass> pass, Target target) {
        return new Context(pass, Trace.of(events), target, Set.of(), 1_000_000, 1);
    }

    /** Runs the remap on a device with no compression feature, where the validation layer must find no error. */
    Outcome play(Function<Context, Pass> pass, Target target, Driver driver, long buffer) {
        Context trace = remapped(pass, target);
        List<ValidationMessage> messages = new ArrayList<>();
        try (Backend backend = Drivers.open(driver.deviceName(), messages::add)) {
            Bytes contents = run(trace, backend, call -> fitted(call, target), buffer);
            assertThat(messages)
                    .filteredOn(ValidationMessage::error)
                    .extracting(ValidationMessage::text)
                    .isEmpty();
            Context again = new Context(pass, trace, target, Set.of(), 2_000_000, 1);
            again.forEach(_ -> {});
            assertThat(again.tallies()).as("what a second remap changes").isEmpty();
            if (trace.tallies().values().stream().allMatch(Tally::exact))
                assertThat(onSoft(trace, buffer).toArray())
                        .as("the result on soft")
                        .isEqualTo(onSoft(Trace.of(events), buffer).toArray());
            return new Outcome(contents, trace.tallies());
        }
    }

    private Bytes onSoft(Trace trace, long buffer) {
        try (Backend soft = new SoftGpu()) {
            return run(trace, soft, Rehearsal::roomy, buffer);
        }
    }

    private Bytes run(Trace trace, Backend backend, UnaryOperator<Call> fitting, long buffer) {
        trace.forEach(event -> {
            if (event instanceof Event.MemoryWrite write)
                backend.mapping(write.memory())
                        .asSlice(write.offset())
                        .copyFrom(write.data().segment());
            else if (event instanceof Event.Called called)
                assertThat(backend.execute(fitting.apply(called.call())).result())
                        .isEqualTo(VK_SUCCESS);
        });
        return Bytes.copyOf(backend.mapping(memoryOf(buffer)));
    }

    /** Does the little that a replay on another driver needs here, and checks that no format is beyond the target. */
    private static Call fitted(Call call, Target target) {
        if (call instanceof CreateImage create)
            assertThat(target.formats()).containsKey(create.pCreateInfo().format());
        return call instanceof CreateDevice create
                ? create.withPCreateInfo(create.pCreateInfo()
                        .withPEnabledFeatures(VkPhysicalDeviceFeatures.ZERO.withFragmentStoresAndAtomics(true)))
                : roomy(call);
    }

    private static Call roomy(Call call) {
        return call instanceof AllocateMemory allocate
                ? allocate.withPAllocateInfo(allocate.pAllocateInfo()
                        .withAllocationSize(2 * allocate.pAllocateInfo().allocationSize() + (1 << 16)))
                : call;
    }

    static float[] floats(byte[] bytes) {
        return MemorySegment.ofArray(bytes).toArray(JAVA_FLOAT_UNALIGNED);
    }

    static Target target(Driver driver) {
        try (Backend backend = Drivers.open(driver.deviceName())) {
            return Target.of(backend.description());
        }
    }
}
