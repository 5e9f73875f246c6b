package dev.vkreel.vulkan.value;

import java.util.Arrays;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** An immutable array of 64-bit integers or handles. */
public final class Longs {
    public static final Longs EMPTY = new Longs(new long[0]);

    private final long[] values;

    private Longs(long[] values) {
        this.values = values;
    }

    public static Longs of(long... values) {
        return wrap(values.clone());
    }

    /** Takes the array over without a copy; the caller must not change it afterwards. */
    public static Longs wrap(long[] values) {
        return values.length == 0 ? EMPTY : new Longs(values);
    }

    public static Longs zeros(int size) {
        return wrap(new long[size]);
    }

    public int size() {
        return values.length;
    }

    public boolean isEmpty() {
        return values.length == 0;
    }

    public long get(int index) {
        return values[index];
    }

    public long[] toArray() {
        return values.clone();
    }

    public LongStream stream() {
        return Arrays.stream(values);
    }

    public boolean contains(long value) {
        for (long candidate : values) {
            if (candidate == value) return true;
        }
        return false;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Longs that && Arrays.equals(values, that.values);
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
