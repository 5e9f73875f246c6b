package dev.vkreel.analyzer.remap.older;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pipeline.ModulePass;
import dev.vkreel.spirv.Editor;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.SpirvException;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.grammar.BuiltIn;
import dev.vkreel.spirv.grammar.Capability;
import dev.vkreel.spirv.grammar.Decoration;
import dev.vkreel.spirv.grammar.ExecutionMode;
import dev.vkreel.spirv.grammar.Op;
import dev.vkreel.spirv.grammar.StorageClass;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Writes shaders in the newest version of SPIR-V that the target takes. One that needs a newer capability stays as it is. */
public final class SpirvVersion extends ModulePass {
    private static final String NON_SEMANTIC = "VK_KHR_shader_non_semantic_info";
    private static final int V1_0 = 0x10000;
    private static final int V1_3 = 0x10300;
    private static final int V1_4 = 0x10400;
    private static final int V1_5 = 0x10500;
    private static final int V1_6 = 0x10600;

    /** The bits of the image operands SignExtend, ZeroExtend and Nontemporal, which take no operands of their own. */
    private static final int IMAGE_HINTS = 0x7000;

    private static final int NONTEMPORAL = 0x4000;

    /** The loop controls Unroll and DontUnroll. The others are later hints. */
    private static final int OLD_LOOP_CONTROLS = 0x3;

    private static final Set<Integer> SINCE_1_3 = Set.of(
            Capability.DrawParameters,
            Capability.MultiView,
            Capability.DeviceGroup,
            Capability.VariablePointers,
            Capability.VariablePointersStorageBuffer,
            Capability.StorageBuffer16BitAccess,
            Capability.UniformAndStorageBuffer16BitAccess,
            Capability.StoragePushConstant16,
            Capability.StorageInputOutput16);

    public SpirvVersion(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of("Vulkan 1.1", "Vulkan 1.2", "Vulkan 1.3", "VK_KHR_spirv_1_4", "maintenance4", NON_SEMANTIC);
    }

    @Override
    protected SpirvModule rewrite(SpirvModule given) {
        int api = target().apiVersion();
        SpirvModule module = api >= VK_API_VERSION_1_3 ? given : withoutNonSemantic(given);
        int version = Math.min(
                module.version(),
                api >= VK_API_VERSION_1_3
                        ? V1_6
                        : api >= VK_API_VERSION_1_2 ? V1_5 : api >= VK_API_VERSION_1_1 ? V1_3 : V1_0);
        boolean sizeById = !has("maintenance4")
                && module.entryPoints().stream().anyMatch(entry -> entry.has(ExecutionMode.LocalSizeId));
        if ((version == module.version() && !sizeById) || !fits(module, version)) return module;
        if (version < module.version())
            exact("SPIR-V version", "shaders are written in SPIR-V 1." + (version >> Byte.SIZE & 0xff));
        else exact("maintenance4", "the size of a workgroup is a built-in constant");
        Editor editor = module.edit();
        if (sizeById) sizeByBuiltIn(module, editor);
        if (version < V1_6)
            editor.rewriteCode(at -> List.of(
                    at.opcode() == Op.TerminateInvocation
                            ? Instruction.of(Op.Kill)
                            : withoutHints(at, version < V1_4 ? IMAGE_HINTS : NONTEMPORAL)));
        if (version < V1_4) before14(module, editor);
        if (version < V1_3) before13(module, editor);
        int[] words = editor.build().toWords();
        words[1] = version;
        return SpirvModule.parse(words);
    }

    private SpirvModule withoutNonSemantic(SpirvModule module) {
        if (!module.extensions().contains("SPV_KHR_non_semantic_info")
                && module.instructions(Op.ExtInstImport).stream()
                        .noneMatch(at -> at.string(0).startsWith("NonSemantic."))) return module;
        exact(NON_SEMANTIC, "debug information and debug printing are taken out of shaders");
        Editor editor = module.edit();
        editor.removeExtendedInstructions("NonSemantic.");
        editor.removeIf(at -> at.opcode() == Op.Extension
                && at.string(0).matches("SPV_KHR_(non_semantic_info|relaxed_extended_instruction)"));
        return editor.build();
    }

    private static boolean fits(SpirvModule module, int version) {
        if (version == module.version()) return true;
        boolean comparesPointers = version < V1_4
                && Stream.of(Op.PtrEqual, Op.PtrNotEqual, Op.PtrDiff)
                        .anyMatch(opcode -> !module.instructions(opcode).isEmpty());
        return !comparesPointers
                && module.capabilities().stream()
                        .allMatch(capability -> capability <= Capability.MultiViewport
                                || (version >= V1_3
                                        && (capability <= Capability.GroupNonUniformQuad
                                                || SINCE_1_3.contains(capability)))
                                || (version >= V1_5
                                        && !Capability.name(capability)
                                                .matches("Demote.*|DotProduct.*|UniformDecoration")));
    }

    private static void sizeByBuiltIn(SpirvModule module, Editor editor) {
        if (module.entryPoints().size() > 1)
            throw new SpirvException("several entry points give their workgroup's size by constants");
        Instruction mode =
                module.entryPoints().getFirst().mode(ExecutionMode.LocalSizeId).orElseThrow();
        editor.removeIf(mode::equals);
        editor.add(Instruction.of(Op.ExecutionMode, mode.operand(0), ExecutionMode.LocalSize, 1, 1, 1));
        if (module.instructions(Op.Decorate).stream()
                .anyMatch(at -> at.operand(1) == Decoration.BuiltIn && at.operand(2) == BuiltIn.WorkgroupSize)) return;
        int triple = editor.type(Op.TypeVector, module.typeOf(mode.operand(2)).id(), 3);
        editor.decorate(
                editor.declare(Op.SpecConstantComposite, triple, mode.operandsFrom(2)),
                Decoration.BuiltIn,
                BuiltIn.WorkgroupSize);
    }

    private static Instruction withoutHints(Instruction at, int hints) {
        int index = switch (at.opcode()) {
            case Op.ImageRead,
                    Op.ImageFetch,
                    Op.ImageSampleImplicitLod,
                    Op.ImageSampleExplicitLod,
                    Op.ImageSampleProjImplicitLod,
                    Op.ImageSampleProjExplicitLod -> 2;
            case Op.ImageWrite, Op.ImageGather -> 3;
            default -> Integer.MAX_VALUE;
        };
        return index < at.count() ? at.withOperand(index, at.operand(index) & ~hints) : at;
    }

    private void before14(SpirvModule module, Editor editor) {
        editor.removeIf(at -> at.opcode() == Op.DecorateString
                || at.opcode() == Op.MemberDecorateString
                || at.opcode() == Op.DecorateId
                || (at.opcode() == Op.Decorate
                        && at.operand(1) == Decoration.NonWritable
                        && isOwn(module.definition(at.operand(0)))));
        editor.rewriteHead(at -> List.of(
                at.opcode() != Op.EntryPoint
                        ? at
                        : at.withOperands(IntStream.range(0, at.count())
                                .filter(i -> i < at.afterString(2)
                                        || List.of(StorageClass.Input, StorageClass.Output)
                                                .contains(module.variable(at.operand(i))
                                                        .storageClass()))
                                .map(at::operand)
                                .toArray())));
        editor.rewriteCode(at -> {
            List<Instruction> code = new ArrayList<>();
            switch (at.opcode()) {
                case Op.LoopMerge ->
                    code.add(at.withOperands(at.operand(0), at.operand(1), at.operand(2) & OLD_LOOP_CONTROLS));
                case Op.CopyLogical ->
                    copy(
                            editor,
                            code,
                            at.id(),
                            fixed(module, module.type(at.type())),
                            at.operand(0),
                            module.typeOf(at.operand(0)));
                case Op.Select -> {
                    if (module.typeOf(at.operand(0)) instanceof Type.Bool)
                        select(editor, code, at.id(), fixed(module, module.type(at.type())), at.operands());
                    else code.add(at);
                }
                default -> code.add(at);
            }
            return code;
        });
    }

    /** Values of this type are about to be taken apart, which needs the length of every array. */
    private Type fixed(SpirvModule module, Type type) {
        if (type instanceof Type.Array array) {
            if (module.definition(module.definition(type.id()).operand(1)).opcode() != Op.Constant)
                throw blocked(
                        "has a shader that copies or selects a whole array whose length is a specialisation constant");
            fixed(module, array.element());
        } else if (type instanceof Type.Struct struct) {
            struct.members().forEach(member -> fixed(module, member.type()));
        }
        return type;
    }

    private static boolean isOwn(Instruction at) {
        return at.opcode() == Op.Variable
                && (at.operand(0) == StorageClass.Function || at.operand(0) == StorageClass.Private);
    }

    private static int copy(Editor editor, List<Instruction> code, int result, Type type, int value, Type from) {
        if (type.id() == from.id()) return value;
        int[] parts = IntStream.range(0, type.parts())
                .map(i -> copy(
                        editor, code, editor.newId(), type.part(i), part(editor, code, from, value, i), from.part(i)))
                .toArray();
        code.add(Instruction.withResult(Op.CompositeConstruct, type.id(), result, parts));
        return result;
    }

    /** The operands are a condition and two values. One condition could at first choose only between scalars. */
    private static int select(Editor editor, List<Instruction> code, int result, Type type, int... operands) {
        int[] parts = IntStream.range(0, type.parts())
                .map(i -> select(
                        editor,
                        code,
                        editor.newId(),
                        type.part(i),
                        operands[0],
                        part(editor, code, type, operands[1], i),
                        part(editor, code, type, operands[2], i)))
                .toArray();
        code.add(
                parts.length == 0
                        ? Instruction.withResult(Op.Select, type.id(), result, operands)
                        : Instruction.withResult(Op.CompositeConstruct, type.id(), result, parts));
        return result;
    }

    private static int part(Editor editor, List<Instruction> code, Type type, int value, int index) {
        code.add(Instruction.withResult(Op.CompositeExtract, type.part(index).id(), editor.newId(), value, index));
        return code.getLast().id();
    }

    /** Storage buffers were uniform blocks with a decoration of their own. */
    private static void before13(SpirvModule module, Editor editor) {
        Set<Integer> blocks = module.variables().stream()
                .filter(variable -> variable.storageClass() == StorageClass.StorageBuffer)
                .map(variable -> variable.type().withoutArrays().id())
                .collect(Collectors.toSet());
        if (module.variables().stream()
                .anyMatch(variable -> variable.storageClass() != StorageClass.StorageBuffer
                        && blocks.contains(variable.type().withoutArrays().id())))
            throw new SpirvException("a storage buffer shares its type with another block");
        editor.removeIf(at -> at.opcode() == Op.ModuleProcessed);
        editor.rewriteHead(at -> List.of(
                switch (at.opcode()) {
                    case Op.TypePointer, Op.Variable ->
                        at.operand(0) == StorageClass.StorageBuffer ? at.withOperand(0, StorageClass.Uniform) : at;
                    case Op.Decorate ->
                        at.operand(1) == Decoration.Block && blocks.contains(at.operand(0))
                                ? at.withOperand(1, Decoration.BufferBlock)
                                : at;
                    default -> at;
                }));
    }
}
