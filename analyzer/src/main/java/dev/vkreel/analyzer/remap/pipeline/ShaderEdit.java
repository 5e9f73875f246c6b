package dev.vkreel.analyzer.remap.pipeline;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.spirv.Editor;
import dev.vkreel.spirv.EntryPoint;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.Variable;
import dev.vkreel.spirv.grammar.AddressingModel;
import dev.vkreel.spirv.grammar.Capability;
import dev.vkreel.spirv.grammar.Decoration;
import dev.vkreel.spirv.grammar.ExecutionModel;
import dev.vkreel.spirv.grammar.MemoryModel;
import dev.vkreel.spirv.grammar.Op;
import dev.vkreel.spirv.grammar.StorageClass;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntConsumer;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Adds code to the start or the end of one shader. The result has that shader's entry point alone. Methods that make
 * instructions may be called only from the code given to {@link #atStart} or {@link #atEnd}.
 */
public final class ShaderEdit {
    private static final int MAGIC = 0x07230203;
    private static final int VERSION_1_0 = 0x00010000;

    private final Shader shader;
    private final SpirvModule module;
    private final EntryPoint entry;
    private final Editor editor;
    private final Map<Integer, Integer> shadows = new HashMap<>();
    private final List<Runnable> starts = new ArrayList<>();
    private final List<Runnable> ends = new ArrayList<>();
    private List<Instruction> wrapper = List.of();
    private List<Instruction> written = new ArrayList<>();

    public ShaderEdit(Shader shader) {
        this.shader = shader;
        module = shader.module();
        entry = shader.entry();
        editor = module.edit();
        editor.removeIf(at -> switch (at.opcode()) {
            case Op.EntryPoint ->
                at.operand(0) != entry.model() || !at.string(2).equals(entry.name());
            case Op.ExecutionMode, Op.ExecutionModeId -> at.operand(0) != entry.function();
            default -> false;
        });
    }

    /** A fragment or compute shader that does nothing. The operands are those of its one execution mode. */
    public static Shader empty(int stage, int... mode) {
        Editor editor =
                SpirvModule.parse(new int[] {MAGIC, VERSION_1_0, 0, 1, 0}).edit();
        editor.capability(Capability.Shader);
        editor.add(Instruction.of(Op.MemoryModel, AddressingModel.Logical, MemoryModel.GLSL450));
        int main = editor.newId();
        int model = stage == VK_SHADER_STAGE_FRAGMENT_BIT ? ExecutionModel.Fragment : ExecutionModel.GLCompute;
        editor.add(Instruction.of(Op.EntryPoint, join(new int[] {model, main}, Instruction.words("main"))));
        editor.add(Instruction.of(Op.ExecutionMode, join(new int[] {main}, mode)));
        int nothing = editor.type(Op.TypeVoid);
        editor.addFunction(List.of(
                Instruction.withResult(Op.Function, nothing, main, 0, editor.type(Op.TypeFunction, nothing)),
                Instruction.withResult(Op.Label, 0, editor.newId()),
                Instruction.of(Op.Return),
                Instruction.of(Op.FunctionEnd)));
        return Shader.of(stage, editor.build());
    }

    public Editor editor() {
        return editor;
    }

    public int bool() {
        return editor.type(Op.TypeBool);
    }

    public int uint() {
        return editor.type(Op.TypeInt, Integer.SIZE, 0);
    }

    public int real() {
        return editor.type(Op.TypeFloat, Float.SIZE);
    }

    public int vec(int count) {
        return editor.type(Op.TypeVector, real(), count);
    }

    /** A constant vector of floats. */
    public int vector(float... values) {
        return editor.declare(
                Op.ConstantComposite,
                vec(values.length),
                IntStream.range(0, values.length)
                        .map(i -> editor.floatConstant(values[i]))
                        .toArray());
    }

    /** The variable that is this {@code BuiltIn} by itself, or null. */
    public @Nullable Variable builtIn(int storageClass, int builtIn) {
        return variables(storageClass).stream()
                .filter(variable -> shader.is(variable, builtIn))
                .findFirst()
                .orElse(null);
    }

    /** The entry point's inputs or outputs. */
    public List<Variable> variables(int storageClass) {
        return module.variables().stream()
                .filter(variable -> variable.storageClass() == storageClass
                        && entry.interfaceIds().contains(variable.id()))
                .toList();
    }

    /** Declares an input or output with one decoration, such as its {@code Location}. */
    public int declare(int storageClass, int type, int decoration, int value) {
        int id = editor.variable(entry, storageClass, type);
        editor.decorate(id, decoration, value);
        return id;
    }

    public void mode(int executionMode) {
        if (!entry.has(executionMode)) editor.add(Instruction.of(Op.ExecutionMode, entry.function(), executionMode));
    }

    /** Whether a vertex shader declares an input at a location, even one that it never reads. */
    public boolean hasInputAt(int location) {
        return variables(StorageClass.Input).stream().anyMatch(variable -> {
            int first = module.decorations()
                    .value(variable.id(), Decoration.Location)
                    .orElse(-1);
            return first >= 0 && first <= location && location < first + locations(variable.type());
        });
    }

    /** The first location above all that the inputs or outputs take. */
    public int freeLocation(int storageClass) {
        int free = 0;
        for (Variable variable : variables(storageClass)) {
            int location = module.decorations()
                    .value(variable.id(), Decoration.Location)
                    .orElse(-1);
            if (location >= 0) free = Math.max(free, location + locations(variable.type()));
            if (variable.type().withoutArrays() instanceof Type.Struct block) {
                for (int i = 0; i < block.parts(); i++) {
                    int member = module.decorations()
                            .memberValue(block.id(), i, Decoration.Location)
                            .orElse(-1);
                    if (member >= 0) free = Math.max(free, member + locations(variable.type()));
                }
            }
        }
        return free;
    }

    /** Points the shader's own code at a new private variable instead of an input or output, and returns that. */
    public int shadow(Variable variable) {
        return shadows.computeIfAbsent(
                variable.id(),
                _ -> editor.variable(
                        entry, StorageClass.Private, variable.type().id()));
    }

    /** Removes an input, and gives the shader a value in its place. */
    public void replaceInput(Variable variable, IntSupplier value) {
        int shadow = shadow(variable);
        editor.remove(variable.id());
        atStart(() -> store(shadow, value.getAsInt()));
    }

    public void atStart(Runnable code) {
        starts.add(code);
    }

    /** Adds code wherever the outputs are complete: before each return, or each vertex of a geometry shader. */
    public void atEnd(Runnable code) {
        ends.add(code);
    }

    /** Runs the whole shader several times, with code before each turn. */
    public void repeat(int turns, IntConsumer before) {
        Instruction main = module.definition(entry.function());
        int outer = editor.newId();
        written = new ArrayList<>(List.of(main.withId(outer), Instruction.withResult(Op.Label, 0, editor.newId())));
        for (int turn = 0; turn < turns; turn++) {
            before.accept(turn);
            op(Op.FunctionCall, main.type(), main.id());
        }
        written.addAll(List.of(Instruction.of(Op.Return), Instruction.of(Op.FunctionEnd)));
        wrapper = written;
    }

    /** Makes an instruction, and returns its result. */
    public int op(int opcode, int type, int... operands) {
        int id = editor.newId();
        written.add(Instruction.withResult(opcode, type, id, operands));
        return id;
    }

    public int glsl(int instruction, int type, int... operands) {
        return op(Op.ExtInst, type, join(new int[] {editor.glsl(), instruction}, operands));
    }

    public void store(int pointer, int value) {
        written.add(Instruction.of(Op.Store, pointer, value));
    }

    /** A pointer to a part, of the given type, of what another points to. The indices are values. */
    public int part(int storageClass, int type, int pointer, int... indices) {
        return op(Op.AccessChain, editor.type(Op.TypePointer, storageClass, type), join(new int[] {pointer}, indices));
    }

    /** A pointer to a built-in output, alone or in a block; 0 when the shader declares none. */
    public int output(int builtIn, int type) {
        for (Variable variable : variables(StorageClass.Output)) {
            if (shader.is(variable, builtIn)) return variable.id();
            int member = shader.member(variable, builtIn);
            if (member >= 0) return part(StorageClass.Output, type, variable.id(), editor.intConstant(member));
        }
        return 0;
    }

    public Shader build() {
        Set<Integer> moved = new HashSet<>(shadows.keySet());
        editor.rewriteCode(at -> List.of(redirect(at, moved)));
        boolean geometry = entry.model() == ExecutionModel.Geometry;
        boolean[] inEntry = {false};
        boolean[] started = {false};
        editor.rewriteCode(at -> {
            written = new ArrayList<>();
            int opcode = at.opcode();
            if (opcode == Op.Function) inEntry[0] = at.id() == entry.function();
            if (inEntry[0] && !started[0] && !isPreamble(at)) {
                started[0] = true;
                starts.forEach(Runnable::run);
            }
            if (geometry ? opcode == Op.EmitVertex || opcode == Op.EmitStreamVertex : inEntry[0] && opcode == Op.Return)
                ends.forEach(Runnable::run);
            written.add(at);
            return written;
        });
        if (!wrapper.isEmpty()) {
            int outer = wrapper.getFirst().id();
            editor.addFunction(wrapper);
            editor.rewriteHead(at -> List.of(
                    switch (at.opcode()) {
                        case Op.EntryPoint -> at.withOperand(1, outer);
                        case Op.ExecutionMode, Op.ExecutionModeId -> at.withOperand(0, outer);
                        default -> at;
                    }));
        }
        return shader.with(editor.build());
    }

    /** What may stand before the last variable of a function. */
    private boolean isPreamble(Instruction at) {
        return switch (at.opcode()) {
            case Op.Function, Op.Label, Op.Variable, Op.Line, Op.NoLine -> true;
            case Op.ExtInst -> module.definition(at.operand(0)).string(0).startsWith("NonSemantic.");
            default -> false;
        };
    }

    private Instruction redirect(Instruction at, Set<Integer> moved) {
        if (moved.isEmpty()) return at;
        Instruction changed = at;
        for (int index : module.idOperands(at)) {
            int id = at.operand(index);
            if (!moved.contains(id)) continue;
            changed = changed.withOperand(index, shadows.getOrDefault(id, id));
            if (at.type() != 0 && module.type(at.type()) instanceof Type.Pointer pointer) {
                moved.add(at.id());
                changed = changed.withType(editor.type(Op.TypePointer, StorageClass.Private, pointer.pointee()));
            }
        }
        return changed;
    }

    private static int locations(Type type) {
        return switch (type) {
            case Type.Vector vector -> vector.component().width() * vector.count() > 4 * Integer.SIZE ? 2 : 1;
            case Type.Struct _ ->
                IntStream.range(0, type.parts())
                        .map(i -> locations(type.part(i)))
                        .sum();
            case Type.Array _, Type.Matrix _ -> type.parts() * locations(type.part(0));
            default -> 1;
        };
    }

    private static int[] join(int[] first, int... second) {
        return IntStream.concat(Arrays.stream(first), Arrays.stream(second)).toArray();
    }
}
