package dev.vkreel.softgpu.shader.translate;

import dev.vkreel.softgpu.shader.Port;
import dev.vkreel.softgpu.shader.UnsupportedShaderException;
import dev.vkreel.softgpu.shader.ir.Builder;
import dev.vkreel.softgpu.shader.ir.Kind;
import dev.vkreel.softgpu.shader.ir.Masks;
import dev.vkreel.softgpu.shader.ir.Node;
import dev.vkreel.softgpu.shader.ir.Program;
import dev.vkreel.softgpu.shader.ir.Rate;
import dev.vkreel.softgpu.shader.ir.Space;
import dev.vkreel.spirv.Constant;
import dev.vkreel.spirv.EntryPoint;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.SpirvException;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.grammar.Op;
import dev.vkreel.spirv.grammar.StorageClass;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The state of one translation: what each id stands for, and the slots. A slot holds the present value of one scalar that
 * depends on the path taken, such as part of a variable.
 */
final class Context {
    /** The slot that is true for helper invocations. */
    static final int HELPER = 0;

    private static final int MAX_WORK = 4_000_000;
    private static final int MAX_SPACES = 1 << (Integer.SIZE - 1 - Space.ELEMENT_BITS);

    final SpirvModule module;
    final EntryPoint entry;
    final Builder builder = new Builder();
    final Masks masks = new Masks(builder);
    final Numbers numbers = new Numbers(builder);
    final Shapes shapes = new Shapes();
    final List<Space> spaces = new ArrayList<>();
    final List<Program.Input> inputs = new ArrayList<>();

    /** A slot is null until its id is defined. */
    Node[] slots = {builder.integer(0)};

    boolean discards;
    boolean hasSideEffects;
    boolean isOrderDependent;

    /** Null unless the shader is watched. */
    @Nullable
    Probes probes;

    private final Map<Integer, Value> values = new HashMap<>();
    /** The first slot of each id whose value depends on the path: a phi, or what is read after the loop that made it. */
    private final Map<Integer, Integer> homes = new HashMap<>();

    private final Map<Integer, Node> builtIns = new HashMap<>();
    private final Node deviceHandle;
    private long work;

    Context(SpirvModule module, EntryPoint entry) {
        this.module = module;
        this.entry = entry;
        this.deviceHandle = space(new Space.Device());
    }

    /** Bounds the time and memory that a translation takes, since inlining can grow a shader exponentially. */
    void spend(int amount) {
        work += amount;
        if (work > MAX_WORK || builder.nodes() > MAX_WORK) {
            throw new UnsupportedShaderException("a shader this large once its calls are inlined");
        }
    }

    /** Adds a space and gives its handle. */
    Node space(Space space) {
        if (spaces.size() == MAX_SPACES) {
            throw new UnsupportedShaderException("more than " + MAX_SPACES + " resource variables in a shader");
        }
        spaces.add(space);
        return builder.integer(Space.handle(spaces.size() - 1));
    }

    Node input(Port port, Rate rate) {
        Node node = builder.node(port.isFloat() ? Kind.FLOAT : Kind.INT, rate);
        inputs.add(new Program.Input(port, node));
        return node;
    }

    /** A component of an integer built-in, whether or not the shader declares it. */
    Node builtIn(int builtIn, int component, Rate rate) {
        return builtIns.computeIfAbsent(builtIn * 4 + component, _ -> input(Program.builtIn(builtIn, component), rate));
    }

    Node lane() {
        return builtIn(Program.LANE, 0, Rate.VARYING);
    }

    /** The lanes whose writes others can see. */
    Node writingLanes() {
        return builder.and(builder.mask().guard().lanes(), builder.not(slots[HELPER]));
    }

    /** Adds empty slots and gives the first. */
    int allocate(int count) {
        int first = slots.length;
        spend(count + first / 64);
        slots = Arrays.copyOf(slots, first + count);
        return first;
    }

    List<Node> read(int first, int count) {
        return List.of(Arrays.copyOfRange(slots, first, first + count));
    }

    static void write(Node[] slots, int first, List<Node> nodes) {
        for (int i = 0; i < nodes.size(); i++) {
            slots[first + i] = nodes.get(i);
        }
    }

    /** Gives the result of an instruction slots of its own. */
    void house(Instruction at) {
        homes.put(
                at.id(),
                allocate(at.opcode() == Op.ImageTexelPointer ? Images.TEXEL_POINTER_SCALARS : shapes.count(type(at))));
    }

    int home(int id) {
        return homes.getOrDefault(id, -1);
    }

    /** Says what sort of value a housed id has, and leaves its slots alone. */
    void declare(int id, Value value) {
        values.put(id, value);
    }

    void define(int id, Value value) {
        declare(id, value);
        if (home(id) >= 0) {
            write(slots, home(id), value.nodes());
        }
    }

    Value value(int id) {
        Value value = values.get(id);
        if (value == null) {
            Constant constant = module.constant(id)
                    .orElseThrow(() -> new SpirvException("%" + id + " is used where it has no value"));
            List<Node> nodes = new ArrayList<>(shapes.count(constant.type()));
            flatten(constant, nodes);
            value = of(constant.type(), nodes);
            values.put(id, value);
        }
        return home(id) < 0 ? value : value.with(read(home(id), value.nodes().size()));
    }

    private void flatten(Constant constant, List<Node> nodes) {
        if (constant instanceof Constant.Scalar scalar) {
            nodes.add(numbers.constant(scalar));
        } else if (constant instanceof Constant.Composite composite) {
            for (Constant part : composite.parts()) {
                spend(1);
                flatten(part, nodes);
            }
        } else {
            nodes.addAll(zero(constant.type()));
        }
    }

    List<Node> zero(Type type) {
        List<Node> nodes = new ArrayList<>();
        for (Kind kind : shapes.kinds(type)) {
            nodes.add(builder.bits(kind, 0));
        }
        return nodes;
    }

    /** The value of a type with these scalars, which must be the right ones. */
    Value of(Type type, List<Node> nodes) {
        List<Kind> kinds = shapes.kinds(type);
        spend(kinds.size() / 16);
        for (int i = 0; i < Math.max(kinds.size(), nodes.size()); i++) {
            if (kinds.size() != nodes.size() || kinds.get(i) != nodes.get(i).kind()) {
                throw new IllegalArgumentException("its result does not have its type");
            }
        }
        if (type instanceof Type.Pointer pointer) {
            Layout layout = Layout.of(pointer.storageClass() != StorageClass.Workgroup, false);
            return new Value.Memory(
                    module.pointee(type),
                    pointer.storageClass(),
                    nodes.size() == 1 ? deviceHandle : nodes.getFirst(),
                    nodes.getLast(),
                    layout);
        }
        return new Value.Data(type, nodes);
    }

    Value result(Instruction at, List<Node> nodes) {
        return of(type(at), nodes);
    }

    Value result(Instruction at, Node node) {
        return result(at, List.of(node));
    }

    Type type(Instruction at) {
        return module.type(at.type());
    }

    Value operand(Instruction at, int index) {
        return value(at.operand(index));
    }

    List<Node> nodes(Instruction at, int index) {
        return operand(at, index).nodes();
    }

    Node scalar(Instruction at, int index) {
        return nodes(at, index).getFirst();
    }

    /** The type of an operand's components. */
    Type.Scalar component(Instruction at, int index) {
        return Shapes.component(operand(at, index).type());
    }

    /** An integer operand as a signed 32-bit index. */
    Node index(Instruction at, int index) {
        return builder.convert(Kind.INT, numbers.signed(scalar(at, index), component(at, index)));
    }

    /** The bytes of a variable in the thread's own memory. The offset is that of the lane's own copy. */
    Value.Memory scratch(Type type, int storageClass, int lanes, Node copy) {
        int bytes = shapes.bytes(type);
        return new Value.Memory(
                type,
                storageClass,
                space(new Space.Scratch(bytes, lanes)),
                builder.mul(copy, bytes),
                Layout.of(false, false));
    }
}
