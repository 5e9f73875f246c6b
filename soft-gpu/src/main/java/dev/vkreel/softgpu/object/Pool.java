package dev.vkreel.softgpu.object;

import java.util.HashSet;
import java.util.Set;

/** A command or descriptor pool: the ids that go when it does. It never runs out. */
public record Pool(Set<Long> members) {
    public Pool() {
        this(new HashSet<>());
    }
}
