package dev.vkreel.analyzer.remap.shader.numbers;

import dev.vkreel.analyzer.remap.shader.code.Code;
import dev.vkreel.analyzer.remap.shader.code.Unfit;
import dev.vkreel.spirv.EntryPoint;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.Variable;
import dev.vkreel.spirv.grammar.Capability;
import dev.vkreel.spirv.grammar.ExecutionModel;
import dev.vkreel.spirv.grammar.Glsl;
import dev.vkreel.spirv.grammar.Op;
import dev.vkreel.spirv.grammar.StorageClass;
import java.util.Arrays;
import java.util.Set;

/** Gives one kind of number another representation. Types keep their ids, so only operations need new code. */
abstract class Lowering extends Bits {
    /** Instructions that only move values, and so work with any representation. */
    private static final Set<Integer> MOVES = Set.of(
            Op.Function,
            Op.FunctionParameter,
            Op.FunctionCall,
            Op.ReturnValue,
            Op.Load,
            Op.Store,
            Op.Variable,
            Op.Phi,
            Op.Undef,
            Op.CopyObject,
            Op.CompositeExtract,
            Op.CompositeInsert);

    final NumberType number;

    Lowering(Code code, NumberType number) {
        super(code);
        this.number = number;
    }

    /** Emits a declaration in the new representation. */
    abstract void declaration(Instruction at);

    /** Emits the code for an instruction whose result or operand is of this kind. */
    abstract void operation(Instruction at);

    SpirvModule lower() {
        checkInterface();
        code.rewriteCode(this::instruction);
        code.editor().removeCapability(number.capability());
        code.rewriteHead(at -> {
            if (at.id() < module.bound()) {
                declaration(at);
            } else {
                // The new code declared it.
                code.emit(at);
            }
        });
        return code.build();
    }

    void instruction(Instruction at) {
        if (MOVES.contains(at.opcode())
                || isRemark(at)
                || !(isLowered(at.id()) || Arrays.stream(code.inputs(at)).anyMatch(this::isLowered))) {
            code.emit(at);
        } else if (at.opcode() == Op.Bitcast) {
            code.stand(at, bitcast(module.type(at.type()), at.operand(0)));
        } else {
            operation(at);
        }
    }

    private boolean isRemark(Instruction at) {
        return at.opcode() == Op.ExtInst
                && module.definition(at.operand(0)).string(0).startsWith("NonSemantic.");
    }

    final boolean isLowered(int value) {
        return value != 0 && module.definition(value).type() != 0 && number.is(module.typeOf(value));
    }

    final Unfit unknown(Instruction at) {
        int extended = code.glslInstruction(at);
        return new Unfit((extended == 0 ? Op.name(at.opcode()) : Glsl.name(extended)) + " works on " + number);
    }

    private void checkInterface() {
        for (Instruction image : module.instructions(Op.TypeImage)) {
            if (number.is(module.type(image.operand(0)))) {
                throw new Unfit("an image holds " + number);
            }
        }
        for (EntryPoint entry : module.entryPoints()) {
            for (Variable variable : module.usedVariables(entry)) {
                if (entry.model() == ExecutionModel.Vertex
                        && variable.storageClass() == StorageClass.Input
                        && number.width() == Long.SIZE
                        && number.isIn(variable.type())) {
                    throw new Unfit("a vertex attribute holds " + number);
                }
            }
        }
        boolean captured = module.capabilities().contains(Capability.TransformFeedback);
        if (captured
                && number != NumberType.INT64
                && module.variables().stream()
                        .anyMatch(variable ->
                                variable.storageClass() == StorageClass.Output && number.isIn(variable.type()))) {
            throw new Unfit("transform feedback may capture " + number);
        }
    }
}
