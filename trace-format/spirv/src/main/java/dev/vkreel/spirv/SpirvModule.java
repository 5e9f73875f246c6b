package dev.vkreel.spirv;

import dev.vkreel.spirv.grammar.BuiltIn;
import dev.vkreel.spirv.grammar.Decoration;
import dev.vkreel.spirv.grammar.ExecutionMode;
import dev.vkreel.spirv.grammar.Op;
import dev.vkreel.spirv.grammar.StorageClass;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/**
 * An immutable SPIR-V module. Parsing checks the physical layout, the types and the constants; any method throws
 * {@link SpirvException} where it meets a broken rule. Instructions of unknown extensions are kept as they are.
 */
public final class SpirvModule {
    /** The specification's universal limit. */
    private static final int MAX_BOUND = 0x3fffff;

    private static final int MAX_ENTRY_POINTS = 4096;

    private final int version;
    private final int generator;
    private final int bound;
    private final List<Instruction> instructions;
    private final Map<Integer, Instruction> definitions = new HashMap<>();
    private final Map<Integer, List<Instruction>> functions = new HashMap<>();
    private final Set<Integer> capabilities = new LinkedHashSet<>();
    private final Decorations decorations;
    private final Declarations declarations;

    SpirvModule(int version, int generator, int bound, List<Instruction> all) {
        if (bound < 1 || bound > MAX_BOUND) {
            throw new SpirvException("the id bound " + Integer.toUnsignedString(bound) + " is out of range");
        }
        this.version = version;
        this.generator = generator;
        this.bound = bound;
        this.instructions = List.copyOf(all);
        int start = -1;
        int entries = 0;
        for (int i = 0; i < instructions.size(); i++) {
            Instruction at = instructions.get(i);
            if (at.id() < 0 || at.id() >= bound) {
                throw new SpirvException("%" + Integer.toUnsignedString(at.id()) + " exceeds the id bound");
            }
            if (at.id() != 0 && definitions.put(at.id(), at) != null) {
                throw new SpirvException("%" + at.id() + " is defined twice");
            }
            if (at.opcode() == (start < 0 ? Op.FunctionEnd : Op.Function)) {
                throw new SpirvException("OpFunction and OpFunctionEnd do not pair up");
            }
            if (at.opcode() == Op.Capability) {
                capabilities.add(at.operand(0));
            } else if (at.opcode() == Op.EntryPoint && ++entries > MAX_ENTRY_POINTS) {
                throw new SpirvException("it has more than " + MAX_ENTRY_POINTS + " entry points");
            } else if (at.opcode() == Op.Function) {
                start = i;
            } else if (at.opcode() == Op.FunctionEnd) {
                functions.put(instructions.get(start).id(), instructions.subList(start, i + 1));
                start = -1;
            }
        }
        if (start >= 0) {
            throw new SpirvException("the module ends inside a function");
        }
        decorations = new Decorations(instructions);
        declarations = new Declarations(instructions, decorations);
    }

    public static SpirvModule parse(int[] words) {
        return Binary.read(words);
    }

    public static SpirvModule parse(byte[] bytes) {
        if (bytes.length % Integer.BYTES != 0) {
            throw new SpirvException("its size, " + bytes.length + " bytes, is not a whole number of words");
        }
        int[] words = new int[bytes.length / Integer.BYTES];
        ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asIntBuffer().get(words);
        return parse(words);
    }

    public int[] toWords() {
        return Binary.write(version, generator, bound, instructions);
    }

    public byte[] toBytes() {
        int[] words = toWords();
        byte[] bytes = new byte[words.length * Integer.BYTES];
        ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asIntBuffer().put(words);
        return bytes;
    }

    public Editor edit() {
        return new Editor(this);
    }

    SpirvModule with(int newBound, List<Instruction> changed) {
        return new SpirvModule(version, generator, newBound, changed);
    }

    /** As in the header: {@code 0x00010600} is 1.6. */
    public int version() {
        return version;
    }

    public int bound() {
        return bound;
    }

    public List<Instruction> instructions() {
        return instructions;
    }

    public List<Instruction> instructions(int opcode) {
        List<Instruction> found = new ArrayList<>();
        for (Instruction instruction : instructions) {
            if (instruction.opcode() == opcode) {
                found.add(instruction);
            }
        }
        return found;
    }

    public Set<Integer> capabilities() {
        return Collections.unmodifiableSet(capabilities);
    }

    public List<String> extensions() {
        return instructions(Op.Extension).stream()
                .map(declared -> declared.string(0))
                .toList();
    }

    public Decorations decorations() {
        return decorations;
    }

    /** What {@code OpName} calls an id. */
    public Optional<String> name(int id) {
        return instructions(Op.Name).stream()
                .filter(name -> name.operand(0) == id)
                .map(name -> name.string(1))
                .findFirst();
    }

    public Instruction definition(int id) {
        Instruction definition = definitions.get(id);
        if (definition == null) {
            throw new SpirvException("%" + id + " is used and never defined");
        }
        return definition;
    }

    /** The type that an id declares. */
    public Type type(int id) {
        return declarations.type(id);
    }

    /** The type of a value. */
    public Type typeOf(int value) {
        return type(definition(value).type());
    }

    public Type pointee(Type pointer) {
        if (pointer instanceof Type.Pointer known) {
            return type(known.pointee());
        }
        throw new SpirvException("type %" + pointer.id() + " stands where a pointer must");
    }

    /** The value of a constant; a specialisation constant has its default. Empty for any other id. */
    public Optional<Constant> constant(int id) {
        return Optional.ofNullable(declarations.constant(id));
    }

    /** The value of an id that must be an integer constant. */
    public int intConstant(int id) {
        Constant constant = declarations.constant(id);
        if (constant == null) {
            throw new SpirvException("%" + id + " stands where a constant must");
        }
        return constant.intValue();
    }

    /** This module with new defaults for specialisation constants: the bits of each, by {@code SpecId}. */
    public SpirvModule specialize(Map<Integer, Long> values) {
        if (values.isEmpty()) {
            return this;
        }
        List<Instruction> changed = new ArrayList<>();
        for (Instruction at : instructions) {
            Long bits = decorations.has(at.id(), Decoration.SpecId)
                    ? values.get(decorations.value(at.id(), Decoration.SpecId).getAsInt())
                    : null;
            changed.add(bits == null ? at : withDefault(at, bits));
        }
        return with(bound, changed);
    }

    private static Instruction withDefault(Instruction at, long bits) {
        return switch (at.opcode()) {
            case Op.SpecConstantTrue, Op.SpecConstantFalse ->
                Instruction.withResult(bits != 0 ? Op.SpecConstantTrue : Op.SpecConstantFalse, at.type(), at.id());
            case Op.SpecConstant ->
                at.count() > 1 ? at.withOperands((int) bits, (int) (bits >>> 32)) : at.withOperands((int) bits);
            default -> at;
        };
    }

    /** The indices of those operands of an instruction that are ids. */
    public int[] idOperands(Instruction instruction) {
        boolean wide = instruction.opcode() == Op.Switch
                && typeOf(instruction.operand(0)) instanceof Type.Int selector
                && selector.width() > Integer.SIZE;
        return IdOperands.of(instruction, wide ? 2 : 1);
    }

    public List<EntryPoint> entryPoints() {
        List<EntryPoint> entries = new ArrayList<>();
        Map<Integer, List<Instruction>> modesByFunction = new HashMap<>();
        for (Instruction at : instructions) {
            if (EntryPoint.isMode(at)) {
                modesByFunction
                        .computeIfAbsent(at.operand(0), _ -> new ArrayList<>())
                        .add(at);
            }
        }
        modesByFunction.replaceAll((_, modes) -> List.copyOf(modes));
        for (Instruction entry : instructions(Op.EntryPoint)) {
            List<Instruction> modes = modesByFunction.getOrDefault(entry.operand(1), List.of());
            List<Integer> ids = Arrays.stream(entry.operandsFrom(entry.afterString(2)))
                    .boxed()
                    .toList();
            entries.add(new EntryPoint(entry.operand(0), entry.operand(1), entry.string(2), ids, modes));
        }
        return entries;
    }

    public Optional<EntryPoint> entryPoint(int executionModel, String name) {
        for (EntryPoint entry : entryPoints()) {
            if (entry.model() == executionModel && entry.name().equals(name)) {
                return Optional.of(entry);
            }
        }
        return Optional.empty();
    }

    /** The three dimensions of an entry point's workgroup. The {@code WorkgroupSize} built-in overrides the modes. */
    public int[] workgroupSize(EntryPoint entry) {
        for (Instruction at : instructions(Op.Decorate)) {
            Constant size = declarations.constant(at.operand(0));
            if (size != null && at.operand(1) == Decoration.BuiltIn && at.operand(2) == BuiltIn.WorkgroupSize) {
                return new int[] {
                    size.part(0).intValue(),
                    size.part(1).intValue(),
                    size.part(2).intValue()
                };
            }
        }
        int[] size = {1, 1, 1};
        for (Instruction mode : entry.modes()) {
            for (int i = 0; i < size.length; i++) {
                switch (mode.operand(1)) {
                    case ExecutionMode.LocalSize -> size[i] = mode.operand(2 + i);
                    case ExecutionMode.LocalSizeId -> size[i] = intConstant(mode.operand(2 + i));
                    default -> {}
                }
            }
        }
        return size;
    }

    /** A function's instructions, from {@code OpFunction} to {@code OpFunctionEnd}. */
    public List<Instruction> function(int id) {
        List<Instruction> function = functions.get(id);
        if (function == null) {
            throw new SpirvException("%" + id + " is not a function");
        }
        return function;
    }

    /** The instructions of every function that an entry point can reach, each once. */
    public List<Instruction> reachable(EntryPoint entry) {
        List<Instruction> reached = new ArrayList<>(function(entry.function()));
        Set<Integer> seen = new HashSet<>(List.of(entry.function()));
        for (int i = 0; i < reached.size(); i++) {
            Instruction at = reached.get(i);
            if (at.opcode() == Op.FunctionCall && seen.add(at.operand(0))) {
                reached.addAll(function(at.operand(0)));
            }
        }
        return reached;
    }

    /** Every variable outside a function. */
    public List<Variable> variables() {
        List<Variable> variables = new ArrayList<>();
        for (Instruction at : instructions) {
            if (isGlobal(at)) {
                variables.add(variable(at.id()));
            }
        }
        return variables;
    }

    public Variable variable(int id) {
        Instruction at = definition(id);
        if (at.opcode() != Op.Variable) {
            throw new SpirvException("%" + id + " is not a variable");
        }
        return new Variable(id, at.operand(0), pointee(type(at.type())), at.count() > 1 ? at.operand(1) : 0);
    }

    /** The variables that an entry point statically uses, by id. */
    public List<Variable> usedVariables(EntryPoint entry) {
        Map<Integer, Variable> used = new TreeMap<>();
        for (Instruction at : reachable(entry)) {
            for (int index : idOperands(at)) {
                Instruction definition = definitions.get(at.operand(index));
                if (definition != null && isGlobal(definition)) {
                    used.computeIfAbsent(definition.id(), this::variable);
                }
            }
        }
        return List.copyOf(used.values());
    }

    private static boolean isGlobal(Instruction at) {
        return at.opcode() == Op.Variable && at.operand(0) != StorageClass.Function;
    }
}
