package dev.vkreel.replay.compare;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.history.Commands;
import dev.vkreel.replay.history.Execution;
import dev.vkreel.replay.history.Runner;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Event.Called;
import dev.vkreel.trace.FrameBy;
import dev.vkreel.trace.Trace;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;

/** One of the two replays that are compared, with the draws, dispatches and transfers that its trace runs. */
public final class Side {
    private final Trace trace;
    private final Runner runner;
    private final int[] actions;
    private final NavigableMap<Long, Integer> actionsBySubmit = new TreeMap<>();
    private final List<Reading> readings = new ArrayList<>();

    private record Reading(Event.Readback readback, Transfers.Meaning meaning) {}

    public Side(Trace trace, Runner runner) {
        this.trace = trace;
        this.runner = runner;
        IntStream.Builder hashes = IntStream.builder();
        int[] count = {0};
        Transfers transfers = new Transfers();
        var follower = new Execution.Listener() {
            final Execution execution = new Execution(this);

            @Override
            public void runs(Called command) {
                if (Commands.isAction(command.call())) {
                    hashes.add(command.call().hashCode());
                    count[0]++;
                }
                transfers.runs(command.call(), execution);
            }

            @Override
            public void ends(TrackedObject object) {
                transfers.forget(object.id());
            }
        };
        trace.forEach(event -> {
            if (event instanceof Called called) transfers.called(called, follower.execution.objects());
            follower.execution.accept(event);
            if (event instanceof Called called) {
                if (FrameBy.SUBMIT.endsFrame(called.call())) actionsBySubmit.put(called.index(), count[0]);
            } else if (event instanceof Event.Readback readback) {
                readings.add(new Reading(readback, transfers.read(readback, follower.execution.objects())));
            }
        });
        actions = hashes.build().toArray();
    }

    Trace trace() {
        return trace;
    }

    Runner runner() {
        return runner;
    }

    /** A hash of each action that has been submitted by the time of a call, in execution order. */
    int[] actionsUpTo(long call) {
        Map.Entry<Long, Integer> submit = actionsBySubmit.floorEntry(call);
        return Arrays.copyOf(actions, submit == null ? 0 : submit.getValue());
    }

    /** Tells what each readback of one replay holds. It must be asked in order, and may be spared some. */
    Function<Event.Readback, Transfers.Meaning> meanings() {
        Iterator<Reading> rest = readings.iterator();
        return readback -> {
            while (rest.hasNext()) {
                Reading next = rest.next();
                if (next.readback().equals(readback)) return next.meaning();
            }
            return Transfers.Meaning.WORDS;
        };
    }
}
