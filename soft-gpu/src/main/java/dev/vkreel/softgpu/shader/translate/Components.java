package dev.vkreel.softgpu.shader.translate;

import dev.vkreel.softgpu.shader.ir.Node;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.Type;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One component of each operand of an instruction that works component by component. A scalar serves for all. */
record Components(Context context, Instruction at, int firstOperand, int index) {
    /** Gives one component of the result, or null for an instruction that it does not know. */
    interface Rule {
        @Nullable
        Node apply(Components operands);
    }

    /** Applies a rule to each component, and fits the results to their type. */
    static @Nullable Value map(Context context, Instruction at, int firstOperand, Rule rule) {
        Type type = context.type(at);
        if (!(type instanceof Type.Scalar || type instanceof Type.Vector || type instanceof Type.Matrix)) {
            return null;
        }
        List<Node> results = new ArrayList<>();
        for (int i = 0; i < context.shapes.count(type); i++) {
            Node result = rule.apply(new Components(context, at, firstOperand, i));
            if (result == null) {
                return null;
            }
            results.add(context.numbers.fit(result, Shapes.component(type)));
        }
        return context.of(type, results);
    }

    Node get(int operand) {
        List<Node> nodes = all(operand);
        return nodes.get(nodes.size() == 1 ? 0 : index);
    }

    List<Node> all(int operand) {
        return context.nodes(at, firstOperand + operand);
    }

    Node signed(int operand) {
        return context.numbers.signed(get(operand), type(operand));
    }

    Type.Scalar type(int operand) {
        return context.component(at, firstOperand + operand);
    }

    Type.Scalar resultType() {
        return Shapes.component(context.type(at));
    }
}
