package dev.vkreel.analyzer.remap.pass;

import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.value.IdMap;
import java.util.function.LongFunction;

/** A value for each object of the input, made at first use and forgotten as {@link Pass#atEndOf} says. */
public final class Owned<V> {
    private final Pass pass;
    private final LongFunction<V> make;
    private final IdMap<V> values = new IdMap<>();

    public Owned(Pass pass, LongFunction<V> make) {
        this.pass = pass;
        this.make = make;
    }

    public V of(long owner) {
        V value = values.get(owner);
        if (value == null) {
            if (owner == 0) throw new InvalidCall("it names no object where it must");
            value = make.apply(owner);
            values.put(owner, value);
            pass.atEndOf(owner, () -> values.remove(owner));
        }
        return value;
    }
}
