package dev.vkreel.softgpu.shader.run;

import dev.vkreel.softgpu.shader.ir.Kind;
import dev.vkreel.softgpu.shader.ir.Node;
import dev.vkreel.softgpu.shader.ir.Statement.Compute;
import java.util.HashSet;
import java.util.Set;

/**
 * The size of a kernel as operations join it, roughly in nodes of HotSpot's graph. HotSpot vectorises a loop only if every
 * operation has a vector form and the body is small.
 */
final class KernelCost {
    /** Fits the LoopUnrollLimit of the command line. In a JVM without it, the largest kernels lose their trials. */
    private static final int MAX_SIZE = 75;

    private static final int ARRAY_SIZE = 3;
    private static final int CHECK_SIZE = 6;
    private static final int NO_VECTOR_FORM = 1000;

    private final int[] readsLeft;
    private final Set<Node> loaded = new HashSet<>();
    private final Set<Node> made = new HashSet<>();
    private int size;
    private boolean checked;

    /** {@code readsLeft} counts, by id, the reads of each value that no kernel of its own has taken yet. */
    KernelCost(int[] readsLeft) {
        this.readsLeft = readsLeft;
    }

    /** Adds an operation, and says whether the kernel is still small enough. */
    boolean add(Compute member) {
        size += size(member) + ARRAY_SIZE;
        if (needsWitness(member)) {
            size += checked ? 1 : CHECK_SIZE;
            checked = true;
        }
        for (Node operand : member.operands()) {
            if (made.contains(operand)) {
                // A value that is read only here needs no store.
                size -= --readsLeft[operand.id()] == 0 ? ARRAY_SIZE : 0;
            } else if (operand.isVarying() && loaded.add(operand)) {
                size += ARRAY_SIZE;
            }
        }
        made.add(member.result());
        return size <= MAX_SIZE;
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
            case SELECT -> !floating ? 3 : member.operands().getFirst().isVarying() ? 9 : NO_VECTOR_FORM;
            default -> NO_VECTOR_FORM;
        };
    }
}
