package dev.vkreel.vulkan.value;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** An immutable array of floats. */
public final class Floats {
    public static final Floats EMPTY = new Floats(new float[0]);

    private final float[] values;

    private Floats(float[] values) {
        this.values = values;
    }

    public static Floats of(float... values) {
        return wrap(values.clone());
    }

    /** Takes the array over without a copy; the caller must not change it afterwards. */
    public static Floats wrap(float[] values) {
        return values.length == 0 ? EMPTY : new Floats(values);
    }

    public static Floats zeros(int size) {
        return wrap(new float[size]);
    }

    public int size() {
        return values.length;
    }

    public boolean isEmpty() {
        return values.length == 0;
    }

    public float get(int index) {
        return values[index];
    }

    public float[] toArray() {
        return values.clone();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Floats that && Arrays.equals(values, that.values);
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
