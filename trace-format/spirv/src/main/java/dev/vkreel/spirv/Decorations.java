package dev.vkreel.spirv;

import dev.vkreel.spirv.grammar.Op;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;

/** The decorations of ids and of struct members, with decoration groups applied. */
public final class Decorations {
    private static final int WHOLE = -1;
    private static final int MAX_IN_GROUP = 64;

    /** For each target, the first operand of each of its decorations, or 0 where it has none. */
    private final Map<Long, Map<Integer, Integer>> targets = new HashMap<>();

    Decorations(List<Instruction> instructions) {
        List<Instruction> groups = new ArrayList<>();
        for (Instruction at : instructions) {
            switch (at.opcode()) {
                case Op.Decorate, Op.DecorateId, Op.DecorateString ->
                    open(at.operand(0), WHOLE).put(at.operand(1), at.count() > 2 ? at.operand(2) : 0);
                case Op.MemberDecorate, Op.MemberDecorateString ->
                    open(at.operand(0), at.operand(1)).put(at.operand(2), at.count() > 3 ? at.operand(3) : 0);
                case Op.GroupDecorate, Op.GroupMemberDecorate -> groups.add(at);
                default -> {}
            }
        }
        for (Instruction at : groups) {
            Map<Integer, Integer> group = Map.copyOf(of(at.operand(0), WHOLE));
            if (group.size() > MAX_IN_GROUP) {
                throw new SpirvException("a group has more than " + MAX_IN_GROUP + " decorations");
            }
            boolean members = at.opcode() == Op.GroupMemberDecorate;
            for (int i = 1; i < at.count(); i += members ? 2 : 1) {
                open(at.operand(i), members ? at.operand(i + 1) : WHOLE).putAll(group);
            }
        }
    }

    public boolean has(int id, int decoration) {
        return memberHas(id, WHOLE, decoration);
    }

    /** The decoration's first operand. */
    public OptionalInt value(int id, int decoration) {
        return memberValue(id, WHOLE, decoration);
    }

    public boolean memberHas(int struct, int member, int decoration) {
        return of(struct, member).containsKey(decoration);
    }

    public OptionalInt memberValue(int struct, int member, int decoration) {
        Integer value = of(struct, member).get(decoration);
        return value == null ? OptionalInt.empty() : OptionalInt.of(value);
    }

    private Map<Integer, Integer> of(int id, int member) {
        return targets.getOrDefault(key(id, member), Map.of());
    }

    private Map<Integer, Integer> open(int id, int member) {
        return targets.computeIfAbsent(key(id, member), _ -> new HashMap<>());
    }

    private static long key(int id, int member) {
        return ((long) id << 32) | Integer.toUnsignedLong(member);
    }
}
