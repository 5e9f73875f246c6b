package dev.vkreel.softgpu.geometry;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.device.InvalidCall;

/**
 * Which vertices make up each primitive of a {@code VkPrimitiveTopology}.
 *
 * @param size vertices in one primitive, adjacent ones included
 * @param step vertices from one primitive to the next
 * @param keepsAdjacent whether a geometry shader is there to read the adjacent vertices
 */
record Topology(int kind, int size, int step, boolean keepsAdjacent) {
    static Topology of(int kind, int patchSize, boolean keepsAdjacent) {
        int size = switch (kind) {
            case VK_PRIMITIVE_TOPOLOGY_POINT_LIST -> 1;
            case VK_PRIMITIVE_TOPOLOGY_LINE_LIST, VK_PRIMITIVE_TOPOLOGY_LINE_STRIP -> 2;
            case VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST,
                    VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP,
                    VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN -> 3;
            case VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY, VK_PRIMITIVE_TOPOLOGY_LINE_STRIP_WITH_ADJACENCY -> 4;
            case VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST_WITH_ADJACENCY,
                    VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY -> 6;
            case VK_PRIMITIVE_TOPOLOGY_PATCH_LIST -> patchSize;
            default -> throw new InvalidCall(kind + " is no primitive topology");
        };
        if (size < 1 || size > GeometryStages.MAX_PATCH_SIZE)
            throw new InvalidCall("a patch cannot have " + size + " control points");
        int step = switch (kind) {
            case VK_PRIMITIVE_TOPOLOGY_LINE_STRIP,
                    VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP,
                    VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN,
                    VK_PRIMITIVE_TOPOLOGY_LINE_STRIP_WITH_ADJACENCY -> 1;
            case VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY -> 2;
            default -> size;
        };
        return new Topology(kind, size, step, keepsAdjacent);
    }

    boolean isStrip() {
        return step < size;
    }

    /** Vertices that each assembled primitive has. */
    int arity() {
        return hasAdjacency() && !keepsAdjacent ? size / 2 : size;
    }

    private boolean hasAdjacency() {
        return size > 3 && kind != VK_PRIMITIVE_TOPOLOGY_PATCH_LIST;
    }

    long primitives(long vertices) {
        return vertices < size ? 0 : (vertices - size) / step + 1;
    }

    /** Gives the position from which primitive {@code i} counts, and puts its corners, relative to that, in {@code out}. */
    long corners(long i, long count, boolean provokingLast, int[] out) {
        boolean odd = (i & 1) != 0;
        switch (kind) {
            case VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP -> {
                if (!odd) set(out, 0, 0, 1, 2);
                else if (provokingLast) set(out, 0, 1, 0, 2);
                else set(out, 0, 0, 2, 1);
            }
            case VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN -> {
                if (provokingLast) set(out, 0, (int) -i, 1, 2);
                else set(out, 0, 1, 2, (int) -i);
            }
            case VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY -> {
                int before = i == 0 ? 1 : -2;
                int after = i == count - 1 ? 5 : 6;
                if (!odd) set(set(out, 0, 0, before, 2), 3, after, 4, 3);
                else if (provokingLast) set(set(out, 0, 2, before, 0), 3, 3, 4, after);
                else set(set(out, 0, 0, 3, 4), 3, after, 2, before);
            }
            default -> {
                for (int c = 0; c < size; c++) out[c] = c;
            }
        }
        if (hasAdjacency() && !keepsAdjacent) {
            if (arity() == 2) set(out, 0, 1, 2, 0);
            else set(out, 0, out[0], out[2], out[4]);
        }
        return i * step;
    }

    private static int[] set(int[] out, int at, int a, int b, int c) {
        out[at] = a;
        out[at + 1] = b;
        out[at + 2] = c;
        return out;
    }
}
