package dev.vkreel.analyzer.remap.shader.rewrites;

import dev.vkreel.analyzer.remap.shader.code.Code;
import dev.vkreel.analyzer.remap.shader.code.Unfit;
import dev.vkreel.spirv.Decorations;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.Variable;
import dev.vkreel.spirv.grammar.BuiltIn;
import dev.vkreel.spirv.grammar.Decoration;
import dev.vkreel.spirv.grammar.Op;
import dev.vkreel.spirv.grammar.StorageClass;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a built-in off from the pipeline: the shader's loads and stores go to a private variable instead. A member of a
 * block stays declared, which needs no capability. The module has one entry point.
 */
public final class PrivateBuiltIn {
    private final Code code;
    private final SpirvModule module;
    private final int builtIn;
    private final Map<Integer, Holder> holders = new HashMap<>();
    private final Map<Integer, Integer> renames = new HashMap<>();

    /** By storage class, the private variables that stand for the built-in, if the shader touches it. */
    private final Map<Integer, Variable> standIns = new HashMap<>();

    private final Set<Integer> pointers = new HashSet<>();
    private final Set<Integer> loaded = new HashSet<>();
    private boolean observed;

    /**
     * A variable that is the built-in, or a block with it.
     *
     * @param member -1 when the variable itself is the built-in
     */
    private record Holder(Variable variable, int member) {
        /** Which operand of an access chain selects the member. */
        int memberAt() {
            return variable.type() instanceof Type.Struct ? 1 : 2;
        }
    }

    private PrivateBuiltIn(Code code, int builtIn) {
        this.code = code;
        this.builtIn = builtIn;
        module = code.module();
        module.variables().forEach(this::consider);
    }

    /** Whether any code touches the built-in. Some compilers do so without declaring its capability. */
    public static boolean isUsed(SpirvModule module, int builtIn) {
        var search = new PrivateBuiltIn(new Code(module), builtIn);
        return !search.holders.isEmpty()
                && module.entryPoints().stream()
                        .flatMap(entry -> module.reachable(entry).stream())
                        .anyMatch(search::touches);
    }

    private boolean touches(Instruction at) {
        return Arrays.stream(code.inputs(at))
                .mapToObj(holders::get)
                .anyMatch(
                        holder -> holder != null && (holder.member < 0 || holder.member == selectedMember(at, holder)));
    }

    /** The member of the holder's block that an access chain leads to; -1 for any other use of the block. */
    private int selectedMember(Instruction at, Holder holder) {
        boolean chain = at.opcode() == Op.AccessChain || at.opcode() == Op.InBoundsAccessChain;
        return chain && at.count() > holder.memberAt() ? module.intConstant(at.operand(holder.memberAt())) : -1;
    }

    private void detach() {
        if (holders.values().stream().anyMatch(this::isCaptured)) {
            throw new Unfit("transform feedback captures " + BuiltIn.name(builtIn));
        }
        code.rewriteCode(this::redirect);
        holders.values().stream()
                .filter(holder -> holder.member < 0)
                .forEach(holder -> code.editor().remove(holder.variable.id()));
    }

    /**
     * A module without a built-in.
     *
     * @param input what stands for the built-in as an input, if the shader uses that; its type is that of one vertex
     * @param output the same for the output
     * @param observed whether it read a value of the built-in for more than passing it on
     */
    public record Removal(
            SpirvModule module,
            @Nullable Variable input,
            @Nullable Variable output,
            boolean observed) {}

    public static Removal remove(SpirvModule module, int builtIn, int... capabilities) {
        var code = new Code(module);
        var removal = new PrivateBuiltIn(code, builtIn);
        removal.detach();
        Arrays.stream(capabilities).forEach(code.editor()::removeCapability);
        Variable input = removal.standIns.get(StorageClass.Input);
        return new Removal(
                code.build(), input, removal.standIns.get(StorageClass.Output), removal.observed && input != null);
    }

    private void consider(Variable variable) {
        Decorations decorations = module.decorations();
        if (decorations.value(variable.id(), Decoration.BuiltIn).orElse(-1) == builtIn) {
            holders.put(variable.id(), new Holder(variable, -1));
        } else if (variable.type().withoutArrays() instanceof Type.Struct block) {
            IntStream.range(0, block.parts())
                    .filter(i -> decorations
                                    .memberValue(block.id(), i, Decoration.BuiltIn)
                                    .orElse(-1)
                            == builtIn)
                    .forEach(i -> holders.put(variable.id(), new Holder(variable, i)));
        }
    }

    private boolean isCaptured(Holder holder) {
        return holder.member < 0
                ? module.decorations().has(holder.variable.id(), Decoration.Offset)
                : module.decorations()
                        .memberHas(holder.variable.type().withoutArrays().id(), holder.member, Decoration.Offset);
    }

    private void redirect(Instruction original) {
        Instruction at = original;
        for (int input : code.inputs(original)) {
            Holder holder = holders.get(input);
            if (holder != null && holder.member < 0) {
                renames.put(input, standIn(holder));
            } else if (holder != null) {
                at = intoBlock(at, holder);
            }
        }
        at = code.renamed(at, renames);
        boolean chain =
                at.opcode() == Op.AccessChain || at.opcode() == Op.InBoundsAccessChain || at.opcode() == Op.CopyObject;
        if (chain && pointers.contains(at.operand(0))) {
            pointers.add(at.id());
            if (at.count() == 1) {
                renames.put(at.id(), at.operand(0));
            } else {
                code.emit(at.withType(code.pointer(
                        StorageClass.Private,
                        module.pointee(module.type(at.type())).id())));
            }
            return;
        }
        follow(at);
        code.emit(at);
    }

    private void follow(Instruction at) {
        if (at.opcode() == Op.Load && pointers.contains(at.operand(0))) {
            loaded.add(at.id());
        } else if (!((at.opcode() == Op.Store || at.opcode() == Op.CopyMemory) && pointers.contains(at.operand(0)))) {
            if (at.opcode() != Op.CopyMemory && Arrays.stream(code.inputs(at)).anyMatch(pointers::contains)) {
                throw new Unfit(Op.name(at.opcode()) + " takes a pointer to " + BuiltIn.name(builtIn));
            }
            observed |= Arrays.stream(code.inputs(at))
                    .anyMatch(input -> loaded.contains(input) || pointers.contains(input));
        }
    }

    /** An access chain to the built-in's member loses that index, and starts at the private variable. */
    private Instruction intoBlock(Instruction at, Holder holder) {
        int member = selectedMember(at, holder);
        if (member < 0) {
            throw new Unfit("it uses the block that holds " + BuiltIn.name(builtIn) + " as a whole");
        }
        return member != holder.member
                ? at
                : at.withOperands(IntStream.range(0, at.count())
                        .filter(i -> i != holder.memberAt())
                        .map(i -> i == 0 ? standIn(holder) : at.operand(i))
                        .toArray());
    }

    private int standIn(Holder holder) {
        return standIns.computeIfAbsent(holder.variable.storageClass(), _ -> {
                    Type whole = holder.variable.type();
                    Type type =
                            holder.member < 0 ? whole : whole.withoutArrays().part(holder.member);
                    int typeId = holder.member >= 0 && whole instanceof Type.Array vertices
                            ? code.editor().type(Op.TypeArray, type.id(), code.constant(vertices.length()))
                            : type.id();
                    int id = code.editor().variable(module.entryPoints().getFirst(), StorageClass.Private, typeId);
                    pointers.add(id);
                    return new Variable(id, StorageClass.Private, type, 0);
                })
                .id();
    }
}
