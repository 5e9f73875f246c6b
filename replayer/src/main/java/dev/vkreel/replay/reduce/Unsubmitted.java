package dev.vkreel.replay.reduce;

import dev.vkreel.replay.history.Submission;
import dev.vkreel.trace.Event.Called;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.BeginCommandBuffer;
import dev.vkreel.vulkan.call.Call;
import dev.vkreel.vulkan.call.Cmd;
import dev.vkreel.vulkan.call.CmdExecuteCommands;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Finds the commands that are recorded and never run. */
final class Unsubmitted {
    private final BitSet idle = new BitSet();
    private final Map<Long, Recording> recordings = new HashMap<>();

    private record Recording(List<Integer> positions, List<Long> secondaries) {}

    /** Their positions in the stream. */
    static BitSet in(Trace trace) {
        Unsubmitted commands = new Unsubmitted();
        int[] position = {0};
        trace.forEach(event -> {
            if (event instanceof Called called) commands.accept(called.call(), position[0]);
            position[0]++;
        });
        return commands.idle;
    }

    private void accept(Call call, int position) {
        if (call instanceof BeginCommandBuffer) {
            recordings.put(call.dispatchedOn(), new Recording(new ArrayList<>(), new ArrayList<>()));
        } else if (call instanceof Cmd) {
            Recording recording = recordings.get(call.dispatchedOn());
            if (recording == null) return;
            idle.set(position);
            recording.positions().add(position);
            if (call instanceof CmdExecuteCommands execute)
                execute.pCommandBuffers().stream().forEach(recording.secondaries()::add);
        } else {
            Submission submission = Submission.of(call);
            if (submission != null) submission.commandBuffers().forEach(this::run);
        }
    }

    private void run(long commandBuffer) {
        Recording recording = recordings.remove(commandBuffer);
        if (recording == null) return;
        recording.positions().forEach(idle::clear);
        recording.secondaries().forEach(this::run);
    }
}
