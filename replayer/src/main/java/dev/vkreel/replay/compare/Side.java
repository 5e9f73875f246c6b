package dev.vkreel.replay.compare;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.history.Commands;
import dev.vkreel.replay.history.Execution;
import dev.vkreel.replay.history.Runner;
import dev.vkreel.trace.Event.Called;
import dev.vkreel.trace.FrameBy;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** One of the two replays that are compared, with the draws, dispatches and transfers that its trace runs. */
public final class Side {
    private final Trace trace;
    private final Runner runner;
    private final int[] actions;
    private final NavigableMap<Long, Integer> actionsBySubmit = new TreeMap<>();
    private final Set<Long> pictureHolders = new HashSet<>();

    public Side(Trace trace, Runner runner) {
        this.trace = trace;
        this.runner = runner;
        IntStream.Builder hashes = IntStream.builder();
        int[] count = {0};
        Execution execution = new Execution(new Execution.Listener() {
            @Override
            public void runs(Called command) {
                if (Commands.isAction(command.call())) {
                    hashes.add(command.call().hashCode());
                    count[0]++;
                }
                if (command.call() instanceof CmdCopyImageToBuffer copy) pictureHolders.add(copy.dstBuffer());
                if (command.call() instanceof CmdCopyImageToBuffer2 copy)
                    pictureHolders.add(copy.pCopyImageToBufferInfo().dstBuffer());
            }
        });
        trace.forEach(event -> {
            execution.accept(event);
            if (event instanceof Called called) {
                if (FrameBy.SUBMIT.endsFrame(called.call())) actionsBySubmit.put(called.index(), count[0]);
                if (called.call() instanceof CreateImage create
                        && create.pCreateInfo().tiling() == VK_IMAGE_TILING_LINEAR) pictureHolders.add(create.pImage());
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

    /** Whether readbacks of a resource hold texels, which are compared as pictures and not as words. */
    boolean holdsPictures(long resource) {
        return pictureHolders.contains(resource);
    }
}
