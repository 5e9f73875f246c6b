package dev.vkreel.softgpu.pipeline;

import dev.vkreel.softgpu.shader.Invocations;
import dev.vkreel.softgpu.shader.Port;
import dev.vkreel.softgpu.shader.Shader;
import java.util.Arrays;
import java.util.List;

/** One worker's registers for one stage, with the array of each port at hand by its place in the shader's lists. */
public final class Registers {
    private static final float[] NO_FLOATS = {};
    private static final int[] NO_INTS = {};

    public final Invocations invocations;
    public final float[][] floatInputs;
    public final int[][] intInputs;
    public final float[][] floatOutputs;
    public final int[][] intOutputs;

    Registers(Shader shader) {
        invocations = shader.newInvocations(Shader.LANES);
        floatInputs = floats(shader.inputs());
        intInputs = ints(shader.inputs());
        floatOutputs = floats(shader.outputs());
        intOutputs = ints(shader.outputs());
    }

    /** Copies a word from {@code offsets[lane] + slot} into each lane of an input. */
    public void gather(int input, float[] data, int[] offsets, int slot, int count) {
        float[] floats = floatInputs[input];
        int[] ints = intInputs[input];
        if (ints.length == 0) for (int i = 0; i < count; i++) floats[i] = data[offsets[i] + slot];
        else for (int i = 0; i < count; i++) ints[i] = Float.floatToRawIntBits(data[offsets[i] + slot]);
    }

    /** Gives the same word to a range of lanes of an input. */
    public void fill(int input, int from, int to, int word) {
        if (intInputs[input].length == 0) Arrays.fill(floatInputs[input], from, to, Float.intBitsToFloat(word));
        else Arrays.fill(intInputs[input], from, to, word);
    }

    /** One lane of an output; an integer gives the float with its bits. */
    public float output(int output, int lane) {
        return intOutputs[output].length == 0
                ? floatOutputs[output][lane]
                : Float.intBitsToFloat(intOutputs[output][lane]);
    }

    private float[][] floats(List<Port> ports) {
        float[][] arrays = new float[ports.size()][];
        for (int i = 0; i < arrays.length; i++)
            arrays[i] = ports.get(i).isFloat() ? invocations.floats(ports.get(i)) : NO_FLOATS;
        return arrays;
    }

    private int[][] ints(List<Port> ports) {
        int[][] arrays = new int[ports.size()][];
        for (int i = 0; i < arrays.length; i++)
            arrays[i] = ports.get(i).isFloat() ? NO_INTS : invocations.ints(ports.get(i));
        return arrays;
    }
}
