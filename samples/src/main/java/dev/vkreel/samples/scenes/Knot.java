package dev.vkreel.samples.scenes;

import java.nio.FloatBuffer;
import java.util.stream.IntStream;

/** The mesh of a tube along a trefoil knot. */
final class Knot {
    private static final double THICKNESS = 0.3;

    private Knot() {}

    /** Position, normal and texture coordinate of each vertex. */
    static float[] vertices(int rings, int sides) {
        FloatBuffer out = FloatBuffer.allocate((rings + 1) * (sides + 1) * 8);
        for (int ring = 0; ring <= rings; ring++) {
            double along = Math.TAU * ring / rings;
            Vector centre = curve(along);
            Vector tangent = curve(along + 0.001).plus(centre, -1).unit();
            Vector first = tangent.cross(new Vector(0, 0, 1)).unit();
            Vector second = tangent.cross(first);
            for (int side = 0; side <= sides; side++) {
                double around = Math.TAU * side / sides;
                Vector normal = Vector.ZERO.plus(first, StrictMath.cos(around)).plus(second, StrictMath.sin(around));
                centre.plus(normal, THICKNESS).put(out);
                normal.put(out);
                out.put(18f * ring / rings).put(2f * side / sides);
            }
        }
        return out.array();
    }

    static int[] indices(int rings, int sides) {
        int row = sides + 1;
        return IntStream.range(0, rings * sides)
                .map(quad -> quad / sides * row + quad % sides)
                .flatMap(i -> IntStream.of(i, i + 1, i + row, i + row, i + 1, i + row + 1))
                .toArray();
    }

    private static Vector curve(double t) {
        return new Vector(
                0.56 * (StrictMath.sin(t) + 2 * StrictMath.sin(2 * t)),
                0.56 * (StrictMath.cos(t) - 2 * StrictMath.cos(2 * t)) + 0.2,
                -0.5 * StrictMath.sin(3 * t));
    }

    private record Vector(double x, double y, double z) {
        static final Vector ZERO = new Vector(0, 0, 0);

        Vector plus(Vector other, double factor) {
            return new Vector(x + other.x * factor, y + other.y * factor, z + other.z * factor);
        }

        Vector cross(Vector other) {
            return new Vector(y * other.z - z * other.y, z * other.x - x * other.z, x * other.y - y * other.x);
        }

        Vector unit() {
            return ZERO.plus(this, 1 / Math.sqrt(x * x + y * y + z * z));
        }

        void put(FloatBuffer out) {
            out.put((float) x).put((float) y).put((float) z);
        }
    }
}
