package dev.vkreel.softgpu.geometry;

import dev.vkreel.softgpu.pipeline.GraphicsState;
import dev.vkreel.softgpu.pipeline.VertexLayout;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.struct.*;

/**
 * Clips against depth, the user's planes and a guard band far outside the viewport; the scissor does the rest. A new
 * vertex is always found from the inside towards the outside, so two primitives that share an edge get the same one.
 */
final class Clipper {
    static final int NEAR = 4;
    static final int FAR = 5;
    private static final int FIRST_USER_PLANE = 6;
    private static final int MAX_USER_PLANES = 16;
    static final int MAX_CORNERS = 2 * (3 + FIRST_USER_PLANE + MAX_USER_PLANES);

    /** Pixels from the viewport's centre. It keeps edge functions exact in a double. */
    private static final float GUARD_BAND = 32768;

    /** The offsets of the corners of the polygon that is being clipped. */
    int[] corners = new int[MAX_CORNERS];

    private int[] spare = new int[MAX_CORNERS];
    private Mesh mesh = new Mesh();
    private int[] userPlanes = {};
    private int[] linearSlots = {};
    private int enabled;
    private float nearW;
    private float guardX;
    private float guardY;

    /** The linear slots are those that are interpolated without perspective. */
    void begin(Mesh mesh, GraphicsState state, VertexLayout layout, int[] linearSlots) {
        if (layout.clipDistances.length > MAX_USER_PLANES) throw new InvalidCall("the shader exceeds maxClipDistances");
        this.mesh = mesh;
        this.linearSlots = linearSlots;
        userPlanes = layout.clipDistances;
        enabled = state.clipsDepth() ? -1 : ~((1 << NEAR) | (1 << FAR));
        nearW = state.negativeOneToOne ? 1 : 0;
    }

    void setViewport(VkViewport viewport) {
        guardX = GUARD_BAND / Math.max(1, Math.abs(viewport.width()) / 2);
        guardY = GUARD_BAND / Math.max(1, Math.abs(viewport.height()) / 2);
    }

    /** A bit for each plane that the vertex is outside of. */
    int outside(int vertex) {
        float[] data = mesh.data;
        float z = data[vertex + 2];
        float w = data[vertex + VertexLayout.W];
        boolean inside = Math.abs(data[vertex]) <= guardX * w
                && Math.abs(data[vertex + 1]) <= guardY * w
                && z >= -nearW * w
                && z <= w;
        int planes = 0;
        for (int plane = inside ? FIRST_USER_PLANE : 0; plane < FIRST_USER_PLANE + userPlanes.length; plane++) {
            if (!(distance(plane, vertex) >= 0)) planes |= 1 << plane;
        }
        return planes & enabled;
    }

    private double distance(int plane, int vertex) {
        float[] data = mesh.data;
        double w = data[vertex + VertexLayout.W];
        return switch (plane) {
            case 0 -> guardX * w + data[vertex];
            case 1 -> guardX * w - data[vertex];
            case 2 -> guardY * w + data[vertex + 1];
            case 3 -> guardY * w - data[vertex + 1];
            case NEAR -> nearW * w + data[vertex + 2];
            case FAR -> w - data[vertex + 2];
            default -> data[vertex + userPlanes[plane - FIRST_USER_PLANE]];
        };
    }

    /** Clips the line or polygon in {@link #corners} against some planes, and gives the number of corners left. */
    int clip(int count, int planes) {
        int left = count;
        for (int rest = planes; rest != 0 && left >= count && left <= MAX_CORNERS / 2; rest &= rest - 1) {
            int plane = Integer.numberOfTrailingZeros(rest);
            int kept = 0;
            for (int i = 0; i < left; i++) {
                int from = corners[i];
                int to = corners[i + 1 == left ? 0 : i + 1];
                double here = distance(plane, from);
                double there = distance(plane, to);
                if (Double.isNaN(here)) return 0;
                if (here >= 0) spare[kept++] = from;
                if ((here >= 0) == (there >= 0) || (count == 2 && i == 1)) continue;
                spare[kept++] = here >= 0
                        ? between(from, to, here / (here - there))
                        : between(to, from, there / (there - here));
            }
            int[] clipped = spare;
            spare = corners;
            corners = clipped;
            left = kept;
        }
        return left < count ? 0 : left;
    }

    private int between(int inside, int outside, double share) {
        int vertex = mesh.addVertices(1) * mesh.stride;
        float[] data = mesh.data;
        for (int slot = 0; slot < mesh.stride; slot++)
            data[vertex + slot] = mix(data[inside + slot], data[outside + slot], share);
        double onScreen = share * data[outside + VertexLayout.W] / data[vertex + VertexLayout.W];
        for (int slot : linearSlots) data[vertex + slot] = mix(data[inside + slot], data[outside + slot], onScreen);
        return vertex;
    }

    private static float mix(double from, double to, double share) {
        return (float) (from + (to - from) * share);
    }
}
