package dev.vkreel.softgpu.shader.run;

import dev.vkreel.softgpu.shader.ir.Guard;
import dev.vkreel.softgpu.shader.ir.Node;
import dev.vkreel.softgpu.shader.ir.Program;
import dev.vkreel.softgpu.shader.ir.Statement;
import dev.vkreel.softgpu.shader.ir.Statement.Call;
import dev.vkreel.softgpu.shader.ir.Statement.Carried;
import dev.vkreel.softgpu.shader.ir.Statement.Compute;
import dev.vkreel.softgpu.shader.ir.Statement.Fused;
import dev.vkreel.softgpu.shader.ir.Statement.Loop;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Drops the guards that cost more than they save, and gathers arithmetic into runs that can each become one loop. */
final class Scheduler {
    /** Up to this many operations are cheaper to run than to ask whether any lane needs them. */
    private static final int MAX_UNGUARDED = 12;
    /** Bounds the depth of the reordering's recursion. */
    private static final int MAX_SEGMENT = 400;

    private final Node allLanes;

    /** How often each value is read, by id. */
    private final int[] reads;

    private Scheduler(Program program) {
        allLanes = program.always().lanes();
        reads = new int[program.nodes()];
        countReads(program.body());
    }

    static Program schedule(Program program) {
        List<Statement> body =
                new Scheduler(program).schedule(program.body(), program.always().lanes());
        return new Program(
                program.prologue(),
                body,
                program.inputs(),
                program.outputs(),
                program.spaces(),
                program.always(),
                program.nodes());
    }

    private void countReads(List<Statement> statements) {
        for (Statement statement : statements) {
            reads[statement.guard().lanes().id()]++;
            if (statement instanceof Loop loop) {
                countReads(loop.body());
                for (Carried carried : loop.carried()) {
                    reads[carried.next().id()]++;
                }
            } else {
                for (Node operand :
                        statement instanceof Call call ? call.operands() : ((Compute) statement).operands()) {
                    reads[operand.id()]++;
                }
            }
        }
    }

    /** {@code occupied} is a mask that is known to have a lane set. */
    private List<Statement> schedule(List<Statement> statements, Node occupied) {
        List<Statement> scheduled = new ArrayList<>();
        List<Compute> segment = new ArrayList<>();
        for (Statement statement : relax(statements, occupied)) {
            if (!segment.isEmpty()
                    && (!(statement instanceof Compute)
                            || !statement.guard().sameAs(segment.getFirst().guard())
                            || segment.size() == MAX_SEGMENT)) {
                fuse(segment, scheduled);
            }
            if (statement instanceof Compute compute) {
                segment.add(compute);
            } else {
                scheduled.add(statement);
            }
        }
        fuse(segment, scheduled);
        return scheduled;
    }

    private List<Statement> relax(List<Statement> statements, Node occupied) {
        List<Statement> relaxed = new ArrayList<>();
        for (int start = 0; start < statements.size(); start = relaxed.size()) {
            Guard guard = statements.get(start).guard();
            int end = start;
            int cost = 0;
            for (; end < statements.size() && statements.get(end).guard().sameAs(guard); end++) {
                cost += statements.get(end) instanceof Compute compute
                        ? (compute.result().isVarying() ? 1 : 0)
                        : MAX_UNGUARDED + 1;
            }
            Guard needed =
                    guard.lanes() == occupied || cost <= MAX_UNGUARDED ? new Guard(guard.condition(), allLanes) : guard;
            for (Statement statement : statements.subList(start, end)) {
                relaxed.add(under(needed, statement));
            }
        }
        return relaxed;
    }

    private Statement under(Guard guard, Statement statement) {
        if (statement instanceof Compute compute) {
            return new Compute(guard, compute.operation(), compute.operands(), compute.result());
        }
        if (statement instanceof Call call) {
            return new Call(guard, call.action(), call.operands(), call.results());
        }
        Loop loop = (Loop) statement;
        Node inside = loop.guard().lanes();
        for (Carried carried : loop.carried()) {
            if (carried.first() == loop.guard().lanes()
                    && carried.next() == loop.again().lanes()) {
                inside = carried.variable();
            }
        }
        Guard again = loop.again().lanes() == inside ? new Guard(loop.again().condition(), allLanes) : loop.again();
        return new Loop(guard, loop.carried(), schedule(loop.body(), inside), again);
    }

    /** Empties a segment into the schedule: uniform work first, then each expression whole, which keeps few values alive. */
    private void fuse(List<Compute> segment, List<Statement> scheduled) {
        Map<Node, Compute> waiting = new HashMap<>();
        Set<Node> consumed = new HashSet<>();
        for (Compute compute : segment) {
            if (compute.result().isVarying()) {
                waiting.put(compute.result(), compute);
                consumed.addAll(compute.operands());
            } else {
                scheduled.add(compute);
            }
        }
        List<Compute> ordered = new ArrayList<>();
        for (Compute compute : segment) {
            if (!consumed.contains(compute.result())) {
                visit(compute.result(), waiting, ordered);
            }
        }
        segment.clear();
        List<Compute> run = new ArrayList<>();
        KernelCost cost = new KernelCost(reads);
        for (Compute compute : ordered) {
            if (!cost.add(compute)) {
                close(run, scheduled);
                // If it does not fit by itself either, it runs alone, since nothing more can join it.
                cost = new KernelCost(reads);
                cost.add(compute);
            }
            run.add(compute);
        }
        close(run, scheduled);
    }

    private static void visit(Node node, Map<Node, Compute> waiting, List<Compute> ordered) {
        Compute compute = waiting.remove(node);
        if (compute != null) {
            for (Node operand : compute.operands()) {
                visit(operand, waiting, ordered);
            }
            ordered.add(compute);
        }
    }

    private static void close(List<Compute> run, List<Statement> scheduled) {
        if (!run.isEmpty()) {
            scheduled.add(
                    run.size() == 1 ? run.getFirst() : new Fused(run.getFirst().guard(), List.copyOf(run)));
        }
        run.clear();
    }
}
