package dev.vkreel.softgpu.shader.run;

import dev.vkreel.softgpu.shader.ir.Guard;
import dev.vkreel.softgpu.shader.ir.Kind;
import dev.vkreel.softgpu.shader.ir.Node;
import dev.vkreel.softgpu.shader.ir.Program;
import dev.vkreel.softgpu.shader.ir.Statement;
import dev.vkreel.softgpu.shader.ir.Statement.Call;
import dev.vkreel.softgpu.shader.ir.Statement.Carried;
import dev.vkreel.softgpu.shader.ir.Statement.Compute;
import dev.vkreel.softgpu.shader.ir.Statement.Fused;
import dev.vkreel.softgpu.shader.ir.Statement.Loop;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Shares lane arrays among the varying values by linear scan, so that a run stays in cache. A result never shares with an
 * operand of its statement: a fused loop that meets a NaN can then be redone from the start.
 */
final class Allocation {
    private final int[] born;
    private final int[] lastUse;
    private final int[] register;
    private final List<Node> inOrder = new ArrayList<>();
    private final List<OpenLoop> open = new ArrayList<>();
    private int now;
    private int registers;

    /** What a loop reads from outside must last until it ends. */
    private record OpenLoop(int start, List<Node> reads) {}

    Allocation(Program program) {
        born = new int[program.nodes()];
        lastUse = new int[program.nodes()];
        register = new int[program.nodes()];
        walk(program.prologue());
        walk(program.body());
        Map<Kind, Deque<Integer>> free = new EnumMap<>(Kind.class);
        TreeMap<Integer, List<Node>> dying = new TreeMap<>();
        for (Node node : inOrder) {
            while (!dying.isEmpty() && dying.firstKey() < born[node.id()]) {
                for (Node dead : dying.pollFirstEntry().getValue()) {
                    free.computeIfAbsent(dead.kind(), _ -> new ArrayDeque<>()).addLast(register[dead.id()]);
                }
            }
            Deque<Integer> spare = free.computeIfAbsent(node.kind(), _ -> new ArrayDeque<>());
            register[node.id()] = spare.isEmpty() ? registers++ : spare.removeLast();
            dying.computeIfAbsent(Math.max(lastUse[node.id()], born[node.id()]), _ -> new ArrayList<>())
                    .add(node);
        }
    }

    int registers() {
        return registers;
    }

    /** The register of a varying value that is not an input. */
    int register(Node node) {
        return register[node.id()];
    }

    boolean isUsed(Node node) {
        return lastUse[node.id()] != 0;
    }

    /** Whether anything after a fused run reads the result of one of its members. */
    boolean outlives(Node node, Fused run) {
        return lastUse[node.id()] > born[run.members().getLast().result().id()];
    }

    /** Whether a loop makes its variable's next value anew in each round. */
    boolean isMadeInside(Carried carried) {
        return born[carried.next().id()] > born[carried.variable().id()];
    }

    private void walk(List<Statement> statements) {
        for (Statement statement : statements) {
            now++;
            use(statement.guard());
            switch (statement) {
                case Compute compute -> step(compute.operands(), List.of(compute.result()));
                case Call call -> step(call.operands(), call.results());
                case Fused run -> walk(run);
                case Loop loop -> walk(loop);
            }
        }
    }

    private void walk(Fused run) {
        int start = now;
        for (Compute member : run.members()) {
            now++;
            step(member.operands(), List.of(member.result()));
        }
        for (Compute member : run.members()) {
            for (Node operand : member.operands()) {
                if (born[operand.id()] < start) {
                    use(operand);
                }
            }
        }
    }

    private void walk(Loop loop) {
        for (Carried carried : loop.carried()) {
            step(List.of(carried.first()), List.of(carried.variable()));
        }
        open.add(new OpenLoop(++now, new ArrayList<>()));
        walk(loop.body());
        now++;
        use(loop.again());
        for (Carried carried : loop.carried()) {
            step(List.of(carried.next(), carried.variable()), List.of());
        }
        for (Node read : open.removeLast().reads()) {
            lastUse[read.id()] = now;
        }
    }

    private void step(List<Node> operands, List<Node> results) {
        for (Node operand : operands) {
            use(operand);
        }
        for (Node result : results) {
            born[result.id()] = now;
            if (result.isVarying()) {
                inOrder.add(result);
            }
        }
    }

    private void use(Guard guard) {
        use(guard.condition());
        use(guard.lanes());
    }

    private void use(Node node) {
        lastUse[node.id()] = now;
        for (int i = 0; i < open.size() && node.isVarying(); i++) {
            if (born[node.id()] < open.get(i).start()) {
                open.get(i).reads().add(node);
                return;
            }
        }
    }
}
