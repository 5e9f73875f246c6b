package dev.vkreel.replay.sync;

import dev.vkreel.replay.sync.Semaphore.Mark;
import dev.vkreel.vulkan.call.Call;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** Holds each batch back until the device has everything that it waits for. */
final class Schedule {
    private final List<Entry> held = new ArrayList<>();
    private final Consumer<Call> device;
    private final Consumer<String> warnings;

    static final class Entry {
        final long queue;

        /** Batches of one lane keep their order. */
        final long lane;

        final Batch batch;
        final List<Mark> waits;
        final List<Mark> signals;
        private boolean forced;

        Entry(long queue, long lane, Batch batch, List<Mark> waits, List<Mark> signals) {
            this.queue = queue;
            this.lane = lane;
            this.batch = batch;
            this.waits = waits;
            this.signals = signals;
        }

        boolean signals(Mark wait) {
            return signals.stream().anyMatch(signal -> signal.satisfies(wait));
        }

        private boolean isReady() {
            for (Mark wait : waits) {
                if (!wait.isSettled()) return false;
            }
            return true;
        }
    }

    Schedule(Consumer<Call> device, Consumer<String> warnings) {
        this.device = device;
        this.warnings = warnings;
    }

    void add(Entry entry) {
        held.add(entry);
        advance();
    }

    boolean holds(Predicate<Entry> which) {
        return !held.isEmpty() && held.stream().anyMatch(which);
    }

    void discard(Predicate<Entry> which) {
        held.removeIf(which);
    }

    /** Gives the device every batch that it can now finish. */
    void advance() {
        Set<Long> blocked = new HashSet<>();
        for (int i = 0; i < held.size(); i++) {
            Entry entry = held.get(i);
            if (blocked.contains(entry.lane) || !entry.isReady()) {
                blocked.add(entry.lane);
            } else {
                release(held.remove(i));
                blocked.clear();
                i = -1;
            }
        }
    }

    /** The program saw these batches finish, so whatever they wait for did happen, if only outside the trace. */
    void force(Predicate<Entry> which) {
        if (!held.isEmpty()) held.stream().filter(which).toList().forEach(this::force);
    }

    /** The program saw this value, so something did signal it. */
    void force(Mark wait) {
        if (wait.isSettled()) return;
        held.stream().filter(entry -> entry.signals(wait)).findFirst().ifPresent(this::force);
        if (wait.isSettled()) return;
        warnings.accept("nothing in the trace signals a semaphore that the program waited for; the wait is left out");
        wait.assume();
        advance();
    }

    private void force(Entry target) {
        for (Entry entry : List.copyOf(held.subList(0, held.indexOf(target) + 1))) {
            if (entry.lane == target.lane && !entry.forced) {
                entry.forced = true;
                entry.waits.forEach(this::force);
            }
        }
    }

    private void release(Entry entry) {
        int[] kept = IntStream.range(0, entry.waits.size())
                .filter(i -> entry.waits.get(i).isPromised())
                .toArray();
        device.accept(entry.batch.call().apply(kept));
        entry.signals.forEach(Mark::promise);
    }
}
