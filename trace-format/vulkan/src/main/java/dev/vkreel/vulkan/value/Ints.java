package dev.vkreel.vulkan.value;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** An immutable array of 32-bit integers: counts, enums, flags or booleans. */
public final class Ints {
    public static final Ints EMPTY = new Ints(new int[0]);

    private final int[] values;

    private Ints(int[] values) {
        this.values = values;
    }

    public static Ints of(int... values) {
        return wrap(values.clone());
    }

    /** Takes the array over without a copy; the caller must not change it afterwards. */
    public static Ints wrap(int[] values) {
        return values.length == 0 ? EMPTY : new Ints(values);
    }

    public static Ints zeros(int size) {
        return wrap(new int[size]);
    }

    public int size() {
        return values.length;
    }

    public boolean isEmpty() {
        return values.length == 0;
    }

    public int get(int index) {
        return values[index];
    }

    public int[] toArray() {
        return values.clone();
    }

    public IntStream stream() {
        return Arrays.stream(values);
    }

    public boolean contains(int value) {
        for (int candidate : values) {
            if (candidate == value) return true;
        }
        return false;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Ints that && Arrays.equals(values, that.values);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(values);
    }

    @Override
    public String toString() {
        return Arrays.toString(values);
    }
}
