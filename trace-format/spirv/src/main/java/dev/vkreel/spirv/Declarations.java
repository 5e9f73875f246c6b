package dev.vkreel.spirv;

import dev.vkreel.spirv.grammar.Decoration;
import dev.vkreel.spirv.grammar.Op;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The types and constants of a module, worked out in order, since array lengths make each depend on the other. */
final class Declarations {
    private static final int MAX_NESTING = 255;
    private static final int MAX_COMPONENTS = 16;

    /** A struct of two of the struct before it doubles, so a few dozen of them would outlast any walk over a type. */
    private static final int MAX_TYPE_PARTS = 1 << 20;

    /** The same for the values in one constant, and in all the constants that operations make. */
    private static final int MAX_CONSTANT_PARTS = 1 << 22;

    private final Decorations decorations;
    private final Map<Integer, Type> types = new HashMap<>();
    private final Map<Integer, Integer> nesting = new HashMap<>();
    private final Map<Integer, Integer> typeParts = new HashMap<>();
    private final Map<Integer, Constant> constants = new HashMap<>();
    private final IdentityHashMap<Constant, Integer> constantParts = new IdentityHashMap<>();
    private int computedParts;

    Declarations(List<Instruction> instructions, Decorations decorations) {
        this.decorations = decorations;
        Map<Integer, Instruction> pointers = new HashMap<>();
        for (Instruction instruction : instructions) {
            if (instruction.opcode() == Op.TypePointer) {
                pointers.put(instruction.id(), instruction);
            }
        }
        for (Instruction instruction : instructions) {
            if (instruction.opcode() == Op.Function) {
                break;
            }
            Instruction declared = instruction.opcode() == Op.TypeForwardPointer
                    ? pointers.getOrDefault(instruction.operand(0), instruction)
                    : instruction;
            if (declared.id() != 0 && Op.name(declared.opcode()).startsWith("OpType")) {
                types.put(declared.id(), readType(declared));
            } else if (declared.type() != 0) {
                Constant constant = readConstant(declared);
                if (constant != null) {
                    count(constant, declared.opcode() == Op.SpecConstantOp);
                    constants.put(declared.id(), constant);
                }
            }
        }
    }

    Type type(int id) {
        Type type = types.get(id);
        if (type == null) {
            throw new SpirvException("%" + id + " is used as a type before it is declared as one");
        }
        return type;
    }

    @Nullable
    Constant constant(int id) {
        return constants.get(id);
    }

    private Type readType(Instruction at) {
        int id = at.id();
        return switch (at.opcode()) {
            case Op.TypeBool -> new Type.Bool(id);
            case Op.TypeInt -> new Type.Int(id, within(at, 0, Long.SIZE), at.operand(1) != 0);
            case Op.TypeFloat -> new Type.FloatingPoint(id, within(at, 0, Long.SIZE));
            case Op.TypeVector -> new Type.Vector(id, part(at, 0, Type.Scalar.class), within(at, 1, MAX_COMPONENTS));
            case Op.TypeMatrix -> new Type.Matrix(id, part(at, 0, Type.Vector.class), within(at, 1, MAX_COMPONENTS));
            case Op.TypeArray -> new Type.Array(id, part(at, 0, Type.class), length(at), stride(id));
            case Op.TypeRuntimeArray -> new Type.RuntimeArray(id, part(at, 0, Type.class), stride(id));
            case Op.TypeStruct -> readStruct(at);
            case Op.TypePointer -> new Type.Pointer(id, at.operand(0), at.operand(1));
            case Op.TypeImage ->
                new Type.Image(
                        id,
                        part(at, 0, Type.class),
                        at.operand(1),
                        at.operand(2),
                        at.operand(3) != 0,
                        at.operand(4) != 0,
                        at.operand(5),
                        at.operand(6));
            case Op.TypeSampledImage -> new Type.SampledImage(id, part(at, 0, Type.Image.class));
            default -> new Type.Opaque(id, at.opcode());
        };
    }

    private Type readStruct(Instruction at) {
        List<Type.Member> members = new ArrayList<>();
        for (int i = 0; i < at.count(); i++) {
            members.add(new Type.Member(
                    part(at, i, Type.class),
                    decorations.memberValue(at.id(), i, Decoration.Offset).orElse(-1),
                    decorations.memberValue(at.id(), i, Decoration.MatrixStride).orElse(0),
                    decorations.memberHas(at.id(), i, Decoration.RowMajor)));
        }
        return new Type.Struct(at.id(), List.copyOf(members));
    }

    private int stride(int id) {
        return decorations.value(id, Decoration.ArrayStride).orElse(0);
    }

    private int length(Instruction array) {
        Constant length = constants.get(array.operand(1));
        if (length == null) {
            throw new SpirvException("the length of array %" + array.id() + " is not a constant");
        }
        // The default of a specialisation constant may be a length that no pipeline uses.
        return Math.clamp(length.scalar().bits(), 0, Integer.MAX_VALUE);
    }

    private static int within(Instruction at, int operand, int most) {
        int value = at.operand(operand);
        if (value < 1 || value > most) {
            throw new SpirvException("type %" + at.id() + " has the impossible size " + value);
        }
        return value;
    }

    private <T extends Type> T part(Instruction whole, int operand, Class<T> kind) {
        Type part = type(whole.operand(operand));
        if (!kind.isInstance(part)) {
            throw new SpirvException("type %" + whole.id() + " cannot be made of type %" + part.id());
        }
        int depth = Math.max(nesting.getOrDefault(part.id(), 0) + 1, nesting.getOrDefault(whole.id(), 0));
        if (depth > MAX_NESTING) {
            throw new SpirvException("types are nested more than " + MAX_NESTING + " deep");
        }
        nesting.put(whole.id(), depth);
        if (typeParts.merge(whole.id(), 1 + typeParts.getOrDefault(part.id(), 0), Integer::sum) > MAX_TYPE_PARTS) {
            throw new SpirvException("type %" + whole.id() + " has more than " + MAX_TYPE_PARTS + " members in all");
        }
        return kind.cast(part);
    }

    private @Nullable Constant readConstant(Instruction at) {
        return switch (at.opcode()) {
            case Op.ConstantTrue, Op.SpecConstantTrue -> scalar(at, 1);
            case Op.ConstantFalse, Op.SpecConstantFalse -> scalar(at, 0);
            case Op.Constant, Op.SpecConstant ->
                scalar(at, Integer.toUnsignedLong(at.operand(0)) | (at.count() > 1 ? (long) at.operand(1) << 32 : 0));
            case Op.ConstantNull, Op.Undef -> Constant.zero(type(at.type()));
            case Op.ConstantComposite, Op.SpecConstantComposite -> composite(at);
            case Op.SpecConstantOp -> ConstantOperations.evaluate(at, type(at.type()), this::constant);
            default -> null;
        };
    }

    /** The parts of a constant at every depth. */
    private int count(Constant constant, boolean computed) {
        if (!(constant instanceof Constant.Composite composite)) {
            return 0;
        }
        Integer known = constantParts.get(constant);
        if (known != null) {
            return known;
        }
        computedParts += computed ? composite.parts().size() : 0;
        long parts = composite.parts().size();
        for (int i = 0; i < composite.parts().size(); i++) {
            Constant part = composite.parts().get(i);
            if (nesting.getOrDefault(part.type().id(), 0)
                    >= nesting.getOrDefault(constant.type().id(), 0)) {
                throw new SpirvException(
                        "a constant of type %" + constant.type().id() + " cannot hold one of type %"
                                + part.type().id());
            }
            parts += count(part, computed);
        }
        if (parts > MAX_CONSTANT_PARTS || computedParts > MAX_CONSTANT_PARTS) {
            throw new SpirvException("constants have more than " + MAX_CONSTANT_PARTS + " parts");
        }
        constantParts.put(constant, (int) parts);
        return (int) parts;
    }

    private Constant scalar(Instruction at, long bits) {
        if (type(at.type()) instanceof Type.Scalar scalar) {
            return new Constant.Scalar(scalar, bits);
        }
        throw new SpirvException("constant %" + at.id() + " is a number, and its type is not");
    }

    private @Nullable Constant composite(Instruction at) {
        Type type = type(at.type());
        List<Constant> parts = new ArrayList<>();
        for (int id : at.operands()) {
            Constant part = constants.get(id);
            if (part == null) {
                return null;
            }
            parts.add(part);
        }
        return parts.size() == type.parts() ? new Constant.Composite(type, List.copyOf(parts)) : null;
    }
}
