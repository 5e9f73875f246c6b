package dev.vkreel.replay.reduce;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.history.Commands;
import dev.vkreel.trace.Event.Called;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Finds the commands whose state no draw or dispatch sees. */
final class DeadState {
    private final BitSet dead = new BitSet();
    private final Map<Long, Map<List<Object>, Integer>> unseen = new HashMap<>();

    /** Their positions in the stream. */
    static BitSet in(Trace trace) {
        DeadState state = new DeadState();
        int[] position = {0};
        trace.forEach(event -> {
            if (event instanceof Called called) state.accept(called.call(), position[0]);
            position[0]++;
        });
        return state.dead;
    }

    private void accept(Call call, int position) {
        long buffer = call.dispatchedOn();
        if (Commands.setsState(call)) {
            Integer replaced =
                    unseen.computeIfAbsent(buffer, _ -> new HashMap<>()).put(Commands.slot(call), position);
            if (replaced != null) dead.set(replaced);
        } else if (Commands.isDrawOrDispatch(call) || call instanceof CmdBeginTransformFeedbackEXT) {
            unseen.remove(buffer);
        } else if (call instanceof EndCommandBuffer) {
            unseen.getOrDefault(buffer, Map.of()).values().forEach(dead::set);
            unseen.remove(buffer);
        }
    }
}
