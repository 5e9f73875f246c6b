package dev.vkreel.softgpu.command;

import dev.vkreel.softgpu.pipeline.Bindings;
import dev.vkreel.softgpu.pipeline.Stage;
import dev.vkreel.softgpu.shader.Invocations;
import dev.vkreel.softgpu.shader.Shader;
import dev.vkreel.softgpu.work.Counters;
import dev.vkreel.vulkan.device.InvalidCall;

/** Spreads the workgroups of a dispatch over the workers. */
final class Dispatcher {
    /** Invocations in one part of the job: enough to hide the cost of handing it out. */
    private static final int PART = 4096;

    private static final int MAX_PARTS = 1 << 16;
    static final int MAX_GROUP_COUNT = 65535;

    private Dispatcher() {}

    static void run(Device device, Stage stage, Bindings bindings, Invocations.Grid grid) {
        if (Math.min(grid.countX(), Math.min(grid.countY(), grid.countZ())) < 0
                || Math.max(grid.countY(), grid.countZ()) > MAX_GROUP_COUNT) {
            throw new InvalidCall("its group count exceeds maxComputeWorkGroupCount");
        }
        Shader shader = stage.shader();
        long groups = grid.size();
        long step = Math.max(Math.ceilDiv(PART, shader.workgroupInvocations()), Math.ceilDiv(groups, MAX_PARTS));
        Object dispatch = new Object();
        int spread = (grid.countX() > 1 ? 1 : 0) | (grid.countY() > 1 ? 2 : 0) | (grid.countZ() > 1 ? 4 : 0);
        boolean parallel = !shader.isOrderDependent() && (spread & ~shader.separatingAxes()) == 0;
        device.workers().run((int) Math.ceilDiv(groups, step), parallel, (worker, part) -> {
            Invocations invocations = stage.registers(worker, dispatch, bindings).invocations;
            long end = Math.min(groups, (part + 1) * step);
            for (long first = part * step; first < end; first += PART) {
                bindings.poll();
                invocations.runWorkgroups(grid, first, Math.min(PART, end - first));
            }
        });
        device.counters().add(0, Counters.COMPUTE_INVOCATIONS, groups * shader.workgroupInvocations());
    }
}
