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

    /** The width of a smooth line; else 0. */
    public float smoothWidth;

    public boolean front;
    public int layer, viewport, primitiveId;

    Shape(Mesh mesh) {
        this.mesh = mesh;
    }

    /** How much of the pixel with this centre a smooth line covers, taking the pixel to be turned as the line is. */
    public float coverage(float x, float y) {
        float length = 1 / (float) Math.sqrt(weight1X * weight1X + weight1Y * weight1Y);
        float along = ((x - originX) * weight1X + (y - originY) * weight1Y - 0.5f) * length;
        float across = ((x - originX) * weight1Y - (y - originY) * weight1X) * length;
        return overlap(along, length) * overlap(across, smoothWidth);
    }

    /** Of a span of one pixel with one of some size, whose middles lie a distance apart. */
    private static float overlap(float distance, float size) {
        return Math.max(0, Math.min(size / 2 + 0.5f - Math.abs(distance), Math.min(size, 1)));
    }

    /** The depth on a row, at the origin's x. */
    public float rowDepth(float y) {
        return z + zY * (y - originY);
    }

    /** Every depth comes from here, so that two passes over one shape agree to the bit. */
    public float depth(float rowDepth, float x) {
        return depth(rowDepth, zX, x, originX);
    }

    /** The same, for a loop that has the fields at hand. */
    public static float depth(float rowDepth, float zX, float x, float originX) {
        return rowDepth + zX * (x - originX);
    }
}
