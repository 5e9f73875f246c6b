package dev.vkreel.analyzer.remap.shader.rewrites;

import dev.vkreel.analyzer.remap.shader.code.Code;
import dev.vkreel.analyzer.remap.shader.code.Unfit;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.grammar.Op;
import dev.vkreel.spirv.grammar.SelectionControl;
import dev.vkreel.spirv.grammar.StorageClass;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Replaces each use of a dynamically indexed descriptor by a call to a function that switches over constant indices.
 * The switch has a function of its own so that the caller's control flow stays as it is.
 */
public final class ConstantIndices {
    private static final Set<Integer> DERIVING = Set.of(
            Op.AccessChain,
            Op.InBoundsAccessChain,
            Op.Load,
            Op.CopyObject,
            Op.SampledImage,
            Op.Image,
            Op.ImageTexelPointer);

    private final SpirvModule module;
    private final Code code;

    /** For each pointer or handle that depends on a dynamic index, the access chain with that index. */
    private final Map<Integer, Instruction> origins = new HashMap<>();

    private ConstantIndices(SpirvModule module, Resource kind) {
        this.module = module;
        code = new Code(module);
        for (Instruction at : module.instructions()) {
            if (derives(at)) {
                Instruction origin = origin(at);
                if (origin != null || indexesDynamically(at, kind)) {
                    origins.put(at.id(), origin == null ? at : origin);
                }
            }
        }
    }

    public static boolean areNeeded(SpirvModule module, Resource kind) {
        return !new ConstantIndices(module, kind).origins.isEmpty();
    }

    /** A use may depend on two indices, an image's and a sampler's; each round takes care of one. */
    public static SpirvModule in(SpirvModule module, Resource kind) {
        var round = new ConstantIndices(module, kind);
        return round.origins.isEmpty() ? module : in(round.rewrite(), kind);
    }

    private boolean indexesDynamically(Instruction at, Resource kind) {
        if ((at.opcode() != Op.AccessChain && at.opcode() != Op.InBoundsAccessChain)
                || at.count() < 2
                || module.constant(at.operand(1)).isPresent()
                || !(module.typeOf(at.operand(0)) instanceof Type.Pointer base)) {
            return false;
        }
        Type array = module.pointee(base);
        boolean ofDescriptors = base.storageClass() == StorageClass.UniformConstant
                || module.definition(at.operand(0)).opcode() == Op.Variable;
        return (array instanceof Type.Array || array instanceof Type.RuntimeArray)
                && ofDescriptors
                && Resource.of(module, base.storageClass(), array) == kind;
    }

    /** Whether an instruction makes a pointer or a handle, which can be made again elsewhere but not passed there. */
    private boolean derives(Instruction at) {
        return DERIVING.contains(at.opcode())
                && switch (module.type(at.type())) {
                    case Type.Pointer pointer ->
                        at.opcode() != Op.Load && pointer.storageClass() != StorageClass.PhysicalStorageBuffer;
                    case Type.Image _, Type.SampledImage _, Type.Opaque _ -> true;
                    default -> false;
                };
    }

    private @Nullable Instruction origin(Instruction at) {
        return Arrays.stream(code.inputs(at))
                .mapToObj(origins::get)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }

    private SpirvModule rewrite() {
        code.rewriteCode(at -> {
            Instruction origin = origin(at);
            if (origins.containsKey(at.id())) {
                return;
            } else if (origin == null) {
                code.emit(at);
            } else if (at.opcode() == Op.Phi
                    || at.opcode() == Op.Select
                    || at.opcode() == Op.ReturnValue
                    || (at.opcode() == Op.Store && origins.containsKey(at.operand(1)))) {
                throw new Unfit(Op.name(at.opcode()) + " takes a dynamically indexed descriptor");
            } else {
                call(at, origin);
            }
        });
        return code.build();
    }

    private void call(Instruction use, Instruction chain) {
        if (!(module.pointee(module.typeOf(chain.operand(0))) instanceof Type.Array array)) {
            throw new Unfit("it indexes an array of descriptors whose length is not known");
        }
        Set<Instruction> steps = new LinkedHashSet<>();
        Set<Integer> locals = new LinkedHashSet<>();
        gather(use, steps, locals);
        int[] arguments = locals.stream().mapToInt(Integer::intValue).toArray();
        int type = use.type() == 0 ? code.declare(Op.TypeVoid, 0) : use.type();
        int function = code.function(
                type,
                Arrays.stream(arguments).map(id -> module.definition(id).type()).toArray(),
                parameters -> {
                    Map<Integer, Integer> names = new HashMap<>();
                    IntStream.range(0, arguments.length).forEach(i -> names.put(arguments[i], parameters[i]));
                    cases(steps, chain, array.length(), names, type);
                });
        code.emit(Instruction.withResult(
                Op.FunctionCall,
                type,
                use.id() == 0 ? code.editor().newId() : use.id(),
                Code.prepend(function, arguments)));
    }

    /** Finds the instructions to repeat in each case, in order, and the caller's values that they need. */
    private void gather(Instruction at, Set<Instruction> steps, Set<Integer> locals) {
        for (int input : code.inputs(at)) {
            Instruction definition = module.definition(input);
            if (derives(definition)) {
                gather(definition, steps, locals);
            } else if (!isGlobal(definition)) {
                locals.add(input);
            }
        }
        steps.add(at);
    }

    private boolean isGlobal(Instruction definition) {
        return definition.type() == 0
                || definition.opcode() == Op.Function
                || (definition.opcode() != Op.Undef
                        && module.constant(definition.id()).isPresent())
                || (definition.opcode() == Op.Variable && definition.operand(0) != StorageClass.Function);
    }

    private void cases(Set<Instruction> steps, Instruction chain, int length, Map<Integer, Integer> names, int type) {
        boolean isVoid = module.instructions(Op.TypeVoid).stream().anyMatch(declared -> declared.id() == type);
        int[] labels =
                IntStream.range(0, length).map(_ -> code.editor().newId()).toArray();
        int merge = code.editor().newId();
        boolean wide = module.typeOf(chain.operand(1)) instanceof Type.Int index && index.width() > Integer.SIZE;
        int[] targets = IntStream.range(1, length)
                .flatMap(i -> wide ? IntStream.of(i, 0, labels[i]) : IntStream.of(i, labels[i]))
                .toArray();
        code.emit(Op.SelectionMerge, merge, SelectionControl.None);
        code.emit(
                Op.Switch,
                Code.prepend(names.getOrDefault(chain.operand(1), chain.operand(1)), Code.prepend(labels[0], targets)));
        int[] results = new int[2 * length];
        for (int i = 0; i < length; i++) {
            code.label(labels[i]);
            for (Instruction step : steps) {
                Instruction copy = copy(step, names);
                code.emit(step.equals(chain) ? copy.withOperand(1, code.constant(i)) : copy);
                results[2 * i] = copy.id();
            }
            results[2 * i + 1] = labels[i];
            code.emit(Op.Branch, merge);
        }
        code.label(merge);
        if (isVoid) {
            code.emit(Op.Return);
        } else {
            code.emit(Op.ReturnValue, code.op(Op.Phi, type, results));
        }
    }

    private Instruction copy(Instruction step, Map<Integer, Integer> names) {
        Instruction copy = code.renamed(step, names);
        if (step.id() == 0) {
            return copy;
        }
        int id = code.editor().newId();
        names.put(step.id(), id);
        return copy.withId(id);
    }
}
