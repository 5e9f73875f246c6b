package dev.vkreel.replay.compare;

import dev.vkreel.replay.history.Rewritten;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Event.Called;
import dev.vkreel.vulkan.call.*;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Keeps layouts and templates alive as long as their device. Vulkan lets a program destroy them once its commands are
 * recorded, but a probe records those commands again when they are submitted.
 */
final class KeptLayouts implements Rewritten.Rewriter {
    private final Map<Long, List<Event>> heldBack = new HashMap<>();

    @Override
    public boolean rewrite(Event event, Consumer<Event> out) {
        if (event instanceof Called called) {
            switch (called.call()) {
                case DestroyPipelineLayout _, DestroyDescriptorSetLayout _, DestroyDescriptorUpdateTemplate _ -> {
                    heldBack.computeIfAbsent(called.call().dispatchedOn(), _ -> new ArrayList<>())
                            .add(event);
                    return true;
                }
                case DestroyDevice destroy -> {
                    List<Event> destructions = heldBack.remove(destroy.device());
                    if (destructions != null) destructions.forEach(out);
                }
                default -> {}
            }
        }
        out.accept(event);
        return true;
    }
}
