package dev.vkreel.softgpu.inspect;

import dev.vkreel.softgpu.object.AddressSpace;
import dev.vkreel.softgpu.pipeline.Stage;
import dev.vkreel.softgpu.shader.Watcher;
import dev.vkreel.vulkan.device.Sighting;
import dev.vkreel.vulkan.value.Bytes;
import java.util.Comparator;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Gathers what one draw or dispatch does, and tells the witness when it has finished. */
public final class Inspector implements Watcher {
    /** Bounds the memory that a draw with long loops takes. Later rounds go unchecked. */
    private static final int MAX_CHOICES = 1 << 20;

    private final Witness witness;
    private final AddressSpace addresses;
    private final Map<Subject, Seen> seen =
            new TreeMap<>(Comparator.comparing(Subject::kind).thenComparing(Subject::model));
    private final Map<Choice, Integer> choices = new ConcurrentHashMap<>();

    private record Subject(Sighting.Kind kind, int model) {}

    private record Seen(long value, String detail) {
        /** Does not depend on which worker came first. */
        Seen worse(Seen other) {
            return value > other.value || (value == other.value && detail.compareTo(other.detail) < 0) ? this : other;
        }
    }

    private record Choice(Object place, long occasion) {}

    public Inspector(Witness witness, AddressSpace addresses) {
        this.witness = witness;
        this.addresses = addresses;
    }

    public long call() {
        return witness.call();
    }

    @Override
    public synchronized void saw(int executionModel, Sighting.Kind kind, long value, String detail) {
        seen.merge(new Subject(kind, executionModel), new Seen(value, detail), Seen::worse);
    }

    @Override
    public boolean isAddressable(long address, int bytes) {
        return addresses.find(address) != null && addresses.find(address + bytes - 1) != null;
    }

    @Override
    public boolean agrees(Object place, long occasion, int choice) {
        Choice key = new Choice(place, occasion);
        Integer first = choices.size() < MAX_CHOICES ? choices.putIfAbsent(key, choice) : choices.get(key);
        return first == null || first == choice;
    }

    /** A draw has finished. */
    public synchronized void drew(long call, long pipeline, DrawChecks draw) {
        draw.check(this);
        seen.keySet()
                .removeIf(subject ->
                        subject.kind == Sighting.Kind.LARGE_POINT && !draw.rasterisesPointsOf(subject.model));
        report(call, pipeline, draw::stage);
    }

    /** A dispatch has finished. */
    public synchronized void dispatched(long call, long pipeline, Stage stage) {
        report(call, pipeline, _ -> stage);
    }

    private void report(long call, long pipeline, IntFunction<@Nullable Stage> stages) {
        seen.forEach((subject, what) -> {
            Stage stage = stages.apply(subject.model);
            witness.saw(new Sighting(
                    subject.kind,
                    call,
                    witness.call(),
                    pipeline,
                    stageBit(subject.model),
                    stage == null ? Bytes.EMPTY : stage.code(),
                    what.value,
                    what.detail));
        });
        seen.clear();
        choices.clear();
    }

    /** The first six stages have the same order in SPIR-V and in Vulkan. */
    static int stageBit(int executionModel) {
        return 1 << executionModel;
    }
}
