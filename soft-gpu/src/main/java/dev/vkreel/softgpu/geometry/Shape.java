package dev.vkreel.softgpu.geometry;

/**
 * A triangle, line or point, ready to rasterise: a convex outline, and planes that give its values at any position.
 * A plane is its value at the origin plus its slopes times the distance from there, in pixels.
 */
public final class Shape {
    public static final int SUBPIXEL_BITS = 8;
    public static final int SUBPIXELS = 1 << SUBPIXEL_BITS;

    /** The outline in subpixels, clockwise on the screen. A triangle repeats its last corner. */
    public int x0, y0, x1, y1, x2, y2, x3, y3;

    /** The pixels that it may touch, within the scissor; the right and bottom are exclusive. */
    public int left, top, right, bottom;

    public Mesh mesh;

    /** Offsets of its vertices in the mesh's data. A line repeats its first, and a point has three alike. */
    public int vertex0, vertex1, vertex2, provoking;

    public float originX, originY;

    /** Slopes of the weights of vertices 1 and 2, which are 0 at the origin. For a point they are those of its coordinate. */
    public float weight1X, weight1Y, weight2X, weight2Y;

    /** 1 / w at the three vertices. */
    public float q0, q1, q2;

    public float z, zX, zY, minDepth, maxDepth;

    /** For a stippled line, the counter at its start and its growth up to the end; else the growth is 0. */
    public float stippleStart, stippleLength;

    /** Whether it covers all samples of the pixels whose centres it covers. */
    public boolean coversPixels;

    public boolean front;
    public int layer, viewport, primitiveId;

    Shape(Mesh mesh) {
        this.mesh = mesh;
    }

    /** The depth on a row, at the origin's x. */
    public float rowDepth(float y) {
        return z + zY * (y - originY);
    }

    /** Every depth comes from here, so that two passes over one shape agree to the bit. */
    public float depth(float rowDepth, float x) {
        return rowDepth + zX * (x - originX);
    }
}
