package dev.vkreel.analyzer.scan;

import dev.vkreel.vulkan.feature.AddedValue;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What the values of one enum or set of flags mean to a scan: who brought each, and which rules watch it. */
final class Values {
    private final Scan scan;
    private final String type;
    private final boolean flags;
    private final Map<Long, List<Rule.Check>> watched = new HashMap<>();
    private final Map<Long, ApiItem> items = new HashMap<>();
    private boolean loaded;
    /** For flags, those that matter. For an enum, the least value that does. */
    private long notable;

    Values(Scan scan, String type) {
        this.scan = scan;
        this.type = type;
        flags = type.contains("Flags");
        notable = flags ? 0 : Long.MAX_VALUE;
    }

    void watch(long value, Rule.Check check) {
        if (flags) {
            for (long rest = value; rest != 0; rest &= rest - 1)
                watched.computeIfAbsent(Long.lowestOneBit(rest), _ -> new ArrayList<>())
                        .add(check);
        } else {
            watched.computeIfAbsent(value, _ -> new ArrayList<>()).add(check);
        }
        note(value);
    }

    /** Whether any value matters. */
    boolean matter() {
        if (!loaded) {
            loaded = true;
            AddedValue.of(type).forEach((value, added) -> {
                items.put(
                        value,
                        new ApiItem(
                                scan.nextId(),
                                "it uses " + added.name(),
                                added.providers(),
                                !Inert.isInertFlag(type, value)));
                note(value);
            });
        }
        return !items.isEmpty() || !watched.isEmpty();
    }

    void see(long value) {
        if (flags) {
            for (long rest = value & notable; rest != 0; rest &= rest - 1) seeOne(Long.lowestOneBit(rest));
        } else if (value >= notable) {
            seeOne(value);
        }
    }

    private void note(long value) {
        notable = flags ? notable | value : Math.min(notable, value);
    }

    private void seeOne(long value) {
        ApiItem item = items.get(value);
        if (item != null) scan.use(item);
        for (Rule.Check check : watched.getOrDefault(value, List.of())) check.hit();
    }
}
