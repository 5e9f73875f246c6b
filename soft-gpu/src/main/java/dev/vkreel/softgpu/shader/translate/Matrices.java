package dev.vkreel.softgpu.shader.translate;

import dev.vkreel.softgpu.shader.ir.Builder;
import dev.vkreel.softgpu.shader.ir.Node;
import dev.vkreel.softgpu.shader.ir.Operation;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.grammar.Op;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Matrix products, the transpose, the determinant and the inverse. Scalars lie column after column. */
final class Matrices implements Family {
    private static final int MAX_ORDER = 4;

    private final Context context;
    private final Builder b;

    Matrices(Context context) {
        this.context = context;
        this.b = context.builder;
    }

    @Override
    public @Nullable Value translate(Instruction at) {
        return switch (at.opcode()) {
            case Op.MatrixTimesVector, Op.MatrixTimesMatrix, Op.VectorTimesMatrix ->
                product(at, context.operand(at, 0).type().parts());
            case Op.OuterProduct -> product(at, 1);
            case Op.Transpose ->
                Components.map(context, at, 0, in -> {
                    int columns = context.operand(at, 0).type().parts();
                    int rows = in.all(0).size() / columns;
                    return in.all(0).get(in.index() % columns * rows + in.index() / columns);
                });
            default -> null;
        };
    }

    /** {@code inner} is the number of terms in each sum. */
    private @Nullable Value product(Instruction at, int inner) {
        return Components.map(context, at, 0, in -> {
            int rows = in.all(0).size() / inner;
            List<Node> row = new ArrayList<>();
            for (int k = 0; k < inner; k++) {
                row.add(in.all(0).get(k * rows + in.index() % rows));
            }
            int column = in.index() / rows * inner;
            return context.numbers.dot(row, in.all(1).subList(column, column + inner));
        });
    }

    Node determinant(List<Node> matrix) {
        int order = order(matrix);
        if (order == 1) {
            return matrix.getFirst();
        }
        List<Node> cofactors = new ArrayList<>();
        for (int row = 0; row < order; row++) {
            cofactors.add(cofactor(matrix, 0, row));
        }
        return context.numbers.dot(cofactors, matrix);
    }

    /** One scalar of the inverse. */
    Node inverse(List<Node> matrix, int index) {
        int order = order(matrix);
        return b.mul(
                cofactor(matrix, index % order, index / order),
                b.div(b.like(matrix.getFirst(), 1), determinant(matrix)));
    }

    private Node cofactor(List<Node> matrix, int column, int row) {
        int order = order(matrix);
        List<Node> minor = new ArrayList<>();
        for (int i = 0; i < matrix.size(); i++) {
            if (i / order != column && i % order != row) {
                minor.add(matrix.get(i));
            }
        }
        return (column + row) % 2 == 0 ? determinant(minor) : b.op(Operation.NEG, determinant(minor));
    }

    private static int order(List<Node> matrix) {
        int order = (int) Math.sqrt(matrix.size());
        if (order > MAX_ORDER || order * order != matrix.size()) {
            throw new IllegalArgumentException("the matrix is not square");
        }
        return order;
    }
}
