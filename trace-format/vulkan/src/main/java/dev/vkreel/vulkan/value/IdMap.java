package dev.vkreel.vulkan.value;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A map from ids or handles, which are never 0, that allocates nothing to look one up. Not thread-safe. */
public final class IdMap<V> {
    private long[] keys = new long[16];
    private @Nullable Object[] values = new Object[16];
    private int size;

    public int size() {
        return size;
    }

    @SuppressWarnings("unchecked") // Only put stores values.
    public @Nullable V get(long id) {
        return (V) values[slot(id)];
    }

    public void put(long id, V value) {
        if (id == 0) throw new IllegalArgumentException("0 is the null handle");
        int slot = slot(id);
        values[slot] = value;
        if (keys[slot] == 0) {
            keys[slot] = id;
            if (++size * 2 > keys.length) grow();
        }
    }

    public @Nullable V remove(long id) {
        V removed = get(id);
        if (removed == null) return null;
        // Close the gap, or the entries that probed past it would be lost.
        int mask = keys.length - 1;
        int gap = slot(id);
        for (int next = (gap + 1) & mask; keys[next] != 0; next = (next + 1) & mask) {
            if (((next - home(keys[next])) & mask) >= ((next - gap) & mask)) {
                keys[gap] = keys[next];
                values[gap] = values[next];
                gap = next;
            }
        }
        keys[gap] = 0;
        values[gap] = null;
        size--;
        return removed;
    }

    /** A copy of the values, in order of id. */
    public List<V> values() {
        return Arrays.stream(keys)
                .filter(id -> id != 0)
                .sorted()
                .mapToObj(id -> Objects.requireNonNull(get(id)))
                .toList();
    }

    private int home(long id) {
        return (int) ((id * 0x9E3779B97F4A7C15L) >>> 32) & (keys.length - 1);
    }

    private int slot(long id) {
        int slot = home(id);
        while (keys[slot] != 0 && keys[slot] != id) slot = (slot + 1) & (keys.length - 1);
        return slot;
    }

    private void grow() {
        long[] oldKeys = keys;
        @Nullable Object[] oldValues = values;
        keys = new long[oldKeys.length * 2];
        values = new Object[keys.length];
        for (int i = 0; i < oldKeys.length; i++) {
            if (oldKeys[i] != 0) {
                int slot = slot(oldKeys[i]);
                keys[slot] = oldKeys[i];
                values[slot] = oldValues[i];
            }
        }
    }
}
