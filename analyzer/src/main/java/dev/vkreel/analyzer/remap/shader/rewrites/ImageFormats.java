package dev.vkreel.analyzer.remap.shader.rewrites;

import dev.vkreel.analyzer.remap.shader.code.Code;
import dev.vkreel.analyzer.remap.shader.code.Unfit;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.Variable;
import dev.vkreel.spirv.grammar.ImageFormat;
import dev.vkreel.spirv.grammar.Op;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/** Gives storage images a declared format. The module has one entry point. */
public final class ImageFormats {
    private static final int FORMAT_OPERAND = 6;

    private final SpirvModule module;
    private final Code code;

    private ImageFormats(SpirvModule module) {
        this.module = module;
        code = new Code(module);
    }

    /** The storage images and texel buffers that have no format. */
    public static List<Variable> undeclared(SpirvModule module) {
        return module.variables().stream()
                .filter(variable -> Resource.of(module, variable).isStorage()
                        && variable.type().withoutArrays() instanceof Type.Image image
                        && image.format() == ImageFormat.Unknown)
                .toList();
    }

    /** Declares an {@code ImageFormat} for each of these variables. */
    public static SpirvModule declare(SpirvModule module, Map<Integer, Integer> formats) {
        return new ImageFormats(module).rewrite(formats);
    }

    /** The same for variables that have a format already. */
    public static SpirvModule redeclare(SpirvModule module, Map<Integer, Integer> formats) {
        ImageFormats rewrite = new ImageFormats(module);
        rewrite.retype(new TreeMap<>(formats));
        return rewrite.code.build();
    }

    private SpirvModule rewrite(Map<Integer, Integer> formats) {
        Map<Integer, Integer> byType = new HashMap<>();
        boolean typesAgree = undeclared(module).stream().allMatch(variable -> {
            int format = formats.getOrDefault(variable.id(), ImageFormat.Unknown);
            return byType.computeIfAbsent(variable.type().withoutArrays().id(), _ -> format) == format;
        });
        if (typesAgree) {
            code.rewriteHead(at ->
                    code.emit(byType.containsKey(at.id()) ? at.withOperand(FORMAT_OPERAND, byType.get(at.id())) : at));
        } else {
            retype(new TreeMap<>(formats));
        }
        return code.build();
    }

    /** Variables that shared a type need one each, and so does everything that is loaded from them. */
    private void retype(Map<Integer, Integer> formats) {
        formats.forEach((variable, format) -> {
            Instruction declaration = module.definition(variable);
            code.editor().removeIf(declaration::equals);
            code.editor().add(declaration.withType(withFormat(module.typeOf(variable), format)));
        });
        code.rewriteCode(at -> {
            Integer format = Arrays.stream(code.inputs(at))
                    .mapToObj(formats::get)
                    .filter(Objects::nonNull)
                    .findFirst()
                    .orElse(null);
            if (format == null || Op.name(at.opcode()).startsWith("OpImage")) {
                code.emit(at);
            } else if (at.opcode() == Op.AccessChain
                    || at.opcode() == Op.InBoundsAccessChain
                    || at.opcode() == Op.Load
                    || at.opcode() == Op.CopyObject) {
                formats.put(at.id(), format);
                code.emit(at.withType(withFormat(module.type(at.type()), format)));
            } else {
                throw new Unfit(
                        Op.name(at.opcode()) + " takes one of several images that share a type and not a format");
            }
        });
    }

    private int withFormat(Type type, int format) {
        Instruction declaration = module.definition(type.id());
        Instruction changed = switch (type) {
            case Type.Pointer pointer -> declaration.withOperand(1, withFormat(module.pointee(pointer), format));
            case Type.Image _ -> declaration.withOperand(FORMAT_OPERAND, format);
            default -> declaration.withOperand(0, withFormat(type.part(0), format));
        };
        return code.declare(changed.opcode(), 0, changed.operands());
    }
}
