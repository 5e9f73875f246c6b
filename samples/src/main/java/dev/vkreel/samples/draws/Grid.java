package dev.vkreel.samples.draws;

import static org.lwjgl.vulkan.VK13.*;

import java.util.stream.IntStream;

/** Shaders that put squares in a grid of four by four, and the indirect records that draw them. */
final class Grid {
    static final int CELLS = 16;

    /** The size of a {@code VkDrawIndirectCommand}. */
    static final int STRIDE = 16;

    /** Each six vertices fill the next cell. */
    static final String BY_VERTEX = shader("gl_VertexIndex / 6", "gl_VertexIndex / 6 / 16.0");

    private Grid() {}

    /** A vertex shader, from expressions for the cell and the hue. */
    static String shader(String cell, String hue) {
        return """
                layout(location = 0) out vec4 color;
                void main() {
                    color = vec4(hue(HUE + 0.03 * corner(gl_VertexIndex).x), 1);
                    gl_Position = vec4(cell(CELL, 4) + 0.1875 * corner(gl_VertexIndex), 0, 1);
                }
                """.replace("CELL", cell).replace("HUE", hue);
    }

    /** One {@code VkDrawIndirectCommand} for each cell. */
    static int[] records() {
        return IntStream.range(0, CELLS)
                .flatMap(i -> IntStream.of(6, 1, 6 * i, 0))
                .toArray();
    }
}
