package dev.vkreel.softgpu.shader.translate;

import static dev.vkreel.softgpu.shader.ir.Operation.*;

import dev.vkreel.softgpu.shader.UnsupportedShaderException;
import dev.vkreel.softgpu.shader.ir.Action;
import dev.vkreel.softgpu.shader.ir.Builder;
import dev.vkreel.softgpu.shader.ir.Kind;
import dev.vkreel.softgpu.shader.ir.Node;
import dev.vkreel.softgpu.shader.ir.Rate;
import dev.vkreel.softgpu.shader.ir.Space;
import dev.vkreel.softgpu.shader.translate.Value.Descriptors;
import dev.vkreel.softgpu.shader.translate.Value.Local;
import dev.vkreel.softgpu.shader.translate.Value.Memory;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.grammar.Decoration;
import dev.vkreel.spirv.grammar.Op;
import dev.vkreel.spirv.grammar.StorageClass;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Variables, access chains, loads and stores. */
final class Pointers implements Family {
    /** A store to a computed index rewrites every element that it might hit. Beyond this many, memory is cheaper. */
    private static final int MAX_STORE_TARGETS = 8;

    /** The slots that any store may have changed. */
    final BitSet written = new BitSet();

    private final Context context;
    private final Builder b;
    private final Shapes shapes;
    private final Buffers buffers;
    private final Set<Integer> inMemory;
    private final Map<Integer, Node> privateSpaces = new HashMap<>();

    /** {@code inMemory} names the variables that must not be held in slots, and grows when another is found. */
    Pointers(Context context, Set<Integer> inMemory) {
        this.context = context;
        this.b = context.builder;
        this.shapes = context.shapes;
        this.buffers = new Buffers(context);
        this.inMemory = inMemory;
    }

    @Override
    public @Nullable Value translate(Instruction at) {
        return switch (at.opcode()) {
            case Op.Variable ->
                ownVariable(at.id(), context.module.pointee(context.type(at)), at.count() > 1 ? at.operand(1) : 0);
            case Op.Load -> context.result(at, load(context.operand(at, 0)));
            case Op.Store -> store(context.operand(at, 0), context.nodes(at, 1));
            case Op.CopyMemory -> store(context.operand(at, 0), load(context.operand(at, 1)));
            case Op.AccessChain, Op.InBoundsAccessChain -> chain(context.operand(at, 0), at, 1);
            case Op.PtrAccessChain, Op.InBoundsPtrAccessChain -> {
                Memory base = memory(context.operand(at, 0));
                yield chain(base.with(List.of(base.handle(), advance(base, at, 1, elementStride(at, base)))), at, 2);
            }
            case Op.ArrayLength -> context.result(at, arrayLength(memory(context.operand(at, 0)), at.operand(1)));
            case Op.PtrEqual -> context.result(at, equal(at));
            case Op.PtrNotEqual -> context.result(at, b.not(equal(at)));
            case Op.PtrDiff -> {
                Memory first = memory(context.operand(at, 0));
                Node bytes =
                        b.sub(first.address(), memory(context.operand(at, 1)).address());
                Type.Scalar type = Shapes.component(context.type(at));
                yield context.result(
                        at,
                        context.numbers.fit(
                                b.convert(Shapes.kind(type), b.with(DIV, bytes, elementStride(at, first))), type));
            }
            default -> null;
        };
    }

    /** A variable of which each invocation has its own copy. It starts as zero if the initialiser is 0. */
    Value ownVariable(int id, Type type, int initializer) {
        Value pointer;
        if (inMemory.contains(id) || shapes.bytes(type) > Shapes.MAX_SCALARS) {
            int bytes = shapes.bytes(type);
            Node handle = privateSpaces.computeIfAbsent(id, _ -> context.space(new Space.Scratch(bytes, 1)));
            pointer = new Memory(
                    type, StorageClass.Private, handle, b.mul(context.lane(), bytes), Layout.of(false, false));
        } else {
            pointer = inSlots(id, type, context.zero(type));
        }
        if (initializer != 0) {
            store(pointer, context.value(initializer).nodes());
        }
        return pointer;
    }

    Local inSlots(int id, Type type, List<Node> contents) {
        int first = context.allocate(contents.size());
        Context.write(context.slots, first, contents);
        return new Local(type, id, List.of(first), b.integer(0));
    }

    /** A pointer to descriptors; once it has come down to one block, a pointer to the block's memory. */
    Value descriptors(Type type, int storageClass, Node handle) {
        if (!(type instanceof Type.Struct) || storageClass == StorageClass.UniformConstant) {
            return new Descriptors(type, storageClass, handle);
        }
        boolean storage = storageClass == StorageClass.StorageBuffer
                || context.module.decorations().has(type.id(), Decoration.BufferBlock);
        return new Memory(type, storageClass, handle, b.integer(0), Layout.of(true, !storage));
    }

    static Memory memory(Value pointer) {
        if (pointer instanceof Memory memory) {
            return memory;
        }
        throw new IllegalArgumentException("an operand does not point to a buffer or to shared memory");
    }

    List<Node> load(Value pointer) {
        if (pointer instanceof Local local) {
            List<Node> nodes = new ArrayList<>();
            for (int i = 0; i < shapes.count(local.type()); i++) {
                List<Node> options = new ArrayList<>();
                for (int start : local.starts()) {
                    options.add(context.slots[start + i]);
                }
                context.spend(options.size() / 16);
                nodes.add(Composites.pick(b, local.choice(), options));
            }
            return nodes;
        }
        if (pointer instanceof Descriptors descriptors) {
            // A combined descriptor is both the image and the sampler.
            int each = shapes.count(descriptors.type().withoutArrays());
            List<Node> handles = new ArrayList<>();
            for (int i = 0; i * each < shapes.count(descriptors.type()); i++) {
                handles.addAll(Collections.nCopies(each, b.add(descriptors.handle(), i)));
            }
            return handles;
        }
        return buffers.load(memory(pointer));
    }

    Value store(Value pointer, List<Node> nodes) {
        context.of(pointer.type(), nodes);
        if (!(pointer instanceof Local local)) {
            buffers.store(memory(pointer), nodes);
            return Value.NONE;
        }
        List<Integer> starts = local.starts();
        if (starts.size() > MAX_STORE_TARGETS
                && context.module.definition(local.variable()).operand(0) != StorageClass.Output) {
            inMemory.add(local.variable());
        }
        for (int k = 0;
                k < starts.size() && !(starts.size() > MAX_STORE_TARGETS && inMemory.contains(local.variable()));
                k++) {
            Node chosen = b.with(EQ, local.choice(), k);
            for (int i = 0; i < nodes.size(); i++) {
                int slot = starts.get(k) + i;
                context.slots[slot] = b.select(chosen, nodes.get(i), context.slots[slot]);
                written.set(slot);
            }
        }
        return Value.NONE;
    }

    private Value chain(Value base, Instruction at, int firstIndex) {
        Value pointer = base;
        for (int operand = firstIndex; operand < at.count(); operand++) {
            Type whole = pointer.type();
            if (pointer instanceof Local local) {
                pointer = step(local, context.index(at, operand));
            } else if (pointer instanceof Descriptors array) {
                int each = 1;
                for (Type inner = whole.part(0); inner instanceof Type.Array; inner = inner.part(0)) {
                    each *= inner.parts();
                }
                Node element = b.with(AND, b.mul(context.index(at, operand), each), Space.LAST_ELEMENT);
                pointer = descriptors(whole.part(0), array.storageClass(), b.add(array.handle(), element));
            } else {
                pointer = step(memory(pointer), at, operand);
            }
        }
        return pointer;
    }

    private Local step(Local local, Node index) {
        Type whole = local.type();
        if (whole.parts() == 0) {
            throw new IllegalArgumentException("it indexes something that has no parts");
        }
        Node bounded = context.numbers.clamp(index, 0, whole.parts() - 1);
        int first = bounded.isConstant() ? (int) bounded.bits() : 0;
        int count = bounded.isConstant() ? 1 : whole.parts();
        if (count > 1 && whole instanceof Type.Struct) {
            throw new IllegalArgumentException("the index of a member is not a constant");
        }
        List<Integer> starts = new ArrayList<>();
        for (int start : local.starts()) {
            for (int i = first; i < first + count; i++) {
                starts.add(start + shapes.start(whole, i));
            }
        }
        Node choice = count == 1 ? local.choice() : b.add(b.mul(local.choice(), count), bounded);
        return new Local(whole.part(first), local.variable(), starts, choice);
    }

    private Memory step(Memory memory, Instruction at, int operand) {
        Type whole = memory.type();
        if (whole instanceof Type.Struct) {
            return member(memory, context.module.intConstant(at.operand(operand)));
        }
        Node address = advance(memory, at, operand, memory.layout().stride(whole, shapes));
        return new Memory(
                whole.part(0),
                memory.storageClass(),
                memory.handle(),
                address,
                memory.layout().inside(whole, 0));
    }

    private Memory member(Memory memory, int index) {
        Type whole = memory.type();
        Type part = whole.part(index);
        Node address = b.add(memory.address(), memory.layout().offset(whole, index, shapes));
        return new Memory(
                part,
                memory.storageClass(),
                memory.handle(),
                address,
                memory.layout().inside(whole, index));
    }

    private Node advance(Memory memory, Instruction at, int operand, int stride) {
        Node index = b.convert(
                memory.address().kind(),
                context.numbers.signed(context.scalar(at, operand), context.component(at, operand)));
        if (memory.storageClass() == StorageClass.Private) {
            // An index out of range must not reach the next invocation's copy.
            index = context.numbers.clamp(index, 0, memory.type().parts() - 1);
        }
        return b.add(memory.address(), b.mul(index, stride));
    }

    private int elementStride(Instruction at, Memory pointer) {
        if (!pointer.layout().explicit()) {
            return shapes.bytes(pointer.type());
        }
        return context.module
                .decorations()
                .value(context.module.typeOf(at.operand(0)).id(), Decoration.ArrayStride)
                .orElse(0);
    }

    private Node arrayLength(Memory block, int member) {
        if (block.address().kind().isWide()) {
            throw new UnsupportedShaderException("OpArrayLength on a device address");
        }
        Memory array = member(block, member);
        Node size = b.call(
                        new Action.Size(),
                        List.of(block.handle()),
                        block.handle().rate().max(Rate.DRAW),
                        List.of(Kind.INT))
                .getFirst();
        return b.with(
                UDIV,
                b.with(MAX, b.sub(size, array.address()), 0),
                array.layout().stride(array.type(), shapes));
    }

    private Node equal(Instruction at) {
        Memory first = memory(context.operand(at, 0));
        Memory second = memory(context.operand(at, 1));
        return b.and(b.op(EQ, first.handle(), second.handle()), b.op(EQ, first.address(), second.address()));
    }
}
