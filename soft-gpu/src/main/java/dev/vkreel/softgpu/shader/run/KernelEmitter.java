package dev.vkreel.softgpu.shader.run;

import static java.lang.constant.ConstantDescs.CD_boolean;
import static java.lang.constant.ConstantDescs.CD_float;
import static java.lang.constant.ConstantDescs.CD_int;
import static java.lang.constant.ConstantDescs.CD_long;
import static java.lang.constant.ConstantDescs.INIT_NAME;
import static java.lang.constant.ConstantDescs.MTD_void;

import dev.vkreel.softgpu.shader.ir.Kind;
import dev.vkreel.softgpu.shader.ir.Node;
import dev.vkreel.softgpu.shader.ir.Operation;
import dev.vkreel.softgpu.shader.ir.Statement.Compute;
import java.lang.classfile.ClassFile;
import java.lang.classfile.CodeBuilder;
import java.lang.classfile.Label;
import java.lang.classfile.Opcode;
import java.lang.classfile.TypeKind;
import java.lang.classfile.instruction.OperatorInstruction;
import java.lang.constant.ClassDesc;
import java.lang.constant.MethodTypeDesc;
import java.lang.invoke.MethodHandles;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;

/** Writes the bytecode of kernels. Constants arrive as operands, so runs of the same shape share a kernel across shaders. */
final class KernelEmitter {
    private static final ClassDesc KERNEL = ClassDesc.of(Kernel.class.getName());
    private static final ClassDesc REGISTER = ClassDesc.of(Register.class.getName());
    private static final ClassDesc LANE_MATH = ClassDesc.of(LaneMath.class.getName());
    private static final ClassDesc MATH = ClassDesc.of(Math.class.getName());
    private static final Map<String, Kernel> BY_SHAPE = new ConcurrentHashMap<>();

    private final List<Compute> members;
    private final List<Node> operands;
    private final List<Node> results;
    private final CodeBuilder code;
    /** The local variable with each node's value in the present lane. */
    private final Map<Node, Integer> values = new HashMap<>();

    private final int witness;
    private boolean witnessed;

    private KernelEmitter(List<Compute> members, List<Node> operands, List<Node> results, CodeBuilder code) {
        this.members = members;
        this.operands = operands;
        this.results = results;
        this.code = code;
        this.witness = code.allocateLocal(TypeKind.FLOAT);
    }

    /** The kernel's registers are those of the operands, then those of the results. */
    static Kernel kernel(List<Compute> members, List<Node> operands, List<Node> results) {
        return BY_SHAPE.computeIfAbsent(shape(members, operands, results), _ -> define(members, operands, results));
    }

    private static String shape(List<Compute> members, List<Node> operands, List<Node> results) {
        StringBuilder shape = new StringBuilder();
        List<Node> numbered = new ArrayList<>(operands);
        for (Node operand : operands) {
            shape.append(operand.kind()).append(operand.isVarying() ? "[] " : " ");
        }
        for (Compute member : members) {
            shape.append(results.contains(member.result()) ? '!' : ';').append(member.operation());
            for (Node operand : member.operands()) {
                shape.append(' ').append(numbered.indexOf(operand));
            }
            numbered.add(member.result());
        }
        return shape.toString();
    }

    private static Kernel define(List<Compute> members, List<Node> operands, List<Node> results) {
        byte[] bytes = ClassFile.of()
                .build(
                        ClassDesc.of(Kernel.class.getPackageName(), "FusedKernel"),
                        type -> type.withSuperclass(KERNEL)
                                .withMethodBody(
                                        INIT_NAME,
                                        MTD_void,
                                        0,
                                        code -> code.aload(0)
                                                .invokespecial(KERNEL, INIT_NAME, MTD_void)
                                                .return_())
                                .withMethodBody(
                                        "run",
                                        MethodTypeDesc.of(CD_boolean, REGISTER.arrayType(), CD_int),
                                        0,
                                        code -> new KernelEmitter(members, operands, results, code).method()));
        try {
            return (Kernel) MethodHandles.lookup()
                    .defineHiddenClass(bytes, true)
                    .lookupClass()
                    .getDeclaredConstructor()
                    .newInstance();
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("cannot load a generated kernel", e);
        }
    }

    private void method() {
        List<Node> all = new ArrayList<>(operands);
        all.addAll(results);
        int[] arrays = new int[all.size()];
        for (int i = 0; i < all.size(); i++) {
            arrays[i] = fetch(i, all.get(i));
        }
        int lane = code.allocateLocal(TypeKind.INT);
        int finite = code.allocateLocal(TypeKind.INT);
        Label test = code.newLabel();
        Label done = code.newLabel();
        code.iconst_0().istore(lane).iconst_1().istore(finite);
        code.labelBinding(test).iload(lane).iload(code.parameterSlot(1)).if_icmpge(done);
        for (int i = 0; i < operands.size(); i++) {
            if (all.get(i).isVarying()) {
                code.aload(arrays[i]).iload(lane).arrayLoad(type(all.get(i)));
                keep(all.get(i));
            }
        }
        for (Compute member : members) {
            compute(member);
        }
        for (int i = operands.size(); i < all.size(); i++) {
            code.aload(arrays[i]).iload(lane);
            push(all.get(i)).arrayStore(type(all.get(i)));
        }
        if (witnessed) {
            code.fload(witness)
                    .invokestatic(LANE_MATH, "isFinite", MethodTypeDesc.of(CD_int, CD_float))
                    .iload(finite)
                    .iand()
                    .istore(finite);
        }
        code.iinc(lane, 1).goto_(test).labelBinding(done).iload(finite).ireturn();
    }

    /** Reads a register into a local variable: its array, or its uniform value. */
    private int fetch(int index, Node node) {
        boolean floating = node.kind().isFloating();
        code.aload(code.parameterSlot(0)).loadConstant(index).aaload();
        if (node.isVarying()) {
            int array = code.allocateLocal(TypeKind.REFERENCE);
            code.getfield(
                            REGISTER,
                            floating ? "floats" : "ints",
                            descriptor(node).arrayType())
                    .astore(array);
            return array;
        }
        if (floating) {
            code.invokevirtual(REGISTER, "asFloat", MethodTypeDesc.of(CD_float));
        } else {
            code.getfield(REGISTER, "bits", CD_long).l2i();
        }
        return keep(node);
    }

    private void compute(Compute member) {
        for (Node operand : member.operands()) {
            push(operand);
        }
        boolean floating = member.kind() == Kind.FLOAT;
        switch (member.operation()) {
            case ADD -> operator(floating ? Opcode.FADD : Opcode.IADD);
            case SUB -> operator(floating ? Opcode.FSUB : Opcode.ISUB);
            case MUL -> operator(floating ? Opcode.FMUL : Opcode.IMUL);
            case NEG -> operator(floating ? Opcode.FNEG : Opcode.INEG);
            case DIV -> code.fdiv();
            case AND -> code.iand();
            case OR -> code.ior();
            case XOR -> code.ixor();
            case SHL -> code.ishl();
            case SHR -> code.ishr();
            case USHR -> code.iushr();
            case CONVERT -> code.conversion(type(member.operands().getFirst()), type(member.result()));
            case ABS -> invoke(MATH, "abs", member);
            case SIGN -> invoke(MATH, "signum", member);
            case MIN, NAN_MIN -> invoke(MATH, "min", member);
            case MAX, NAN_MAX -> invoke(MATH, "max", member);
            case SQRT -> invoke(LANE_MATH, "sqrt", member);
            case FLOOR -> invoke(LANE_MATH, "floor", member);
            case CEIL -> invoke(LANE_MATH, "ceil", member);
            case RINT -> invoke(LANE_MATH, "rint", member);
            case LT -> invoke(LANE_MATH, "less", member);
            case LE -> invoke(LANE_MATH, "lessOrEqualOrNaN", member);
            case EQ -> invoke(LANE_MATH, floating ? "equalOrNaN" : "equal", member);
            case SELECT -> invoke(LANE_MATH, floating ? "selectOrNaN" : "select", member);
            case CANONICAL, COPY -> {}
            default -> throw new IllegalArgumentException(member.operation() + " has no vector form");
        }
        keep(member.result());
        if (KernelCost.needsWitness(member)) {
            witness(member);
        }
    }

    /** A sum is finite only if all its terms are, so one check serves the whole kernel. */
    private void witness(Compute member) {
        if (member.operation() == Operation.LE || member.operation() == Operation.EQ) {
            push(member.operands().getFirst());
            push(member.operands().getLast()).fsub();
        } else {
            push(member.result());
        }
        if (witnessed) {
            code.fload(witness).fadd();
        }
        code.fstore(witness);
        witnessed = true;
    }

    private void operator(Opcode opcode) {
        code.with(OperatorInstruction.of(opcode));
    }

    private void invoke(ClassDesc owner, String name, Compute member) {
        List<ClassDesc> parameters = new ArrayList<>();
        for (Node operand : member.operands()) {
            parameters.add(descriptor(operand));
        }
        code.invokestatic(owner, name, MethodTypeDesc.of(descriptor(member.result()), parameters));
    }

    private int keep(Node node) {
        int local = code.allocateLocal(type(node));
        code.storeLocal(type(node), local);
        values.put(node, local);
        return local;
    }

    private CodeBuilder push(Node node) {
        return code.loadLocal(type(node), Objects.requireNonNull(values.get(node)));
    }

    private static TypeKind type(Node node) {
        return node.kind().isFloating() ? TypeKind.FLOAT : TypeKind.INT;
    }

    private static ClassDesc descriptor(Node node) {
        return node.kind().isFloating() ? CD_float : CD_int;
    }
}
