package dev.vkreel.softgpu.shader.ir;

/**
 * How a compute shader's workgroups lie in the lanes. A whole workgroup is in one run and moves in step, so a barrier has
 * nothing left to do.
 *
 * @param lanes the invocations, with any idle lanes that round them up to whole subgroups
 * @param mostPerRun how many workgroups may share a run
 */
public record Workgroup(int x, int y, int z, int lanes, int mostPerRun) {
    public int invocations() {
        return x * y * z;
    }
}
