package dev.vkreel.softgpu.shader.ir;

import dev.vkreel.softgpu.shader.Port;
import java.util.List;

/**
 * A translated shader.
 *
 * @param prologue runs once for each draw
 * @param nodes a bound on the ids of nodes
 */
public record Program(
        List<Statement> prologue,
        List<Statement> body,
        List<Input> inputs,
        List<Output> outputs,
        List<Space> spaces,
        Guard always,
        int nodes) {
    /** In place of a built-in: the number of the lane. */
    public static final int LANE = -3;

    /** In place of a built-in: the lanes that are covered, before the run and after it. */
    public static final int COVERAGE = -4;

    /** In place of a built-in: which of the workgroups of this run a lane is in. */
    public static final int GROUP = -5;

    public record Input(Port port, Node node) {}

    public record Output(Port port, boolean written) {}

    /** The port of one component of a built-in integer. */
    public static Port builtIn(int builtIn, int component) {
        return new Port(
                builtIn,
                0,
                component,
                0,
                false,
                Port.Interpolation.FLAT,
                Port.Sampling.CENTER,
                false,
                Port.Capture.NONE);
    }
}
