package dev.vkreel.analyzer.rules;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.Arrays;

/** The graphics states that need a feature only in combination, as far as they are known. */
@SuppressWarnings("EnumOrdinal") // The ordinals index an array that every bind copies, and never leave this class.
final class DrawState {
    /** The value of a state that is dynamic and not yet set, or that belongs to another part of the pipeline. */
    static final int UNSET = -1;

    enum Setting {
        TOPOLOGY,
        RESTART,
        POLYGON_MODE,
        LINE_MODE,
        STIPPLE,
        DISCARD,
        SAMPLES,
        /** A {@link PointSize}'s ordinal. */
        POINT_SIZE,
        /** 1 or 0 when a tessellation, geometry or mesh shader decides whether points come out; else 2. */
        SHADER_POINTS
    }

    /** What the last shader before the rasterizer writes as the size of points. */
    enum PointSize {
        NOT_WRITTEN,
        AT_MOST_ONE,
        COMPUTED,
        ABOVE_ONE
    }

    static final int BY_TOPOLOGY = 2;
    private static final int SETTINGS = Setting.values().length;

    private final int[] values = new int[SETTINGS];

    DrawState() {
        Arrays.fill(values, UNSET);
    }

    int get(Setting setting) {
        return values[setting.ordinal()];
    }

    boolean is(Setting setting) {
        return get(setting) == 1;
    }

    void set(Setting setting, int value) {
        values[setting.ordinal()] = value;
    }

    void set(Setting setting, boolean value) {
        set(setting, value ? 1 : 0);
    }

    void set(PointSize size) {
        set(Setting.POINT_SIZE, size.ordinal());
    }

    boolean is(PointSize size) {
        return get(Setting.POINT_SIZE) == size.ordinal();
    }

    /** Takes over all that the other has set. */
    void overlay(DrawState other) {
        for (int i = 0; i < SETTINGS; i++) {
            if (other.values[i] != UNSET) values[i] = other.values[i];
        }
    }

    boolean assemblesPoints() {
        return get(Setting.SHADER_POINTS) == BY_TOPOLOGY
                ? get(Setting.TOPOLOGY) == VK_PRIMITIVE_TOPOLOGY_POINT_LIST
                : is(Setting.SHADER_POINTS);
    }

    boolean drawsPoints(PointSize size) {
        return is(size)
                && !is(Setting.DISCARD)
                && (assemblesPoints() || get(Setting.POLYGON_MODE) == VK_POLYGON_MODE_POINT);
    }
}
