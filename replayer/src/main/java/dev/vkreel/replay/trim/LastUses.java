package dev.vkreel.replay.trim;

import dev.vkreel.replay.history.Descriptors;
import dev.vkreel.replay.history.Execution;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.codec.Handles;
import dev.vkreel.vulkan.value.IdMap;
import java.util.HashMap;
import java.util.Map;

/** When the device last used each object. Of resources that share memory, the one used last holds what is there. */
final class LastUses {
    private final IdMap<long[]> named = new IdMap<>();
    private long commands;

    void runs(Call command) {
        commands++;
        Handles.forEach(command, (_, _, id) -> {
            if (id == 0) return;
            long[] last = named.get(id);
            if (last == null) named.put(id, new long[] {commands});
            else last[0] = commands;
        });
    }

    void forget(long id) {
        named.remove(id);
    }

    /** By id, a number that grows with time. A use of a descriptor set, framebuffer or view counts for what it shows. */
    Map<Long, Long> resolve(Execution execution) {
        Map<Long, Long> times = new HashMap<>();
        for (TrackedObject object : execution.objects().all()) {
            long[] last = named.get(object.id());
            if (last == null) continue;
            spread(object, last[0], times);
            execution.descriptors().of(object.id()).stream()
                    .flatMapToLong(Descriptors::targets)
                    .forEach(id -> spread(execution.objects().get(id), last[0], times));
        }
        return times;
    }

    private static void spread(TrackedObject object, long time, Map<Long, Long> times) {
        if (times.getOrDefault(object.id(), 0L) >= time) return;
        times.put(object.id(), time);
        object.madeFrom().forEach(source -> spread(source, time, times));
    }
}
