package dev.vkreel.softgpu.shader.run;

import static dev.vkreel.softgpu.shader.Shader.SUBGROUP_SIZE;

import dev.vkreel.softgpu.shader.ir.Action;

/** The work of the actions in which a lane sees its neighbours: in a quad, or in a subgroup. */
final class Neighbours {
    private static final int QUAD = 4;

    private Neighbours() {}

    static void derivative(Action.Derivative action, float[] value, float[] out, int count) {
        if (action.alongY()) down(value, action.fine(), out, count);
        else across(value, action.fine(), out, count);
    }

    private static void across(float[] value, boolean fine, float[] out, int count) {
        for (int i = 0; i < count - 3; i += QUAD) {
            float upper = value[i + 1] - value[i];
            float lower = fine ? value[i + 3] - value[i + 2] : upper;
            out[i] = upper;
            out[i + 1] = upper;
            out[i + 2] = lower;
            out[i + 3] = lower;
        }
    }

    private static void down(float[] value, boolean fine, float[] out, int count) {
        for (int i = 0; i < count - 3; i += QUAD) {
            float left = value[i + 2] - value[i];
            float right = fine ? value[i + 3] - value[i + 1] : left;
            out[i] = left;
            out[i + 1] = right;
            out[i + 2] = left;
            out[i + 3] = right;
        }
    }

    static void ballot(Register mask, Register result, int count) {
        for (int first = 0; first < count; first += SUBGROUP_SIZE) {
            int end = Math.min(first + SUBGROUP_SIZE, count);
            long bits = 0;
            for (int i = first; i < end; i++) {
                bits |= (mask.get(i) & 1) << (i - first);
            }
            result.fill(bits, first, end);
        }
    }

    static void shuffle(Register value, Register source, Register result, int count) {
        for (int i = 0; i < count; i++) {
            int from = (i & -SUBGROUP_SIZE) | ((int) source.get(i) & (SUBGROUP_SIZE - 1));
            result.set(i, from < count ? value.get(from) : 0);
        }
    }

    static void reduce(Action.Reduce action, Register mask, Register value, long identity, Register result, int count) {
        for (int first = 0; first < count; first += action.cluster()) {
            int end = Math.min(first + action.cluster(), count);
            long total = identity;
            for (int i = first; i < end; i++) {
                long before = total;
                total = mask.get(i) == 0
                        ? total
                        : action.operation().evaluate(value.kind, value.kind, total, value.get(i), 0);
                result.set(i, action.scan() == Action.Scan.EXCLUSIVE ? before : total);
            }
            if (action.scan() == Action.Scan.NONE) {
                result.fill(total, first, end);
            }
        }
    }
}
