package dev.vkreel.softgpu.shader.translate;

import dev.vkreel.softgpu.shader.Port;
import dev.vkreel.softgpu.shader.UnsupportedShaderException;
import dev.vkreel.softgpu.shader.ir.Action;
import dev.vkreel.softgpu.shader.ir.Action.ImageAccess;
import dev.vkreel.softgpu.shader.ir.Action.ImageOperand;
import dev.vkreel.softgpu.shader.ir.Builder;
import dev.vkreel.softgpu.shader.ir.Kind;
import dev.vkreel.softgpu.shader.ir.Node;
import dev.vkreel.softgpu.shader.ir.Rate;
import dev.vkreel.softgpu.texture.Texture.Atomic;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.grammar.BuiltIn;
import dev.vkreel.spirv.grammar.Dim;
import dev.vkreel.spirv.grammar.ImageOperands;
import dev.vkreel.spirv.grammar.Op;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Image instructions. They only gather operands: the texture package does the work. */
final class Images implements Family {
    /** The handle, the sample, then up to four coordinates. */
    static final int TEXEL_POINTER_SCALARS = 6;

    private static final int RESIDENCY = 4;
    private static final int CUBE_FACES = 6;

    private final Context context;
    private final Builder b;
    private final Pointers pointers;

    Images(Context context, Pointers pointers) {
        this.context = context;
        this.b = context.builder;
        this.pointers = pointers;
    }

    @Override
    public @Nullable Value translate(Instruction at) {
        return switch (at.opcode()) {
            case Op.ImageSampleImplicitLod,
                    Op.ImageSampleExplicitLod,
                    Op.ImageSparseSampleImplicitLod,
                    Op.ImageSparseSampleExplicitLod -> sample(at, ImageAccess.SAMPLE, false, false);
            case Op.ImageSampleDrefImplicitLod,
                    Op.ImageSampleDrefExplicitLod,
                    Op.ImageSparseSampleDrefImplicitLod,
                    Op.ImageSparseSampleDrefExplicitLod -> sample(at, ImageAccess.SAMPLE, true, false);
            case Op.ImageSampleProjImplicitLod, Op.ImageSampleProjExplicitLod ->
                sample(at, ImageAccess.SAMPLE, false, true);
            case Op.ImageSampleProjDrefImplicitLod, Op.ImageSampleProjDrefExplicitLod ->
                sample(at, ImageAccess.SAMPLE, true, true);
            case Op.ImageGather, Op.ImageSparseGather -> sample(at, ImageAccess.GATHER, false, false);
            case Op.ImageDrefGather, Op.ImageSparseDrefGather -> sample(at, ImageAccess.GATHER, true, false);
            case Op.ImageFetch, Op.ImageRead, Op.ImageSparseFetch, Op.ImageSparseRead ->
                texels(at, ImageAccess.FETCH).options(at, 2).result(at);
            case Op.ImageWrite -> write(at);
            case Op.ImageQuerySize -> request(at, ImageAccess.SIZE).result(at);
            case Op.ImageQuerySizeLod ->
                request(at, ImageAccess.SIZE)
                        .add(ImageOperand.LEVEL, integers(at, 1))
                        .result(at);
            case Op.ImageQueryLevels -> request(at, ImageAccess.LEVELS).result(at);
            case Op.ImageQuerySamples -> request(at, ImageAccess.SAMPLES).result(at);
            case Op.ImageQueryLod ->
                request(at, ImageAccess.LOD)
                        .add(ImageOperand.COORDINATE, context.nodes(at, 1))
                        .result(at);
            case Op.ImageSparseTexelsResident -> context.result(at, b.not(b.isNonZero(context.scalar(at, 0))));
            case Op.ImageTexelPointer -> texelPointer(at);
            default -> null;
        };
    }

    private Value sample(Instruction at, ImageAccess access, boolean compares, boolean projective) {
        Request request = request(at, access);
        List<Node> given = context.nodes(at, 1);
        int count = dimensions(request.image) + (request.image.arrayed() ? 1 : 0);
        List<Node> operands = new ArrayList<>(given.subList(0, count));
        if (compares) {
            operands.add(context.scalar(at, 2));
        }
        if (projective) {
            operands.replaceAll(operand -> b.div(operand, given.get(count)));
        }
        request.add(ImageOperand.COORDINATE, operands.subList(0, count))
                .add(ImageOperand.DREF, operands.subList(count, operands.size()));
        boolean gathers = access == ImageAccess.GATHER;
        request.component = gathers && !compares ? context.module.intConstant(at.operand(2)) & 3 : 0;
        return request.options(at, compares || gathers ? 3 : 2).result(at);
    }

    private Request texels(Instruction at, ImageAccess access) {
        Request request = request(at, access);
        List<Node> given = integers(at, 1);
        if (request.image.dim() != Dim.SubpassData) {
            return request.add(ImageOperand.TEXEL, given.subList(0, texelDimensions(request.image)));
        }
        Node layer = context.builtIn(Port.ATTACHMENT_LAYER, 0, Rate.VARYING);
        return request.add(
                ImageOperand.TEXEL, List.of(b.add(given.get(0), pixel(0)), b.add(given.get(1), pixel(1)), layer));
    }

    private Node pixel(int axis) {
        Port port = new Port(
                BuiltIn.FragCoord,
                0,
                axis,
                0,
                true,
                Port.Interpolation.SMOOTH,
                Port.Sampling.CENTER,
                false,
                Port.Capture.NONE);
        return b.convert(Kind.INT, context.input(port, Rate.VARYING));
    }

    private Value write(Instruction at) {
        context.hasSideEffects = true;
        Request request = texels(at, ImageAccess.WRITE);
        List<Node> data = new ArrayList<>();
        for (Node node : context.nodes(at, 2)) {
            Type.Scalar type = context.component(at, 2);
            data.add(
                    type instanceof Type.Int integer && integer.signed()
                            ? context.numbers.signed(node, type)
                            : b.canonical(node));
        }
        if (data.getFirst().kind().isWide()) {
            data = new ArrayList<>(words(data.getFirst()));
        }
        while (data.size() < 4) {
            data.add(b.like(data.getFirst(), 0));
        }
        request.add(ImageOperand.DATA, data).options(at, 3).call(Kind.INT);
        return Value.NONE;
    }

    private Value texelPointer(Instruction at) {
        Value image = context.operand(at, 0);
        List<Node> nodes = new ArrayList<>(List.of(pointers.load(image).getFirst(), context.index(at, 2)));
        nodes.addAll(integers(at, 1));
        return new Value.Data(image.type(), nodes);
    }

    /** Takes and gives bits. */
    Node atomic(Value texelPointer, Atomic operation, Node value, Node comparator) {
        List<Node> nodes = texelPointer.nodes();
        Request request = new Request(ImageAccess.ATOMIC, (Type.Image) texelPointer.type(), nodes.subList(0, 1));
        request.atomic = operation;
        request.add(ImageOperand.TEXEL, nodes.subList(2, 2 + texelDimensions(request.image)));
        request.add(ImageOperand.SAMPLE, request.image.multisampled() ? nodes.subList(1, 2) : List.of());
        List<Node> old = request.add(ImageOperand.VALUE, words(value))
                .add(ImageOperand.COMPARATOR, words(comparator))
                .call(Kind.INT);
        return value.kind().isWide() ? context.numbers.join(old.get(0), old.get(1)) : old.getFirst();
    }

    private List<Node> words(Node value) {
        return value.kind().isWide()
                ? List.of(context.numbers.low(value), context.numbers.high(value))
                : List.of(value);
    }

    private List<Node> integers(Instruction at, int operand) {
        List<Node> nodes = new ArrayList<>();
        Type.Scalar type = Shapes.component(context.operand(at, operand).type().withoutArrays());
        for (Node node : context.nodes(at, operand)) {
            nodes.add(b.convert(Kind.INT, context.numbers.signed(node, type)));
        }
        return nodes;
    }

    private static int dimensions(Type.Image image) {
        return switch (image.dim()) {
            case Dim.Dim1D, Dim.Buffer -> 1;
            case Dim.Dim3D, Dim.Cube -> 3;
            default -> 2;
        };
    }

    /** The faces and layers of a cube array share one coordinate. */
    private static int texelDimensions(Type.Image image) {
        return Math.min(dimensions(image) + (image.arrayed() ? 1 : 0), 3);
    }

    private Request request(Instruction at, ImageAccess access) {
        Value image = context.operand(at, 0);
        return new Request(
                access,
                image.type() instanceof Type.SampledImage sampled ? sampled.image() : (Type.Image) image.type(),
                image.nodes());
    }

    /** The operands of one access, as they are gathered. */
    private final class Request {
        private final ImageAccess access;
        private final Type.Image image;
        private final List<Node> handles;
        private final List<ImageOperand> roles = new ArrayList<>();
        private final List<Node> operands = new ArrayList<>();
        private int component;
        private Atomic atomic = Atomic.LOAD;

        Request(ImageAccess access, Type.Image image, List<Node> handles) {
            this.access = access;
            this.image = image;
            this.handles = handles;
        }

        Request add(ImageOperand role, List<Node> nodes) {
            for (Node node : nodes) {
                if (nodes.size() > role.components() || node.kind().isWide() || !role.takes(node.kind())) {
                    throw new IllegalArgumentException("an operand has the wrong type");
                }

                roles.add(role);
                operands.add(role == ImageOperand.GATHER_OFFSET ? node : b.spread(node));
            }
            return this;
        }

        /** Adds the optional image operands, whose mask is at an index. Those left out only concern the memory model. */
        Request options(Instruction at, int maskIndex) {
            int next = maskIndex + 1;
            for (int mask = at.count() > maskIndex ? at.operand(maskIndex) : 0; mask != 0; mask &= mask - 1) {
                int option = Integer.lowestOneBit(mask);
                switch (option) {
                    case ImageOperands.Bias -> add(ImageOperand.BIAS, context.nodes(at, next++));
                    case ImageOperands.Lod -> {
                        boolean whole = !context.scalar(at, next).kind().isFloating();
                        add(
                                whole ? ImageOperand.LEVEL : ImageOperand.LOD,
                                whole ? integers(at, next++) : context.nodes(at, next++));
                    }
                    case ImageOperands.Grad ->
                        add(ImageOperand.DX, context.nodes(at, next++)).add(ImageOperand.DY, context.nodes(at, next++));
                    case ImageOperands.ConstOffset, ImageOperands.Offset ->
                        add(ImageOperand.OFFSET, integers(at, next++));
                    case ImageOperands.ConstOffsets -> add(ImageOperand.GATHER_OFFSET, integers(at, next++));
                    case ImageOperands.Sample -> add(ImageOperand.SAMPLE, integers(at, next++));
                    case ImageOperands.MinLod -> add(ImageOperand.MIN_LOD, context.nodes(at, next++));
                    case ImageOperands.MakeTexelAvailable, ImageOperands.MakeTexelVisible -> next++;
                    case ImageOperands.Offsets -> throw new UnsupportedShaderException("the image operand Offsets");
                    default -> {}
                }
            }
            return this;
        }

        private void probe(Probes probes) {
            boolean direct = roles.contains(ImageOperand.TEXEL);
            if (direct || access == ImageAccess.SAMPLE || access == ImageAccess.GATHER) {
                probes.descriptors(image, handles);
            }
            if (!direct || image.dim() == Dim.SubpassData) {
                return;
            }
            List<Node> level = all(ImageOperand.LEVEL);
            List<Node> size = query(ImageAccess.SIZE, level);
            List<Node> coordinates = new ArrayList<>(level.isEmpty() ? List.of(b.integer(0)) : level);
            List<Node> bounds =
                    new ArrayList<>(query(ImageAccess.LEVELS, List.of()).subList(0, 1));
            List<Node> texel = all(ImageOperand.TEXEL);
            List<Node> offset = all(ImageOperand.OFFSET);
            for (int axis = 0; axis < texel.size(); axis++) {
                coordinates.add(axis < offset.size() ? b.add(texel.get(axis), offset.get(axis)) : texel.get(axis));
                boolean face = image.dim() == Dim.Cube && axis == 2;
                bounds.add(face ? b.mul(image.arrayed() ? size.get(axis) : b.integer(1), CUBE_FACES) : size.get(axis));
            }
            for (Node sample : all(ImageOperand.SAMPLE)) {
                coordinates.add(sample);
                bounds.add(query(ImageAccess.SAMPLES, List.of()).getFirst());
            }
            probes.texel(image, handles.getFirst(), coordinates, bounds, access != ImageAccess.FETCH);
        }

        private List<Node> query(ImageAccess question, List<Node> level) {
            return new Request(question, image, handles)
                    .add(ImageOperand.LEVEL, level)
                    .call(Kind.INT);
        }

        private List<Node> all(ImageOperand role) {
            return roles.contains(role)
                    ? operands.subList(roles.indexOf(role), roles.lastIndexOf(role) + 1)
                    : List.of();
        }

        List<Node> call(Kind kind) {
            if (context.probes != null) {
                probe(context.probes);
            }
            Action.Image action = new Action.Image(access, roles, component, atomic);
            List<Node> all = new ArrayList<>(List.of(
                    b.spread(
                            action.hasEffect()
                                    ? context.writingLanes()
                                    : b.mask().guard().lanes()),
                    handles.getFirst(),
                    handles.getLast()));
            all.addAll(operands);
            return b.call(action, all, Rate.VARYING, List.of(kind, kind, kind, kind, Kind.INT));
        }

        Value result(Instruction at) {
            boolean sparse = context.type(at) instanceof Type.Struct;
            Type type = sparse ? context.type(at).part(1) : context.type(at);
            Type.Scalar scalar = Shapes.component(type);
            List<Node> results = new ArrayList<>(call(scalar instanceof Type.FloatingPoint ? Kind.FLOAT : Kind.INT));
            if (scalar.width() > Integer.SIZE) {
                // The only 64-bit formats have one integer channel, which arrives as two words.
                results.set(0, context.numbers.join(results.get(0), results.get(1)));
                for (int channel = 1; channel < RESIDENCY; channel++) {
                    results.set(channel, b.bits(Kind.LONG, channel == RESIDENCY - 1 ? 1 : 0));
                }
            }
            List<Node> nodes = new ArrayList<>(sparse ? List.of(results.get(RESIDENCY)) : List.of());
            for (Node node : results.subList(0, context.shapes.count(type))) {
                nodes.add(context.numbers.fit(node, scalar));
            }
            return context.result(at, nodes);
        }
    }
}
