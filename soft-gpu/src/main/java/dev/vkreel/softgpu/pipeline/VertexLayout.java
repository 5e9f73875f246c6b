package dev.vkreel.softgpu.pipeline;

import dev.vkreel.softgpu.shader.Port;
import dev.vkreel.spirv.grammar.BuiltIn;
import java.util.Arrays;
import java.util.List;

/** Where a stage's outputs lie in a stored vertex: the position in the first four slots, then one slot for each other port. */
public final class VertexLayout {
    public static final int ABSENT = -1;
    public static final int W = 3;

    private final List<Port> outputs;
    private final int[] slots;
    public final int stride;
    public final int pointSize;
    public final int layer;
    public final int viewportIndex;
    public final int[] clipDistances;
    public final int[] cullDistances;

    VertexLayout(List<Port> outputs) {
        this.outputs = outputs;
        slots = new int[outputs.size()];
        int next = W + 1;
        for (int i = 0; i < slots.length; i++)
            slots[i] = outputs.get(i).builtIn() == BuiltIn.Position
                    ? outputs.get(i).component()
                    : next++;
        stride = next;
        pointSize = first(BuiltIn.PointSize);
        layer = first(BuiltIn.Layer);
        viewportIndex = first(BuiltIn.ViewportIndex);
        clipDistances = all(BuiltIn.ClipDistance);
        cullDistances = all(BuiltIn.CullDistance);
    }

    public List<Port> outputs() {
        return outputs;
    }

    public int slot(int output) {
        return slots[output];
    }

    /** For each input of the next stage, the slot that feeds it, or {@link #ABSENT}. */
    public int[] link(List<Port> inputs) {
        int[] linked = new int[inputs.size()];
        Arrays.fill(linked, ABSENT);
        for (int input = 0; input < linked.length; input++) {
            for (int i = 0; i < slots.length; i++) {
                if (outputs.get(i).feeds(inputs.get(input))) linked[input] = slots[i];
            }
        }
        return linked;
    }

    private int first(int builtIn) {
        int[] found = all(builtIn);
        return found.length == 0 ? ABSENT : found[0];
    }

    private int[] all(int builtIn) {
        int[] found = new int[slots.length];
        int count = 0;
        for (int i = 0; i < slots.length; i++) {
            if (outputs.get(i).builtIn() == builtIn) found[count++] = slots[i];
        }
        return Arrays.copyOf(found, count);
    }
}
