package dev.vkreel.softgpu.shader.translate;

import static dev.vkreel.softgpu.shader.Shader.SUBGROUP_SIZE;
import static dev.vkreel.softgpu.shader.ir.Operation.*;

import dev.vkreel.softgpu.shader.UnsupportedShaderException;
import dev.vkreel.softgpu.shader.ir.Action;
import dev.vkreel.softgpu.shader.ir.Builder;
import dev.vkreel.softgpu.shader.ir.Kind;
import dev.vkreel.softgpu.shader.ir.Node;
import dev.vkreel.softgpu.shader.ir.Operation;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.grammar.BuiltIn;
import dev.vkreel.spirv.grammar.GroupOperation;
import dev.vkreel.spirv.grammar.Op;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Subgroup instructions and built-ins. All are made of three actions: a ballot, a shuffle and a reduction. */
final class Subgroups implements Family {
    private static final int ALL = (1 << SUBGROUP_SIZE) - 1;
    private static final int QUAD = 4;

    private final Context context;
    private final Builder b;

    Subgroups(Context context) {
        this.context = context;
        this.b = context.builder;
    }

    /** The scalars of a subgroup built-in, or null for any other. */
    @Nullable
    List<Node> builtIn(int builtIn) {
        return switch (builtIn) {
            case BuiltIn.SubgroupSize -> List.of(b.integer(SUBGROUP_SIZE));
            case BuiltIn.SubgroupLocalInvocationId -> List.of(self());
            case BuiltIn.SubgroupEqMask -> ballotVector(ownBit());
            case BuiltIn.SubgroupLtMask -> ballotVector(before());
            case BuiltIn.SubgroupLeMask -> ballotVector(upToSelf());
            case BuiltIn.SubgroupGeMask -> ballotVector(b.with(XOR, before(), ALL));
            case BuiltIn.SubgroupGtMask -> ballotVector(b.with(XOR, upToSelf(), ALL));
            default -> null;
        };
    }

    @Override
    public @Nullable Value translate(Instruction at) {
        return switch (at.opcode()) {
            case Op.GroupNonUniformElect -> context.result(at, b.op(EQ, first(), self()));
            case Op.GroupNonUniformAll -> context.result(at, all(context.scalar(at, 1)));
            case Op.SubgroupAllKHR -> context.result(at, all(context.scalar(at, 0)));
            case Op.GroupNonUniformAny -> context.result(at, b.isNonZero(ballot(context.scalar(at, 1))));
            case Op.SubgroupAnyKHR -> context.result(at, b.isNonZero(ballot(context.scalar(at, 0))));
            case Op.GroupNonUniformAllEqual -> context.result(at, allEqual(context.nodes(at, 1)));
            case Op.SubgroupAllEqualKHR -> context.result(at, allEqual(context.nodes(at, 0)));
            case Op.GroupNonUniformBallot -> context.result(at, ballotVector(ballot(context.scalar(at, 1))));
            case Op.SubgroupBallotKHR -> context.result(at, ballotVector(ballot(context.scalar(at, 0))));
            case Op.GroupNonUniformInverseBallot -> context.result(at, b.isNonZero(b.and(bits(at, 1), ownBit())));
            case Op.GroupNonUniformBallotBitExtract ->
                context.result(at, b.isNonZero(b.with(AND, b.op(USHR, bits(at, 1), context.index(at, 2)), 1)));
            case Op.GroupNonUniformBallotBitCount ->
                context.result(
                        at,
                        b.op(
                                BIT_COUNT,
                                b.and(
                                        bits(at, 2),
                                        switch (scan(at)) {
                                            case NONE -> b.integer(ALL);
                                            case INCLUSIVE -> upToSelf();
                                            case EXCLUSIVE -> before();
                                        })));
            case Op.GroupNonUniformBallotFindLSB -> context.result(at, context.numbers.lowestBit(bits(at, 1)));
            case Op.GroupNonUniformBallotFindMSB -> context.result(at, context.numbers.highestBit(bits(at, 1)));
            case Op.GroupNonUniformBroadcast, Op.GroupNonUniformShuffle -> shuffle(at, 1, context.index(at, 2));
            case Op.SubgroupReadInvocationKHR -> shuffle(at, 0, context.index(at, 1));
            case Op.GroupNonUniformBroadcastFirst -> shuffle(at, 1, first());
            case Op.SubgroupFirstInvocationKHR -> shuffle(at, 0, first());
            case Op.GroupNonUniformShuffleXor -> shuffle(at, 1, b.op(XOR, self(), context.index(at, 2)));
            case Op.GroupNonUniformShuffleUp -> shuffle(at, 1, b.sub(self(), context.index(at, 2)));
            case Op.GroupNonUniformShuffleDown -> shuffle(at, 1, b.add(self(), context.index(at, 2)));
            case Op.GroupNonUniformQuadBroadcast -> shuffle(at, 1, inCluster(QUAD, context.index(at, 2)));
            case Op.GroupNonUniformQuadSwap -> shuffle(at, 1, b.op(XOR, self(), b.add(context.index(at, 2), 1)));
            case Op.GroupNonUniformRotateKHR ->
                shuffle(at, 1, inCluster(cluster(at), b.add(self(), context.index(at, 2))));
            case Op.GroupNonUniformIAdd, Op.GroupNonUniformFAdd -> reduce(at, ADD, 0);
            case Op.GroupNonUniformIMul, Op.GroupNonUniformFMul -> reduce(at, MUL, 1);
            case Op.GroupNonUniformBitwiseAnd, Op.GroupNonUniformLogicalAnd -> reduce(at, AND, -1);
            case Op.GroupNonUniformBitwiseOr, Op.GroupNonUniformLogicalOr -> reduce(at, OR, 0);
            case Op.GroupNonUniformBitwiseXor, Op.GroupNonUniformLogicalXor -> reduce(at, XOR, 0);
            case Op.GroupNonUniformSMin, Op.GroupNonUniformUMin, Op.GroupNonUniformFMin ->
                reduce(at, MIN, Double.POSITIVE_INFINITY);
            case Op.GroupNonUniformSMax, Op.GroupNonUniformUMax, Op.GroupNonUniformFMax ->
                reduce(at, MAX, Double.NEGATIVE_INFINITY);
            default -> null;
        };
    }

    private Node self() {
        return b.with(AND, context.lane(), SUBGROUP_SIZE - 1);
    }

    private Node ownBit() {
        return b.op(SHL, b.integer(1), self());
    }

    private Node before() {
        return b.add(ownBit(), -1);
    }

    private Node upToSelf() {
        return b.or(before(), ownBit());
    }

    private Node ballot(Node condition) {
        return b.call(new Action.Ballot(), Kind.INT, b.and(b.mask().guard().lanes(), condition));
    }

    private List<Node> ballotVector(Node bits) {
        return List.of(bits, b.integer(0), b.integer(0), b.integer(0));
    }

    private Node bits(Instruction at, int operand) {
        return b.with(AND, context.scalar(at, operand), ALL);
    }

    private Node first() {
        return context.numbers.lowestBit(ballot(b.integer(-1)));
    }

    private Node all(Node condition) {
        return b.with(EQ, ballot(b.not(condition)), 0);
    }

    private Node allEqual(List<Node> value) {
        Node equal = b.integer(-1);
        for (Node node : value) {
            equal = b.and(equal, b.op(EQ, node, from(node, first())));
        }
        return all(equal);
    }

    private Node inCluster(int size, Node index) {
        return b.or(b.with(AND, self(), -size), b.with(AND, index, size - 1L));
    }

    private Node from(Node value, Node lane) {
        return value.isVarying() ? b.call(new Action.Shuffle(), value.kind(), value, lane) : value;
    }

    private @Nullable Value shuffle(Instruction at, int operand, Node lane) {
        return Components.map(context, at, operand, in -> from(in.get(0), lane));
    }

    /** The optional fourth operand. */
    private int cluster(Instruction at) {
        return at.count() > 3
                ? Integer.highestOneBit(Math.clamp(context.module.intConstant(at.operand(3)), 1, SUBGROUP_SIZE))
                : SUBGROUP_SIZE;
    }

    private static Action.Scan scan(Instruction at) {
        return switch (at.operand(1)) {
            case GroupOperation.Reduce, GroupOperation.ClusteredReduce -> Action.Scan.NONE;
            case GroupOperation.InclusiveScan -> Action.Scan.INCLUSIVE;
            case GroupOperation.ExclusiveScan -> Action.Scan.EXCLUSIVE;
            default -> throw new UnsupportedShaderException(GroupOperation.name(at.operand(1)));
        };
    }

    /** An infinite identity stands for the end of an integer's range. */
    private @Nullable Value reduce(Instruction at, Operation operation, double identity) {
        boolean unsigned = at.opcode() == Op.GroupNonUniformUMin || at.opcode() == Op.GroupNonUniformUMax;
        Action action = new Action.Reduce(operation, cluster(at), scan(at));
        return Components.map(context, at, 2, in -> {
            Node value = unsigned ? context.numbers.biased(in.get(0)) : in.signed(0);
            Node start = b.like(value, identity);
            if (!unsigned
                    && Double.isInfinite(identity)
                    && in.type(0) instanceof Type.Int type
                    && type.width() < Integer.SIZE) {
                start = b.with(SHR, start, Integer.SIZE - type.width());
            }
            Node result = b.call(action, value.kind(), b.mask().guard().lanes(), value, start);
            return unsigned ? context.numbers.biased(result) : result;
        });
    }
}
