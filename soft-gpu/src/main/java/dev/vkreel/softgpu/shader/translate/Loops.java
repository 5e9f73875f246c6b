package dev.vkreel.softgpu.shader.translate;

import dev.vkreel.softgpu.shader.ir.AtomicResults;
import dev.vkreel.softgpu.shader.ir.Builder;
import dev.vkreel.softgpu.shader.ir.Guard;
import dev.vkreel.softgpu.shader.ir.Kind;
import dev.vkreel.softgpu.shader.ir.Mask;
import dev.vkreel.softgpu.shader.ir.Masks;
import dev.vkreel.softgpu.shader.ir.Node;
import dev.vkreel.softgpu.shader.ir.Rate;
import dev.vkreel.softgpu.shader.ir.Statement;
import dev.vkreel.softgpu.shader.ir.Statement.Carried;
import dev.vkreel.softgpu.shader.translate.ControlFlow.Pending;
import dev.vkreel.spirv.grammar.ExecutionModel;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Translates loops. A short loop with a known count is unrolled. For any other, the body is translated on the hope that it
 * changes nothing and that all lanes leave together, then again with whatever proved untrue, until the assumptions hold.
 */
final class Loops {
    private static final int MAX_UNROLLED_ROUNDS = 17;
    private static final int MAX_UNROLLED_NODES = 2000;

    private final Context context;
    private final Builder b;
    private final Map<List<Object>, Facts> known = new HashMap<>();

    /** What has been learnt about a loop. It only grows, so the retries end. */
    private static final class Facts {
        boolean resistsUnrolling;
        /** Whether some lanes can leave while others go round again. */
        boolean diverges;
        /** The slots that the body changes, with the rate of their new values. */
        final Map<Integer, Rate> changed = new TreeMap<>();
    }

    /** An edge out of the loop as it stands afterwards: which of the lanes that entered take it, and their slots. */
    private static final class Exit {
        final Node lanes;
        final Node[] slots;

        Exit(Node lanes, Node[] slots) {
            this.lanes = lanes;
            this.slots = slots;
        }
    }

    Loops(Context context) {
        this.context = context;
        this.b = context.builder;
    }

    /**
     * Gives the edges that leave a loop.
     *
     * @param place tells this loop, in this inlined call, from all others
     * @param round translates the body once, and gives the edges out of it and back to the header
     */
    Pending translate(List<Object> place, int header, Edge entry, Function<Edge, Pending> round) {
        Facts facts = known.computeIfAbsent(place, _ -> new Facts());
        int mark = b.body().size();
        Pending exits = facts.resistsUnrolling ? null : unroll(header, entry, round);
        while (exits == null) {
            facts.resistsUnrolling = true;
            b.takeFrom(mark);
            exits = attempt(facts, header, entry, round);
        }
        return exits;
    }

    private @Nullable Pending unroll(int header, Edge entry, Function<Edge, Pending> round) {
        int firstNode = b.nodes();
        Edge start = entry;
        boolean lostLanes = false;
        for (int i = 0; i < MAX_UNROLLED_ROUNDS && b.nodes() - firstNode < MAX_UNROLLED_NODES; i++) {
            Pending after = round.apply(start);
            List<Edge> back = after.edges.remove(header);
            after.lostLanes |= lostLanes;
            if (back == null) {
                return after;
            }
            if (!after.edges.isEmpty()) {
                break;
            }
            lostLanes = after.lostLanes;
            start = Edge.merge(context, back);
        }
        return null;
    }

    private @Nullable Pending attempt(Facts facts, int header, Edge entry, Function<Edge, Pending> round) {
        int mark = b.body().size();
        int firstNode = b.nodes();
        Node[] slots = entry.slots.clone();
        facts.changed.forEach((slot, rate) -> {
            if (slots[slot] != null) {
                slots[slot] = b.node(slots[slot].kind(), rate.max(slots[slot].rate()));
            }
        });
        Node entering = entry.mask.guard().lanes();
        Mask inside = context.masks.inLoop(entry.mask, facts.diverges ? b.node(Kind.INT, Rate.VARYING) : entering);
        Pending after = round.apply(new Edge(inside, slots));
        List<Edge> back = after.edges.remove(header);
        Edge again = back == null ? new Edge(inside, slots) : Edge.merge(context, back);
        if (learn(facts, new Edge(inside, slots), again)) {
            return null;
        }

        Map<Integer, Exit> exits = new TreeMap<>();
        List<Carried> carried = new ArrayList<>();
        after.edges.forEach((target, edges) -> {
            Edge leaving = Edge.merge(context, edges);
            b.setMask(inside);
            Exit exit = new Exit(context.masks.selects(leaving.mask), leaving.slots);
            exits.put(target, facts.diverges ? accumulate(exit, firstNode, carried) : exit);
        });
        b.setMask(inside);
        if (facts.diverges) {
            carried.add(new Carried(
                    inside.guard().lanes(), entering, again.mask.guard().lanes()));
        }
        for (int slot : facts.changed.keySet()) {
            if (slots[slot] != null) {
                carried.add(carry(slots[slot], entry.slots[slot], again.slots[slot], slots));
            }
        }
        Guard repeat = back == null ? new Guard(b.integer(0), entering) : again.mask.guard();
        if (helpersMayNeverLeave(facts, repeat, carried, mark)) {
            repeat = new Guard(repeat.condition(), b.and(repeat.lanes(), b.not(slots[Context.HELPER])));
        }
        Statement loop = new Statement.Loop(entry.mask.guard(), carried, b.takeFrom(mark), repeat);
        b.body().add(loop);
        return leave(entry.mask, exits, after.lostLanes);
    }

    /** An atomic gives a helper no real result, so a loop that waits for one ends once only helpers are left in it. */
    private boolean helpersMayNeverLeave(Facts facts, Guard repeat, List<Carried> carried, int mark) {
        return context.entry.model() == ExecutionModel.Fragment
                && context.hasSideEffects
                && facts.diverges
                && !facts.changed.containsKey(Context.HELPER)
                && AtomicResults.reach(
                        repeat.lanes(), carried, b.body().subList(mark, b.body().size()));
    }

    /** Compares the end of a round with its start. True if an assumption was wrong. */
    private static boolean learn(Facts facts, Edge start, Edge again) {
        boolean wrong = !facts.diverges
                && again.mask.guard().lanes() != start.mask.guard().lanes();
        facts.diverges |= wrong;
        for (int slot = 0; slot < start.slots.length; slot++) {
            Node before = start.slots[slot];
            Node after = again.slots[slot];
            if (before != null
                    && before != after
                    && (!facts.changed.containsKey(slot) || (after.isVarying() && !before.isVarying()))) {
                facts.changed.put(slot, after.rate().max(Rate.UNIFORM));
                wrong = true;
            }
        }
        return wrong;
    }

    private Carried carry(Node variable, Node first, Node next, Node[] start) {
        boolean isVariable = false;
        for (Node node : start) {
            isVariable |= node == next;
        }
        return new Carried(variable, first, isVariable && next != variable ? b.copy(next) : next);
    }

    /** Lanes leave in different rounds, so each keeps the values that it left with. */
    private Exit accumulate(Exit round, int firstNode, List<Carried> carried) {
        Node leaving = b.and(b.mask().guard().lanes(), round.lanes);
        Node[] slots = round.slots.clone();
        for (int slot = 0; slot < slots.length; slot++) {
            Node value = slots[slot];
            if (value != null && value.id() >= firstNode && !value.rate().isFixed()) {
                slots[slot] = keep(leaving, value, carried);
            }
        }
        return new Exit(keep(leaving, b.integer(-1), carried), slots);
    }

    private Node keep(Node leaving, Node value, List<Carried> carried) {
        Node kept = b.node(value.kind(), Rate.VARYING);
        Node next = b.select(leaving, value, kept);
        carried.add(new Carried(kept, b.like(value, 0), next));
        return next;
    }

    /** Shares the lanes that entered among the exits. The last takes the rest, so that one exit has the entry's own mask. */
    private Pending leave(Mask entered, Map<Integer, Exit> exits, boolean lostLanes) {
        Pending pending = new Pending();
        pending.lostLanes = lostLanes;
        Mask rest = entered;
        for (Map.Entry<Integer, Exit> exit : exits.entrySet()) {
            Mask mask = rest;
            if (lostLanes || pending.edges.size() < exits.size() - 1) {
                Masks.Split split = context.masks.split(rest, exit.getValue().lanes);
                mask = split.taken();
                rest = split.other();
            }
            pending.add(exit.getKey(), new Edge(mask, exit.getValue().slots));
        }
        return pending;
    }
}
