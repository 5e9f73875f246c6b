package dev.vkreel.replay.reduce;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.history.Commands;
import dev.vkreel.replay.history.Pass;
import dev.vkreel.replay.history.Transition;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Event.Called;
import dev.vkreel.trace.Trace;
import dev.vkreel.trace.objects.ObjectTracker;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The pieces that one phase of a reduction may take out, each as the positions of its events in the stream. */
enum Units {
    /** All that one recording of a command buffer draws, dispatches and copies. */
    SUBMISSIONS("submissions"),
    /** A pass with its draws. A render pass that changes a layout stays, empty. */
    PASSES("passes"),
    DRAWS("draws"),
    /** One write by the host. */
    DATA("data");

    private final String noun;

    Units(String noun) {
        this.noun = noun;
    }

    String noun() {
        return noun;
    }

    List<List<Integer>> in(Trace trace) {
        List<List<Integer>> units = new ArrayList<>();
        Map<Long, List<Integer>> open = new HashMap<>();
        Set<Long> removable = new HashSet<>();
        ObjectTracker objects = new ObjectTracker();
        int[] position = {0};
        trace.forEach(event -> {
            int at = position[0]++;
            objects.accept(event);
            if (this == DATA && event instanceof Event.MemoryWrite) units.add(List.of(at));
            if (!(event instanceof Called called) || this == DATA) return;
            Call call = called.call();
            long buffer = call.dispatchedOn();
            if (this == DRAWS
                    ? Commands.isAction(call)
                    : this == PASSES ? Commands.beginsPass(call) : call instanceof BeginCommandBuffer) {
                units.add(new ArrayList<>());
                open.put(buffer, units.getLast());
                if (this == PASSES && leavesNoTrace(call, objects)) removable.add(buffer);
            }
            boolean partOfPass = Commands.beginsPass(call)
                    || Commands.beginsSubpass(call)
                    || Commands.endsPass(call)
                    || call instanceof CmdExecuteCommands
                    || !Transition.in(call).isEmpty();
            List<Integer> unit = open.get(buffer);
            if (unit != null && (Commands.isAction(call) || (partOfPass && removable.contains(buffer)))) unit.add(at);
            if (this == PASSES && Commands.endsPass(call)) {
                open.remove(buffer);
                removable.remove(buffer);
            }
        });
        units.removeIf(List::isEmpty);
        return units;
    }

    private static boolean leavesNoTrace(Call begin, ObjectTracker objects) {
        return begin instanceof CmdBeginRendering rendering
                ? (rendering.pRenderingInfo().flags() & (VK_RENDERING_SUSPENDING_BIT | VK_RENDERING_RESUMING_BIT)) == 0
                : Pass.of(begin, objects).attachments().stream()
                        .allMatch(attachment -> attachment.initialLayout() == attachment.finalLayout());
    }
}
