package dev.vkreel.analyzer.remap.shader.numbers;

import dev.vkreel.analyzer.remap.shader.code.Code;
import dev.vkreel.analyzer.remap.shader.code.Unfit;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.Variable;
import dev.vkreel.spirv.grammar.Capability;
import dev.vkreel.spirv.grammar.Decoration;
import dev.vkreel.spirv.grammar.MemoryAccess;
import dev.vkreel.spirv.grammar.Op;
import dev.vkreel.spirv.grammar.Scope;
import dev.vkreel.spirv.grammar.StorageClass;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Turns the blocks that hold certain types into arrays of words, and assembles each value where it is loaded. After
 * that a type's size no longer matters to any layout, so it can change.
 */
final class FlatBlocks extends Bits {
    static final Set<Integer> CLASSES =
            Set.of(StorageClass.Uniform, StorageClass.StorageBuffer, StorageClass.PushConstant);

    /** Loads and stores are unrolled, so their size needs a bound. */
    private static final int MAX_BYTES_AT_ONCE = 16384;

    private final Predicate<Type> unwanted;
    private final Map<Integer, Place> places = new HashMap<>();

    /**
     * What a pointer into a flattened block stood for.
     *
     * @param descriptor the id of the index into an array of blocks, or 0
     * @param dynamicOffset the id of a word to add to the offset, or 0
     * @param member the struct member around it, which gives the layout of matrices
     * @param spacing the bytes between a vector's components, or 0 when they are packed
     */
    private record Place(
            FlatBlock block,
            int descriptor,
            int dynamicOffset,
            int offset,
            Type type,
            Type.@Nullable Member member,
            int spacing) {}

    FlatBlocks(Code code, Predicate<Type> unwanted) {
        super(code);
        this.unwanted = unwanted;
    }

    /** Whether such a type lies in memory that the module reaches by a device address. */
    static boolean behindAddress(SpirvModule module, Predicate<Type> holds) {
        return module.instructions(Op.TypePointer).stream()
                .anyMatch(pointer -> pointer.operand(0) == StorageClass.PhysicalStorageBuffer
                        && holds.test(module.type(pointer.operand(1))));
    }

    SpirvModule flatten() {
        if (behindAddress(module, unwanted)) {
            throw new Unfit("it reaches such numbers through a buffer device address");
        }
        for (Variable variable : module.variables()) {
            if (unwanted.test(variable.type()) && CLASSES.contains(variable.storageClass())) {
                places.put(
                        variable.id(), new Place(FlatBlock.declare(code, variable), 0, 0, 0, variable.type(), null, 0));
            } else if (unwanted.test(variable.type())
                    && variable.storageClass() == StorageClass.Workgroup
                    && module.decorations().has(variable.type().id(), Decoration.Block)) {
                throw new Unfit("workgroup memory with an explicit layout holds such numbers");
            }
        }
        code.rewriteCode(at -> {
            if (Arrays.stream(code.inputs(at)).anyMatch(places::containsKey)) {
                access(at);
            } else {
                code.emit(at);
            }
        });
        return code.build();
    }

    private void access(Instruction at) {
        switch (at.opcode()) {
            case Op.AccessChain, Op.InBoundsAccessChain, Op.CopyObject -> {
                Place place = place(at, 0);
                for (int index : at.operandsFrom(1)) {
                    place = enter(place, index);
                }
                places.put(at.id(), place);
            }
            case Op.Load -> code.stand(at, load(place(at, 0), memoryOperands(at, 1)));
            case Op.Store -> store(place(at, 0), at.operand(1), memoryOperands(at, 2));
            case Op.CopyMemory -> copy(at);
            case Op.ArrayLength -> {
                Place array = part(place(at, 0), at.operand(1));
                int bytes = code.with(Op.ISub, array.block.lengthInBytes(code, array.descriptor), array.offset);
                code.stand(at, code.with(Op.UDiv, bytes, stride(array)));
            }
            default -> atomic(at);
        }
    }

    private Place place(Instruction at, int operand) {
        Place place = places.get(at.operand(operand));
        if (place == null) {
            throw passedOn(at);
        }
        return place;
    }

    private static Unfit passedOn(Instruction at) {
        return new Unfit(Op.name(at.opcode()) + " takes a pointer into a block that holds such numbers");
    }

    /** An alignment would no longer be true of each word. */
    private static int[] memoryOperands(Instruction at, int from) {
        if (at.count() <= from || (at.operand(from) & MemoryAccess.Aligned) == 0) {
            return at.operandsFrom(from);
        }
        return Code.prepend(at.operand(from) & ~MemoryAccess.Aligned, at.operandsFrom(from + 2));
    }

    private void copy(Instruction at) {
        Place target = places.get(at.operand(0));
        Place source = places.get(at.operand(1));
        int value = source == null
                ? code.op(Op.Load, module.pointee(module.typeOf(at.operand(1))).id(), at.operand(1))
                : load(source);
        if (target == null) {
            code.emit(Op.Store, at.operand(0), value);
        } else {
            store(target, value);
        }
    }

    private void atomic(Instruction at) {
        if (!Op.name(at.opcode()).startsWith("OpAtomic")
                || !(place(at, 0).type instanceof Type.Int type)
                || type.width() != Integer.SIZE) {
            throw passedOn(at);
        }
        int[] operands = at.operands();
        operands[0] = word(place(at, 0), 0);
        // The values follow the scope and the memory semantics, of which a compare-exchange has two.
        for (int i = at.opcode() == Op.AtomicCompareExchange ? 4 : 3; i < operands.length; i++) {
            operands[i] = toWords(type, operands[i])[0];
        }
        if (at.id() == 0) {
            code.emit(at.withOperands(operands));
        } else {
            code.stand(at, fromWords(type, code.words(at.opcode(), operands)));
        }
    }

    private Place enter(Place place, int index) {
        if (place.member == null && !(place.type instanceof Type.Struct)) {
            return new Place(place.block, index, 0, 0, place.type.part(0), null, 0);
        } else if (module.constant(index).isPresent()) {
            return part(place, module.intConstant(index));
        }
        int bytes = code.with(Op.IMul, toWords(module.typeOf(index), index)[0], stride(place));
        Place first = part(place, 0);
        return new Place(
                first.block,
                first.descriptor,
                first.dynamicOffset == 0 ? bytes : code.words(Op.IAdd, first.dynamicOffset, bytes),
                first.offset,
                first.type,
                first.member,
                first.spacing);
    }

    private static Place part(Place whole, int index) {
        Type type = whole.type.part(index);
        if (whole.type instanceof Type.Struct struct) {
            Type.Member member = struct.members().get(index);
            return new Place(
                    whole.block,
                    whole.descriptor,
                    whole.dynamicOffset,
                    whole.offset + member.offset(),
                    type,
                    member,
                    0);
        }
        int spacing = whole.type instanceof Type.Matrix && layout(whole).rowMajor()
                ? layout(whole).matrixStride()
                : 0;
        return new Place(
                whole.block,
                whole.descriptor,
                whole.dynamicOffset,
                whole.offset + index * stride(whole),
                type,
                whole.member,
                spacing);
    }

    private static Type.Member layout(Place place) {
        if (place.member == null) {
            throw new Unfit("it loads a whole array of blocks");
        }
        return place.member;
    }

    private static int stride(Place whole) {
        Type.Member member = layout(whole);
        return switch (whole.type) {
            case Type.Array array -> array.stride();
            case Type.RuntimeArray array -> array.stride();
            case Type.Matrix matrix -> member.rowMajor() ? width(matrix.column()) / Byte.SIZE : member.matrixStride();
            default -> whole.spacing == 0 ? width(whole.type) / Byte.SIZE : whole.spacing;
        };
    }

    private int offset(Place place, int further) {
        return place.dynamicOffset == 0
                ? code.constant(place.offset + further)
                : code.with(Op.IAdd, place.dynamicOffset, place.offset + further);
    }

    private int word(Place place, int index) {
        int pointer = place.block.word(code, place.descriptor, offset(place, index * Integer.BYTES));
        if (module.decorations().has(place.descriptor, Decoration.NonUniform)) {
            code.editor().decorate(pointer, Decoration.NonUniform);
        }
        return pointer;
    }

    /** Where in its word a narrow scalar starts. */
    private int shift(Place place) {
        return code.with(Op.IMul, code.with(Op.BitwiseAnd, offset(place, 0), Integer.BYTES - 1), Byte.SIZE);
    }

    private static int parts(Place place) {
        if (place.type instanceof Type.Array array
                && (long) array.length() * Math.max(1, array.stride()) > MAX_BYTES_AT_ONCE) {
            throw new Unfit("it moves an array of more than " + MAX_BYTES_AT_ONCE + " bytes at once");
        }
        return place.type.parts();
    }

    private int load(Place place, int... memoryOperands) {
        if (parts(place) > 0) {
            return code.op(
                    Op.CompositeConstruct,
                    place.type.id(),
                    IntStream.range(0, parts(place))
                            .map(i -> load(part(place, i), memoryOperands))
                            .toArray());
        }
        int width = width(place.type);
        int[] words = IntStream.range(0, Math.ceilDiv(width, Integer.SIZE))
                .map(i -> code.words(Op.Load, Code.prepend(word(place, i), memoryOperands)))
                .toArray();
        return width < Integer.SIZE
                ? fromWords(place.type, code.words(Op.ShiftRightLogical, words[0], shift(place)))
                : fromWords(place.type, words);
    }

    private void store(Place place, int value, int... memoryOperands) {
        if (parts(place) > 0) {
            for (int i = 0; i < parts(place); i++) {
                store(
                        part(place, i),
                        code.op(Op.CompositeExtract, place.type.part(i).id(), value, i),
                        memoryOperands);
            }
        } else if (width(place.type) < Integer.SIZE) {
            storeNarrow(place, toWords(place.type, value)[0]);
        } else {
            int[] words = toWords(place.type, value);
            for (int i = 0; i < words.length; i++) {
                code.emit(Op.Store, Code.prepend(word(place, i), Code.prepend(words[i], memoryOperands)));
            }
        }
    }

    /** Other invocations may be storing to the rest of the word, so it changes by atomics. */
    private void storeNarrow(Place place, int bits) {
        int pointer = word(place, 0);
        int shift = shift(place);
        int scope = code.constant(
                module.capabilities().contains(Capability.VulkanMemoryModel) ? Scope.QueueFamily : Scope.Device);
        int relaxed = code.constant(0);
        code.words(
                Op.AtomicAnd,
                pointer,
                scope,
                relaxed,
                code.words(Op.Not, code.words(Op.ShiftLeftLogical, code.constant(mask(width(place.type))), shift)));
        code.words(Op.AtomicOr, pointer, scope, relaxed, code.words(Op.ShiftLeftLogical, bits, shift));
    }
}
