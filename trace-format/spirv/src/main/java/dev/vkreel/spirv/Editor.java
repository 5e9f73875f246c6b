package dev.vkreel.spirv;

import dev.vkreel.spirv.grammar.Op;
import dev.vkreel.spirv.grammar.StorageClass;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** Changes a copy of a module. Whatever is added outside a function finds its own section of the logical layout. */
public final class Editor {
    private static final int VERSION_1_4 = 0x00010400;

    private enum Section {
        CAPABILITIES,
        EXTENSIONS,
        IMPORTS,
        MEMORY_MODEL,
        ENTRY_POINTS,
        MODES,
        SOURCES,
        NAMES,
        PROCESSES,
        DECORATIONS,
        DECLARATIONS
    }

    private final SpirvModule original;
    private final List<Instruction> head = new ArrayList<>();
    private final List<Instruction> code = new ArrayList<>();
    private int bound;

    Editor(SpirvModule original) {
        this.original = original;
        bound = original.bound();
        for (Instruction at : original.instructions()) {
            (at.opcode() == Op.Function || !code.isEmpty() ? code : head).add(at);
        }
    }

    public int newId() {
        return bound++;
    }

    /** Adds an instruction outside the functions, at the end of its section. */
    public void add(Instruction instruction) {
        head.add(instruction);
    }

    /** Adds a function, from {@code OpFunction} to {@code OpFunctionEnd}. */
    public void addFunction(List<Instruction> function) {
        code.addAll(function);
    }

    /** Replaces each instruction of the functions by any number of others. The rewrite may add declarations. */
    public void rewriteCode(Function<Instruction, List<Instruction>> rewrite) {
        rewrite(code, rewrite);
    }

    /** The same for all before the first function. A declaration that the rewrite adds lands before its results. */
    public void rewriteHead(Function<Instruction, List<Instruction>> rewrite) {
        rewrite(head, rewrite);
    }

    private static void rewrite(List<Instruction> list, Function<Instruction, List<Instruction>> rewrite) {
        List<Instruction> before = List.copyOf(list);
        list.clear();
        for (Instruction at : before) {
            list.addAll(rewrite.apply(at));
        }
    }

    public void removeIf(Predicate<Instruction> unwanted) {
        head.removeIf(unwanted);
        code.removeIf(unwanted);
    }

    /** Removes the extended instruction sets whose names start so, with their instructions. */
    public void removeExtendedInstructions(String prefix) {
        Set<Integer> sets = new HashSet<>();
        for (Instruction at : head) {
            if (at.opcode() == Op.ExtInstImport && at.string(0).startsWith(prefix)) sets.add(at.id());
        }
        removeIf(at -> (at.opcode() == Op.ExtInst || at.opcode() == Op.ExtInstWithForwardRefsKHR)
                ? sets.contains(at.operand(0))
                : sets.contains(at.id()));
    }

    /** Removes an id's definition, names and decorations, and takes it off every entry point's interface. */
    public void remove(int id) {
        removeIf(at -> at.id() == id
                || ((section(at) == Section.NAMES || section(at) == Section.DECORATIONS)
                        && at.count() > 0
                        && at.operand(0) == id));
        head.replaceAll(at -> at.opcode() != Op.EntryPoint
                ? at
                : at.withOperands(IntStream.range(0, at.count())
                        .filter(i -> i < at.afterString(2) || at.operand(i) != id)
                        .map(at::operand)
                        .toArray()));
    }

    public void capability(int capability) {
        addOnce(Op.Capability, capability);
    }

    public void removeCapability(int capability) {
        head.removeIf(at -> at.opcode() == Op.Capability && at.operand(0) == capability);
    }

    public void extension(String name) {
        addOnce(Op.Extension, Instruction.words(name));
    }

    /** The id of the GLSL.std.450 instruction set. */
    public int glsl() {
        return declare(Op.ExtInstImport, 0, Instruction.words("GLSL.std.450"));
    }

    public void decorate(int id, int decoration, int... operands) {
        addOnce(Op.Decorate, join(new int[] {id, decoration}, operands));
    }

    public void decorateMember(int struct, int member, int decoration, int... operands) {
        addOnce(Op.MemberDecorate, join(new int[] {struct, member, decoration}, operands));
    }

    /** The id of a type. Structs and arrays carry decorations, so each is new; other types are declared once. */
    public int type(int opcode, int... operands) {
        boolean aggregate = opcode == Op.TypeStruct || opcode == Op.TypeArray || opcode == Op.TypeRuntimeArray;
        return aggregate ? define(opcode, 0, operands) : declare(opcode, 0, operands);
    }

    public int uintConstant(int value) {
        return declare(Op.Constant, type(Op.TypeInt, Integer.SIZE, 0), value);
    }

    public int intConstant(int value) {
        return declare(Op.Constant, type(Op.TypeInt, Integer.SIZE, 1), value);
    }

    public int floatConstant(float value) {
        return declare(Op.Constant, type(Op.TypeFloat, Float.SIZE), Float.floatToRawIntBits(value));
    }

    /** The id of the declaration with this opcode, result type (or 0) and operands, which is added if there is none. */
    public int declare(int opcode, int type, int... operands) {
        for (Instruction at : head) {
            if (at.opcode() == opcode && at.type() == type && Arrays.equals(at.operands(), operands)) {
                return at.id();
            }
        }
        return define(opcode, type, operands);
    }

    /** Adds a global variable that holds a type, and lists it in the entry point's interface where it must be. */
    public int variable(EntryPoint entry, int storageClass, int type) {
        int id = define(Op.Variable, type(Op.TypePointer, storageClass, type), storageClass);
        if (storageClass == StorageClass.Input
                || storageClass == StorageClass.Output
                || original.version() >= VERSION_1_4) {
            head.replaceAll(at -> at.opcode() == Op.EntryPoint && at.operand(1) == entry.function()
                    ? at.withOperands(join(at.operands(), id))
                    : at);
        }
        return id;
    }

    /** Debug information goes, since it may name what an edit has moved or removed. */
    public SpirvModule build() {
        removeExtendedInstructions("NonSemantic.Shader.DebugInfo");
        List<Instruction> all = new ArrayList<>(head);
        all.sort(Comparator.comparing(Editor::section));
        all.addAll(code);
        return original.with(bound, all);
    }

    private int define(int opcode, int type, int... operands) {
        int id = newId();
        head.add(Instruction.withResult(opcode, type, id, operands));
        return id;
    }

    private void addOnce(int opcode, int... operands) {
        if (head.stream().noneMatch(at -> at.opcode() == opcode && Arrays.equals(at.operands(), operands))) {
            head.add(Instruction.of(opcode, operands));
        }
    }

    private static int[] join(int[] first, int... second) {
        return IntStream.concat(Arrays.stream(first), Arrays.stream(second)).toArray();
    }

    private static Section section(Instruction at) {
        return switch (at.opcode()) {
            case Op.Capability -> Section.CAPABILITIES;
            case Op.Extension -> Section.EXTENSIONS;
            case Op.ExtInstImport -> Section.IMPORTS;
            case Op.MemoryModel -> Section.MEMORY_MODEL;
            case Op.EntryPoint -> Section.ENTRY_POINTS;
            case Op.ExecutionMode, Op.ExecutionModeId -> Section.MODES;
            case Op.String, Op.Source, Op.SourceExtension, Op.SourceContinued -> Section.SOURCES;
            case Op.Name, Op.MemberName -> Section.NAMES;
            case Op.ModuleProcessed -> Section.PROCESSES;
            case Op.Decorate,
                    Op.DecorateId,
                    Op.DecorateString,
                    Op.MemberDecorate,
                    Op.MemberDecorateString,
                    Op.DecorationGroup,
                    Op.GroupDecorate,
                    Op.GroupMemberDecorate -> Section.DECORATIONS;
            default -> Section.DECLARATIONS;
        };
    }
}
