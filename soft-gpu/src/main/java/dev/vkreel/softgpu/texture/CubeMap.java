package dev.vkreel.softgpu.texture;

/** The geometry of a cube map: which face a direction meets, and which texel lies over a face's edge. */
final class CubeMap {
    static final int FACES = 6;

    // The specification's face selection table. Face f has the major axis f / 2, and is negative when odd.
    private static final int[] S_AXIS = {2, 2, 0, 0, 0, 0};
    private static final int[] S_SIGN = {-1, 1, 1, 1, 1, -1};
    private static final int[] T_AXIS = {1, 1, 2, 2, 1, 1};
    private static final int[] T_SIGN = {-1, -1, 1, -1, -1, -1};

    private CubeMap() {}

    /** Turns directions into faces and coordinates from 0 to 1. In a tie z wins over y, and y over x. */
    static void project(float[][] direction, int count, int[] faces, float[] s, float[] t) {
        for (int i = 0; i < count; i++) {
            float x = Math.abs(direction[0][i]);
            float y = Math.abs(direction[1][i]);
            float z = Math.abs(direction[2][i]);
            int major = z >= x && z >= y ? 2 : y >= x ? 1 : 0;
            int face = 2 * major + (direction[major][i] < 0 ? 1 : 0);
            float length = Math.abs(direction[major][i]);
            float scale = length > 0 ? 0.5f / length : 0;
            faces[i] = face;
            s[i] = S_SIGN[face] * direction[S_AXIS[face]][i] * scale + 0.5f;
            t[i] = T_SIGN[face] * direction[T_AXIS[face]][i] * scale + 0.5f;
        }
    }

    /** Turns a change of direction into a change of s and t on the face, in place. */
    static void projectDerivative(float[][] direction, int lane, int face, float[] change) {
        float major = direction[face / 2][lane];
        float growth = change[face / 2] / major;
        float scale = 0.5f / Math.abs(major);
        float ds = S_SIGN[face] * (change[S_AXIS[face]] - direction[S_AXIS[face]][lane] * growth) * scale;
        float dt = T_SIGN[face] * (change[T_AXIS[face]] - direction[T_AXIS[face]][lane] * growth) * scale;
        change[0] = ds;
        change[1] = dt;
        change[2] = 0;
    }

    /**
     * Moves a texel that lies off its face to the neighbouring face. Returns true for one that lies off a corner, which
     * has no neighbour and is clamped.
     */
    static boolean crossEdge(int[] x, int[] y, int[] slice, int lane, int size) {
        int column = Math.clamp(x[lane], 0, size - 1);
        int row = Math.clamp(y[lane], 0, size - 1);
        boolean offS = column != x[lane];
        boolean offT = row != y[lane];
        boolean before = offS ? x[lane] < 0 : y[lane] < 0;
        x[lane] = column;
        y[lane] = row;
        if (offS == offT) return offS;
        int face = slice[lane] % FACES;
        int outwards = (offS ? S_SIGN[face] : T_SIGN[face]) * (before ? -1 : 1);
        int next = 2 * (offS ? S_AXIS[face] : T_AXIS[face]) + (outwards < 0 ? 1 : 0);
        // In half texels from the centre of the cube: the place along the shared edge, and the edge's own side.
        int along = offS ? T_SIGN[face] * (2 * row + 1 - size) : S_SIGN[face] * (2 * column + 1 - size);
        int side = face % 2 == 0 ? size - 1 : 1 - size;
        x[lane] = (S_SIGN[next] * (S_AXIS[next] == face / 2 ? side : along) + size - 1) / 2;
        y[lane] = (T_SIGN[next] * (T_AXIS[next] == face / 2 ? side : along) + size - 1) / 2;
        slice[lane] += next - face;
        return false;
    }
}
