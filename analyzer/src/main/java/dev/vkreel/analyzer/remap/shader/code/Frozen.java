package dev.vkreel.analyzer.remap.shader.code;

import dev.vkreel.spirv.Constant;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.grammar.Decoration;
import dev.vkreel.spirv.grammar.Op;

/** Turns specialisation constants into plain ones with their present values, so that a rewrite may rely on those. */
public final class Frozen {
    private Frozen() {}

    public static SpirvModule of(SpirvModule module) {
        var code = new Code(module);
        code.editor().removeIf(at -> at.opcode() == Op.Decorate && at.operand(1) == Decoration.SpecId);
        code.rewriteHead(at -> code.emit(
                switch (at.opcode()) {
                    case Op.SpecConstantComposite ->
                        Instruction.withResult(Op.ConstantComposite, at.type(), at.id(), at.operands());
                    case Op.SpecConstant, Op.SpecConstantTrue, Op.SpecConstantFalse, Op.SpecConstantOp ->
                        plain(
                                code,
                                at.id(),
                                module.constant(at.id())
                                        .orElseThrow(() -> new Unfit(
                                                "the value of a specialisation constant cannot be worked out")));
                    default -> at;
                }));
        return code.build();
    }

    private static Instruction plain(Code code, int id, Constant constant) {
        int type = constant.type().id();
        return switch (constant) {
            case Constant.Zero _ -> Instruction.withResult(Op.ConstantNull, type, id);
            case Constant.Scalar(Type.Bool _, long bits) ->
                Instruction.withResult(bits == 0 ? Op.ConstantFalse : Op.ConstantTrue, type, id);
            case Constant.Scalar scalar -> Instruction.withResult(Op.Constant, type, id, literal(scalar));
            case Constant.Composite composite ->
                Instruction.withResult(
                        Op.ConstantComposite,
                        type,
                        id,
                        composite.parts().stream()
                                .mapToInt(part -> {
                                    Instruction declaration =
                                            plain(code, code.editor().newId(), part);
                                    code.emit(declaration);
                                    return declaration.id();
                                })
                                .toArray());
        };
    }

    private static int[] literal(Constant.Scalar scalar) {
        long bits = scalar.type() instanceof Type.Int integer && integer.signed() ? scalar.signed() : scalar.bits();
        return scalar.type().width() > Integer.SIZE
                ? new int[] {(int) bits, (int) (bits >>> Integer.SIZE)}
                : new int[] {(int) bits};
    }
}
