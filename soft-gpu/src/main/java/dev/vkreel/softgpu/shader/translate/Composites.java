package dev.vkreel.softgpu.shader.translate;

import static dev.vkreel.softgpu.shader.ir.Operation.*;

import dev.vkreel.softgpu.shader.ir.Action;
import dev.vkreel.softgpu.shader.ir.Builder;
import dev.vkreel.softgpu.shader.ir.Kind;
import dev.vkreel.softgpu.shader.ir.Node;
import dev.vkreel.softgpu.shader.ir.Rate;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.grammar.Op;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Instructions that rearrange scalars or their bits. Most of them cost nothing when the shader runs. */
final class Composites implements Family {
    private static final int MAX_SELECT_CHAIN = 2;

    private final Context context;
    private final Builder b;

    Composites(Context context) {
        this.context = context;
        this.b = context.builder;
    }

    /** The option that an index in range selects. */
    static Node pick(Builder b, Node index, List<Node> options) {
        if (index.isConstant()) {
            return options.get((int) index.bits());
        }
        Node result = options.getFirst();
        if (options.size() <= MAX_SELECT_CHAIN) {
            return b.select(b.with(EQ, index, 0), result, options.getLast());
        }
        List<Node> operands = new ArrayList<>(options);
        operands.addFirst(index);
        return b.call(new Action.Pick(), operands, Rate.of(operands.toArray(new Node[0])), List.of(result.kind()))
                .getFirst();
    }

    @Override
    public @Nullable Value translate(Instruction at) {
        return switch (at.opcode()) {
            case Op.Undef -> context.result(at, context.zero(context.type(at)));
            case Op.CopyObject, Op.ExpectKHR -> context.operand(at, 0);
            case Op.CopyLogical -> context.result(at, context.nodes(at, 0));
            case Op.CompositeConstruct, Op.SampledImage -> construct(at);
            case Op.Image -> context.result(at, context.scalar(at, 0));
            case Op.CompositeExtract -> {
                int start = start(context.operand(at, 0).type(), at.operandsFrom(1));
                yield context.result(
                        at, context.nodes(at, 0).subList(start, start + context.shapes.count(context.type(at))));
            }
            case Op.CompositeInsert -> insert(at);
            case Op.VectorShuffle -> shuffle(at);
            case Op.VectorExtractDynamic -> {
                List<Node> vector = context.nodes(at, 0);
                yield context.result(
                        at, pick(b, context.numbers.clamp(context.index(at, 1), 0, vector.size() - 1), vector));
            }
            case Op.VectorInsertDynamic ->
                Components.map(
                        context,
                        at,
                        0,
                        in -> b.select(b.with(EQ, context.index(at, 2), in.index()), in.get(1), in.get(0)));
            case Op.Select -> select(at);
            case Op.Bitcast -> bitcast(at);
            case Op.ConvertUToPtr -> context.result(at, context.numbers.zeroExtend(context.scalar(at, 0), Kind.LONG));
            default -> null;
        };
    }

    private Value construct(Instruction at) {
        List<Node> nodes = new ArrayList<>();
        for (int i = 0; i < at.count() && nodes.size() <= Shapes.MAX_SCALARS; i++) {
            nodes.addAll(context.nodes(at, i));
        }
        return context.result(at, nodes);
    }

    private int start(Type whole, int[] path) {
        int start = 0;
        Type type = whole;
        for (int index : path) {
            start += context.shapes.start(type, index);
            type = type.part(index);
        }
        return start;
    }

    private Value insert(Instruction at) {
        Node[] nodes = context.nodes(at, 1).toArray(new Node[0]);
        Context.write(nodes, start(context.type(at), at.operandsFrom(2)), context.nodes(at, 0));
        return context.result(at, List.of(nodes));
    }

    private Value shuffle(Instruction at) {
        List<Node> both = new ArrayList<>(context.nodes(at, 0));
        both.addAll(context.nodes(at, 1));
        List<Node> nodes = new ArrayList<>();
        for (int pick : at.operandsFrom(2)) {
            nodes.add(pick == -1 ? b.like(both.getFirst(), 0) : both.get(pick));
        }
        return context.result(at, nodes);
    }

    private Value select(Instruction at) {
        List<Node> nodes = new ArrayList<>();
        for (int i = 0; i < context.shapes.count(context.type(at)); i++) {
            Components in = new Components(context, at, 0, i);
            nodes.add(b.select(in.get(0), in.get(1), in.get(2)));
        }
        return context.result(at, nodes);
    }

    /** A device address casts as a 64-bit integer. Lower components hold lower bits. */
    private Value bitcast(Instruction at) {
        Type.Scalar from = bitsType(context.module.typeOf(at.operand(0)));
        Type.Scalar to = bitsType(context.type(at));
        Numbers numbers = context.numbers;
        List<Node> source = context.nodes(at, 0);
        Kind kind = to.width() > Integer.SIZE ? Kind.LONG : Kind.INT;
        List<Node> nodes = new ArrayList<>();
        for (int bit = 0; bit < source.size() * from.width(); bit += to.width()) {
            Node bits = b.bits(kind, 0);
            for (int done = 0; done < to.width(); done += from.width()) {
                Node piece =
                        b.with(USHR, numbers.toBits(source.get((bit + done) / from.width()), from), bit % from.width());
                bits = b.or(bits, b.with(SHL, numbers.zeroExtend(piece, kind), done));
            }
            nodes.add(to instanceof Type.Int ? numbers.fit(bits, to) : numbers.fromBits(bits, to));
        }
        return context.result(at, nodes);
    }

    private static Type.Scalar bitsType(Type type) {
        return type instanceof Type.Pointer ? new Type.Int(0, Long.SIZE, false) : Shapes.component(type);
    }
}
