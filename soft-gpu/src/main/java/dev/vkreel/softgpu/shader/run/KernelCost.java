package dev.vkreel.softgpu.shader.run;

import dev.vkreel.softgpu.shader.ir.Kind;
import dev.vkreel.softgpu.shader.ir.Node;
import dev.vkreel.softgpu.shader.ir.Statement.Compute;
import java.util.ArrayList;
import java.util.List;

/** Says what may share a kernel. HotSpot vectorises a loop only if every operation has a vector form and the body is small. */
final class KernelCost {
    /** In nodes of HotSpot's graph, roughly. */
    private static final int MAX_SIZE = Integer.getInteger("size", 36);

    private static final int ARRAY_SIZE = Integer.getInteger("array", 3);
    private static final int NO_VECTOR_FORM = 1000;

    private KernelCost() {}

    static boolean accepts(List<Compute> run) {
        int size = 0;
        List<Node> atHand = new ArrayList<>();
        List<Node> unread = new ArrayList<>();
        for (Compute member : run) {
            size += size(member) + (needsWitness(member) ? 2 : 0);
            for (Node operand : member.operands()) {
                unread.remove(operand);
                if (operand.isVarying() && !atHand.contains(operand)) {
                    size += ARRAY_SIZE;
                    atHand.add(operand);
                }
            }
            atHand.add(member.result());
            unread.add(member.result());
        }
        return size + unread.size() * ARRAY_SIZE <= MAX_SIZE;
    }

    /** Whether the operation's vector form is wrong for NaN: see {@link LaneMath}. */
    static boolean needsWitness(Compute member) {
        return member.kind() == Kind.FLOAT
                && switch (member.operation()) {
                    case MIN, MAX, LE, EQ, SELECT, CANONICAL -> true;
                    default -> false;
                };
    }

    private static int size(Compute member) {
        if (member.kind().isWide() || member.result().kind().isWide()) {
            return NO_VECTOR_FORM;
        }
        boolean floating = member.kind() == Kind.FLOAT;
        return switch (member.operation()) {
            case ADD, SUB, MUL, NEG, ABS, MIN, MAX, NAN_MIN, NAN_MAX, SIGN, SQRT, AND, OR, XOR, CONVERT, CANONICAL -> 1;
            case FLOOR, CEIL, RINT -> 3;
            case EQ, LT, LE -> 6;
            case DIV -> floating ? 1 : NO_VECTOR_FORM;
            case SHL, SHR, USHR -> member.operands().getLast().isVarying() ? NO_VECTOR_FORM : 1;
            case SELECT -> !floating ? 3 : member.operands().getFirst().isVarying() ? 7 : NO_VECTOR_FORM;
            default -> NO_VECTOR_FORM;
        };
    }
}
