package dev.vkreel.softgpu.texture;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.testing.ImageLab;
import dev.vkreel.testing.Probe;
import dev.vkreel.vulkan.struct.*;
import java.util.Random;

/** A kind of view, with an image to match and operands for a {@link Probe}: a is the coordinate, b a level of detail and a reference, c a gradient. */
enum Shape {
    LINE("1D", VK_IMAGE_VIEW_TYPE_1D, "x", 13, 1, 1, 1),
    LINES("1DArray", VK_IMAGE_VIEW_TYPE_1D_ARRAY, "xy", 16, 1, 1, 3),
    FLAT("2D", VK_IMAGE_VIEW_TYPE_2D, "xy", 16, 8, 1, 1),
    FLATS("2DArray", VK_IMAGE_VIEW_TYPE_2D_ARRAY, "xyz", 11, 14, 1, 3),
    VOLUME("3D", VK_IMAGE_VIEW_TYPE_3D, "xyz", 9, 8, 5, 1),
    CUBE("Cube", VK_IMAGE_VIEW_TYPE_CUBE, "xyz", 8, 8, 1, 6),
    CUBES("CubeArray", VK_IMAGE_VIEW_TYPE_CUBE_ARRAY, "xyzw", 10, 10, 1, 12);

    static final int LANES = 256;
    static final int LEVELS = 3;

    final String glsl;
    final int viewType;
    final String coordinate;
    private final int width;
    private final int height;
    private final int depth;
    private final int layers;

    Shape(String glsl, int viewType, String components, int width, int height, int depth, int layers) {
        this.glsl = glsl;
        this.viewType = viewType;
        this.coordinate = "a." + components;
        this.width = width;
        this.height = height;
        this.depth = depth;
        this.layers = layers;
    }

    boolean isCube() {
        return this == CUBE || this == CUBES;
    }

    int dimensions() {
        return depth > 1 ? 3 : height > 1 ? 2 : 1;
    }

    /** The first components of a GLSL vector, one for each axis of a gradient or offset. */
    String axes(String vector) {
        return vector + "." + "xyz".substring(0, isCube() ? 3 : dimensions());
    }

    VkImageCreateInfo image(int format) {
        return ImageLab.flat(format, 1, 1)
                .withImageType(dimensions() - 1)
                .withExtent(new VkExtent3D(width, height, depth))
                .withMipLevels(LEVELS)
                .withArrayLayers(layers)
                .withFlags(isCube() ? VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT : 0);
    }

    /** Operands keep clear of the places where a result jumps, since precision decides those. */
    float[] operands(Random random) {
        float[] operands = new float[LANES * Probe.OPERANDS];
        for (int at = 0; at < operands.length; at += Probe.OPERANDS) {
            if (isCube()) {
                int major = random.nextInt(3);
                float length = random.nextFloat(0.5f, 2);
                for (int a = 0; a < 3; a++)
                    operands[at + a] = length
                            * (a == major ? 2 * random.nextInt(2) - 1 : 2 * clearOfEdges(random, width, 0, 1) - 1);
            } else {
                for (int a = 0; a < dimensions(); a++) operands[at + a] = clearOfEdges(random, extent(a), -1.3f, 2.3f);
            }
            if (layers > 1)
                operands[at + (isCube() ? 3 : dimensions())] = random.nextInt(-1, 4) + random.nextFloat(-0.4f, 0.4f);
            float lod = random.nextInt(-2, 7) / 2f + random.nextFloat(0.12f, 0.38f);
            operands[at + 4] = lod;
            operands[at + 5] = random.nextFloat(-0.1f, 1.1f);
            int axis = random.nextInt(isCube() ? 3 : dimensions());
            operands[at + 8 + axis] = (float) Math.pow(2, lod) / extent(isCube() ? 0 : axis);
            // The drivers choose one level for a whole quad.
            int quad = at - at % (4 * Probe.OPERANDS);
            operands[at + 4] = operands[quad + 4];
            System.arraycopy(operands, quad + 8, operands, at + 8, 4);
        }
        return operands;
    }

    private int extent(int axis) {
        return axis == 0 ? width : axis == 1 ? height : depth;
    }

    private static float clearOfEdges(Random random, int size, float from, float to) {
        while (true) {
            float coordinate = random.nextFloat(from, to);
            boolean clear = true;
            for (int level = 0; level < LEVELS; level++) {
                double halfTexels = 2.0 * coordinate * Math.max(size >> level, 1);
                clear &= Math.abs(halfTexels - Math.rint(halfTexels)) > 0.03;
            }
            if (clear) return coordinate;
        }
    }
}
