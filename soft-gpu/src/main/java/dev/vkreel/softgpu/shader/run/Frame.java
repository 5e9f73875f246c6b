package dev.vkreel.softgpu.shader.run;

import dev.vkreel.softgpu.shader.Invocations;
import dev.vkreel.softgpu.shader.Port;
import dev.vkreel.softgpu.shader.Resources;
import dev.vkreel.softgpu.shader.ir.Program;
import dev.vkreel.softgpu.shader.ir.Workgroup;
import dev.vkreel.spirv.grammar.BuiltIn;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/** A shader linked for one thread. */
final class Frame implements Invocations {
    private final Workgroup workgroup;
    private final int lanes;
    private final Ports ports;
    private final Bindings bindings;
    private final Step[] prologue;
    private final Step[] body;
    private final @Nullable Register[] groupId = new Register[3];
    private final @Nullable Register[] groupCount = new Register[3];

    Frame(Program program, Allocation allocation, Workgroup workgroup, int lanes, Fusion fusion) {
        this.workgroup = workgroup;
        this.lanes = lanes;
        ports = new Ports(program, lanes);
        bindings = new Bindings(program.spaces(), lanes);
        Linker linker = new Linker(program, allocation, ports, bindings, lanes, fusion);
        prologue = linker.link(program.prologue());
        body = linker.link(program.body());
        for (int axis = 0; axis < groupId.length; axis++) {
            groupId[axis] = ports.find(Program.builtIn(BuiltIn.WorkgroupId, axis));
            groupCount[axis] = ports.find(Program.builtIn(BuiltIn.NumWorkgroups, axis));
        }
        int size = workgroup.lanes();
        preset(Program.LANE, 0, lane -> lane);
        preset(Program.GROUP, 0, lane -> lane / size);
        preset(BuiltIn.LocalInvocationIndex, 0, lane -> lane % size);
        preset(BuiltIn.LocalInvocationId, 0, lane -> lane % size % workgroup.x());
        preset(BuiltIn.LocalInvocationId, 1, lane -> lane % size / workgroup.x() % workgroup.y());
        preset(BuiltIn.LocalInvocationId, 2, lane -> lane % size / workgroup.x() / workgroup.y());
    }

    private void preset(int builtIn, int component, IntUnaryOperator ofLane) {
        Register register = ports.find(Program.builtIn(builtIn, component));
        for (int lane = 0; register != null && lane < (register.varying ? lanes : 1); lane++) {
            register.set(lane, ofLane.applyAsInt(lane));
        }
    }

    @Override
    public float[] floats(Port port) {
        return register(port).floats;
    }

    @Override
    public int[] ints(Port port) {
        return register(port).ints;
    }

    private Register register(Port port) {
        Register register = ports.find(port);
        if (register == null) {
            throw new IllegalArgumentException("not a port of this shader: " + port);
        }
        return register;
    }

    @Override
    public int[] coverage() {
        return ports.coverage.ints;
    }

    @Override
    public void setInterpolator(Interpolator interpolator) {
        ports.interpolator = interpolator;
    }

    @Override
    public void setEmitter(Emitter emitter) {
        ports.emitter = emitter;
    }

    @Override
    public void bind(Resources resources) {
        bindings.bind(resources);
        Step.runAll(prologue, 1);
    }

    @Override
    public void run(int count) {
        if (count > 0) {
            bindings.clearScratch(count);
            Step.runAll(body, count);
        }
    }

    @Override
    public void runWorkgroups(Grid grid, long first, long count) {
        if (count <= 0) {
            return;
        }
        int[] base = {grid.baseX(), grid.baseY(), grid.baseZ()};
        int[] extent = {grid.countX(), grid.countY(), grid.countZ()};
        int[] at = new int[extent.length];
        long rest = first;
        for (int axis = 0; axis < extent.length; axis++) {
            int groups = extent[axis];
            Register total = groupCount[axis];
            if (total != null) {
                total.fill(groups, 0, total.varying ? lanes : 1);
            }
            at[axis] = (int) (rest % Integer.toUnsignedLong(groups));
            rest /= Integer.toUnsignedLong(groups);
        }
        int filled = 0;
        for (long left = count; left > 0; left--) {
            for (int axis = 0; axis < at.length; axis++) {
                Register id = groupId[axis];
                if (id != null) {
                    id.fill(base[axis] + at[axis], filled, filled + workgroup.lanes());
                }
            }
            for (int axis = 0; axis < at.length && ++at[axis] == extent[axis]; axis++) {
                at[axis] = 0;
            }
            filled += workgroup.lanes();
            if (filled == lanes || left == 1) {
                bindings.tick();
                run(filled);
                filled = 0;
            }
        }
    }
}
