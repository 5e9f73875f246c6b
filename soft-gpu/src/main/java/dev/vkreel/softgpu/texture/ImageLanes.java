package dev.vkreel.softgpu.texture;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The operands and results of one image instruction, and the scratch space to run it. A thread keeps one and reuses
 * it: call {@link #begin}, point the fields at the shader's own registers, then call the {@link Texture}.
 *
 * <p>Every array holds one value a lane, from index 0. Null means that the operand is absent or that the result is not
 * wanted. Operands are never changed, and are read before any result is written, so the two may share registers.
 * Fragment lanes come in quads: (x, y), (x + 1, y), (x, y + 1), (x + 1, y + 1).
 */
public final class ImageLanes {
    /** Coordinates for sampling, in SPIR-V's order: the array layer follows the view's dimensions. */
    public final float[] @Nullable [] coordinate = new float[4][];
    /** Integer coordinates, in the same order. For a cube, the third is {@code 6 * layer + face}. */
    public final int[] @Nullable [] texel = new int[3][];

    public final float[] @Nullable [] dx = new float[3][];
    public final float[] @Nullable [] dy = new float[3][];
    /** {@code Offset} or {@code ConstOffset}. */
    public final int[] @Nullable [] offset = new int[3][];
    /** The operand of an atomic. */
    public final int[] @Nullable [] value = new int[2][];

    public final int[] @Nullable [] comparator = new int[2][];
    /** Results, or the texel to write, when the sampled type is a float. */
    public final float[] @Nullable [] floats = new float[4][];
    /** Results, or the texel to write, when the sampled type is an integer. */
    public final int[] @Nullable [] ints = new int[4][];

    public float @Nullable [] dref;
    public float @Nullable [] lod;
    public float @Nullable [] bias;
    public float @Nullable [] minLod;
    /** The integer {@code Lod} of a fetch or a size query. */
    public int @Nullable [] level;

    public int @Nullable [] sample;
    /** {@code ConstOffsets}: four pairs of x and y, the same for all lanes. */
    public int @Nullable [] gatherOffsets;
    /** The result code of an {@code OpImageSparse*}: 0 where every texel read was resident. */
    public int @Nullable [] residency;

    int count;
    int[] mask = new int[0];
    private @Nullable Workspace workspace;

    /**
     * Forgets all operands.
     *
     * @param mask -1 for an active lane and 0 for an idle one; for a write or an atomic, helper lanes are idle
     */
    public void begin(int count, int[] mask) {
        this.count = count;
        this.mask = mask;
        for (int i = 0; i < 4; i++) {
            coordinate[i] = null;
            floats[i] = null;
            ints[i] = null;
        }
        for (int i = 0; i < 3; i++) {
            texel[i] = null;
            dx[i] = null;
            dy[i] = null;
            offset[i] = null;
        }
        for (int i = 0; i < 2; i++) {
            value[i] = null;
            comparator[i] = null;
        }
        dref = null;
        lod = null;
        bias = null;
        minLod = null;
        level = null;
        sample = null;
        gatherOffsets = null;
        residency = null;
    }

    Workspace workspace() {
        if (workspace == null || workspace.capacity < count) workspace = new Workspace(count);
        return workspace;
    }

    void clearResults() {
        for (int c = 0; c < 4; c++) {
            if (floats[c] != null) Arrays.fill(floats[c], 0, count, 0);
            if (ints[c] != null) Arrays.fill(ints[c], 0, count, 0);
        }
        if (residency != null) Arrays.fill(residency, 0, count, 0);
    }
}
