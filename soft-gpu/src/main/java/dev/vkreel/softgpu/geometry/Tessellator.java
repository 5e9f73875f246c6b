package dev.vkreel.softgpu.geometry;

import dev.vkreel.spirv.grammar.ExecutionMode;
import java.util.Arrays;

/**
 * Divides the domain of one patch into points and primitives. Coordinates are multiples of 2^-16, so that x and 1 - x
 * are both exact and patches which share an edge agree on its points. One for each worker.
 */
final class Tessellator {
    static final int MAX_LEVEL = 64;

    private static final float GRID = 1 << 16;
    private static final int MAX_POINTS = (MAX_LEVEL + 1) * (MAX_LEVEL + 1);

    final float[] u = new float[MAX_POINTS];
    final float[] v = new float[MAX_POINTS];
    int points;

    /** Pairs or triples of points. A triangle has a positive area in (u, v). */
    final int[] corners = new int[6 * MAX_POINTS];

    int cornerCount;
    private int spacing;

    /** The domain and spacing are SPIR-V execution modes. A patch with an outer level that is not positive gives nothing. */
    void run(int domain, int spacingMode, float[] outer, float[] inner) {
        spacing = spacingMode;
        points = 0;
        cornerCount = 0;
        int edges = domain == ExecutionMode.Isolines ? 2 : domain == ExecutionMode.Triangles ? 3 : 4;
        boolean whole = segments(inner[0], spacing) == 1 && (edges == 3 || segments(inner[1], spacing) == 1);
        for (int edge = 0; edge < edges; edge++) {
            if (!(outer[edge] > 0)) return;
            whole &= segments(outer[edge], spacing) == 1;
        }
        if (edges == 2) isolines(outer);
        else if (edges == 3) triangles(outer, inner, whole);
        else quads(outer, inner, whole);
    }

    private static float clamp(float level, int spacing) {
        float lowest = spacing == ExecutionMode.SpacingFractionalEven ? 2 : 1;
        return level > lowest
                ? Math.min(level, spacing == ExecutionMode.SpacingFractionalOdd ? MAX_LEVEL - 1 : MAX_LEVEL)
                : lowest;
    }

    private static int segments(float level, int spacing) {
        int count = (int) Math.ceil(clamp(level, spacing));
        return switch (spacing) {
            case ExecutionMode.SpacingFractionalEven -> (count + 1) & -2;
            case ExecutionMode.SpacingFractionalOdd -> count | 1;
            default -> count;
        };
    }

    /** The ends of the segments, from 0 to 1. Fractional spacing has two shorter ones, beside the middle. */
    private static float[] divide(float level, int spacing) {
        int count = segments(level, spacing);
        float exact = spacing == ExecutionMode.SpacingEqual ? count : clamp(level, spacing);
        float[] ends = new float[count + 1];
        for (int i = 0; i <= count / 2; i++) {
            float end = i == 0 ? 0 : i < count / 2 ? i / exact : count % 2 == 0 ? 0.5f : 0.5f - 0.5f / exact;
            ends[i] = snap(end);
            ends[count - i] = 1 - ends[i];
        }
        return ends;
    }

    /** An inner level of 1 counts as just above 1 when any other level is higher. */
    private float[] divideInner(float level) {
        return divide(level > 1 ? level : Math.nextUp(1f), spacing);
    }

    private static float snap(float value) {
        return (float) Math.rint(value * GRID) / GRID;
    }

    private void isolines(float[] outer) {
        float[] lines = divide(outer[0], ExecutionMode.SpacingEqual);
        float[] along = divide(outer[1], spacing);
        for (int line = 0; line < lines.length - 1; line++) {
            for (int i = 0; i < along.length; i++) {
                int point = point(along[i], lines[line]);
                if (i == 0) continue;
                corners[cornerCount++] = point - 1;
                corners[cornerCount++] = point;
            }
        }
    }

    /** Rings, each inside the last. Side s runs from the corner where coordinate s is largest to the next corner. */
    private void triangles(float[] outer, float[] inner, boolean whole) {
        int[][] outside = ring(
                new float[][] {divide(outer[2], spacing), divide(outer[0], spacing), divide(outer[1], spacing)}, 0);
        float[] ends = divideInner(inner[0]);
        for (int k = 1; !whole && 2 * k < ends.length; k++) {
            float[] part = Arrays.copyOfRange(ends, k, ends.length - k);
            int[][] inside = ring(new float[][] {part, part, part}, ends[k]);
            for (int side = 0; side < 3; side++) stitch(outside[side], inside[side]);
            outside = inside;
        }
        if (outside[0].length == 2) triangle(outside[0][0], outside[1][0], outside[2][0]);
    }

    private int[][] ring(float[][] ends, float inset) {
        int[][] sides = new int[3][];
        if (ends[0].length == 1) {
            Arrays.fill(sides, new int[] {point(snap(1 / 3f), snap(1 / 3f))});
            return sides;
        }
        int first = points;
        float[] weights = new float[3];
        for (int side = 0; side < 3; side++) {
            sides[side] = new int[ends[side].length];
            for (int i = 0; i < ends[side].length - 1; i++) {
                weights[(side + 2) % 3] = snap(2 * inset / 3);
                weights[(side + 1) % 3] = snap(ends[side][i] - inset / 3);
                weights[side] = 1 - weights[(side + 1) % 3] - weights[(side + 2) % 3];
                sides[side][i] = point(weights[0], weights[1]);
            }
            sides[side][ends[side].length - 1] = side == 2 ? first : points;
        }
        return sides;
    }

    /** A grid inside, joined to the four edges, which go round from (0, 0) by (1, 0). */
    private void quads(float[] outer, float[] inner, boolean whole) {
        int[][] edges = new int[4][];
        for (int side = 0; side < 4; side++) {
            float[] ends = divide(outer[(side + 1) % 4], spacing);
            edges[side] = new int[ends.length];
            for (int i = 0; i < ends.length - 1; i++) {
                float along = side < 2 ? ends[i] : 1 - ends[i];
                edges[side][i] = side % 2 == 0 ? point(along, side == 0 ? 0 : 1) : point(side == 1 ? 1 : 0, along);
            }
            edges[side][ends.length - 1] = side == 3 ? 0 : points;
        }
        if (whole) {
            cell(0, 1, 2, 3);
            return;
        }
        float[] across = divideInner(inner[0]);
        float[] down = divideInner(inner[1]);
        int width = across.length - 2;
        int height = down.length - 2;
        int first = points;
        for (int y = 1; y <= height; y++) {
            for (int x = 1; x <= width; x++) {
                int point = point(across[x], down[y]);
                if (x > 1 && y > 1) cell(point - width - 1, point - width, point, point - 1);
            }
        }
        stitch(edges[0], sequence(first, 1, width));
        stitch(edges[1], sequence(first + width - 1, width, height));
        stitch(edges[2], sequence(points - 1, -1, width));
        stitch(edges[3], sequence(points - width, -width, height));
    }

    private static int[] sequence(int first, int step, int count) {
        int[] sequence = new int[count];
        for (int i = 0; i < count; i++) sequence[i] = first + i * step;
        return sequence;
    }

    /** Fills the band between two rows of points, each time taking the segment whose middle comes first. */
    private void stitch(int[] outside, int[] inside) {
        int outer = outside.length - 1;
        int inner = inside.length - 1;
        int o = 0;
        int i = 0;
        while (o < outer || i < inner) {
            int lead = (2 * o + 1) * (inner + 2) - (2 * i + 3) * outer;
            if (i == inner || (o < outer && (lead < 0 || (lead == 0 && 2 * o >= outer)))) {
                triangle(outside[o], outside[o + 1], inside[i]);
                o++;
            } else {
                triangle(inside[i], outside[o], inside[i + 1]);
                i++;
            }
        }
    }

    private void cell(int a, int b, int c, int d) {
        triangle(a, b, c);
        triangle(a, c, d);
    }

    private void triangle(int a, int b, int c) {
        corners[cornerCount++] = a;
        corners[cornerCount++] = b;
        corners[cornerCount++] = c;
    }

    private int point(float atU, float atV) {
        u[points] = atU;
        v[points] = atV;
        return points++;
    }
}
