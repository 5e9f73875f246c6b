package dev.vkreel.softgpu.shader.run;

import dev.vkreel.softgpu.shader.ir.Kind;
import dev.vkreel.softgpu.texture.ImageLanes;

/** Lane arrays that any step of one thread may use while it runs. */
final class Spares {
    private static final int EACH = 5;

    final ImageLanes imageLanes = new ImageLanes();
    /** The byte offset of each lane in an array of words. */
    final int[] wordOffsets;

    private final Register[] ints = new Register[EACH];
    private final Register[] floats = new Register[EACH];
    private final int lanes;

    Spares(int lanes) {
        this.lanes = lanes;
        wordOffsets = new int[lanes];
        for (int i = 0; i < lanes; i++) {
            wordOffsets[i] = i * Integer.BYTES;
        }
    }

    /** Takes a 32-bit kind. */
    Register get(Kind kind, int index) {
        Register[] registers = kind == Kind.FLOAT ? floats : ints;
        if (registers[index] == null) {
            registers[index] = new Register(kind, lanes);
        }
        return registers[index];
    }

    /** The register itself if it is varying, else a spare filled with its value. */
    Register spread(Register value, int index, int count) {
        if (value.varying) {
            return value;
        }
        Register spare = get(value.kind, index);
        spare.fill(value.bits, 0, count);
        return spare;
    }
}
