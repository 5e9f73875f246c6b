package dev.vkreel.analyzer.remap.shader.numbers;

import dev.vkreel.analyzer.remap.shader.code.Code;
import dev.vkreel.analyzer.remap.shader.code.Frozen;
import dev.vkreel.spirv.Editor;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.Variable;
import dev.vkreel.spirv.grammar.Capability;
import dev.vkreel.spirv.grammar.Op;
import dev.vkreel.spirv.grammar.StorageClass;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Takes kinds of numbers out of a {@link Frozen} module. The bytes of its buffers and push constants keep their meaning. */
public final class Numbers {
    private static final Map<Integer, List<Integer>> STORAGE_CAPABILITIES = Map.of(
            Byte.SIZE,
                    List.of(
                            Capability.StorageBuffer8BitAccess,
                            Capability.UniformAndStorageBuffer8BitAccess,
                            Capability.StoragePushConstant8),
            Short.SIZE,
                    List.of(
                            Capability.StorageBuffer16BitAccess,
                            Capability.UniformAndStorageBuffer16BitAccess,
                            Capability.StoragePushConstant16,
                            Capability.StorageInputOutput16));

    private Numbers() {}

    /** The module without this number. */
    public static SpirvModule without(SpirvModule module, NumberType number) {
        Set<NumberType> lowered = EnumSet.of(number);
        lowered.addAll(storedOnly(module));
        return lower(module, lowered, lowered);
    }

    /** The module with no numbers of this width in its buffers and push constants. */
    public static SpirvModule withoutStorage(SpirvModule module, int width) {
        Set<NumberType> flattened = EnumSet.allOf(NumberType.class);
        flattened.removeIf(number -> number.width() != width);
        Set<NumberType> lowered = storedOnly(module);
        flattened.addAll(lowered);
        return lower(module, flattened, lowered);
    }

    /** Numbers that the module may load, store and convert, but not take apart as flat blocks require. */
    private static Set<NumberType> storedOnly(SpirvModule module) {
        Set<NumberType> numbers = EnumSet.allOf(NumberType.class);
        numbers.removeIf(number -> module.capabilities().contains(number.capability()) || !number.isIn(module));
        return numbers;
    }

    private static SpirvModule lower(SpirvModule original, Set<NumberType> flattened, Set<NumberType> lowered) {
        SpirvModule module = new FlatBlocks(
                        new Code(original), type -> flattened.stream().anyMatch(number -> number.isIn(type)))
                .flatten();
        for (NumberType number : lowered) {
            var code = new Code(module);
            Lowering lowering = switch (number) {
                case INT8, INT16 -> new NarrowIntegers(code, number);
                case INT64 -> new WideIntegers(code);
                case FLOAT16, FLOAT64 -> new SinglePrecision(code, number);
            };
            module = lowering.lower();
        }
        return withoutIdleCapabilities(module);
    }

    private static SpirvModule withoutIdleCapabilities(SpirvModule module) {
        Editor editor = module.edit();
        STORAGE_CAPABILITIES.forEach((width, capabilities) -> {
            Predicate<Type> holds = type ->
                    Arrays.stream(NumberType.values()).anyMatch(number -> number.width() == width && number.isIn(type));
            Set<Integer> classes = module.variables().stream()
                    .filter(variable -> holds.test(variable.type()))
                    .map(Variable::storageClass)
                    .collect(Collectors.toSet());
            boolean inStages = classes.contains(StorageClass.Input) || classes.contains(StorageClass.Output);
            boolean inBlocks =
                    classes.stream().anyMatch(FlatBlocks.CLASSES::contains) || FlatBlocks.behindAddress(module, holds);
            capabilities.stream()
                    .filter(capability -> !(capability == Capability.StorageInputOutput16 ? inStages : inBlocks))
                    .forEach(editor::removeCapability);
            if (!inStages && !inBlocks) {
                editor.removeIf(
                        at -> at.opcode() == Op.Extension && at.string(0).equals("SPV_KHR_" + width + "bit_storage"));
            }
        });
        return editor.build();
    }
}
