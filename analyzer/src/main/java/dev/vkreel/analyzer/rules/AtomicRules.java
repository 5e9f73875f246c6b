package dev.vkreel.analyzer.rules;

import static dev.vkreel.analyzer.scan.Strength.SAFETY_NET;
import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.scan.Rule.Check;
import dev.vkreel.analyzer.scan.Scan;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.grammar.*;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.struct.*;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** Atomic operations on 64-bit integers and on floats. Each kind of storage, type and operation has a feature of its own. */
final class AtomicRules {
    private static final String NAME = "shader(Buffer|Shared|Image)(Int64|Float\\d\\d)Atomic(s|Add|MinMax)";

    private final Map<String, Check> checks = new HashMap<>();
    private final Map<String, Check> onSparseImages = new HashMap<>();

    AtomicRules(Scan scan) {
        for (Feature feature : Feature.all()) {
            String name = feature.name();
            if (!name.contains("Atomic")) continue;
            if (name.matches(NAME))
                checks.put(name, scan.rule(name, describe(name)).check("RuntimeSpirv-None-" + vuidNumber(name)));
            if (name.startsWith("sparseImage"))
                onSparseImages.put(
                        name.replace("sparse", "shader"),
                        scan.rule(name, SAFETY_NET, "an image with such atomics may be sparse")
                                .check(""));
        }
    }

    static boolean isAtomic(int opcode) {
        return (opcode >= Op.AtomicLoad && opcode <= Op.AtomicXor)
                || opcode == Op.AtomicFAddEXT
                || opcode == Op.AtomicFMinEXT
                || opcode == Op.AtomicFMaxEXT;
    }

    /** Returns the features that it found. */
    Set<Feature> inspect(SpirvModule module) {
        Set<Feature> found = new HashSet<>();
        for (Instruction instruction : module.instructions()) {
            if (!isAtomic(instruction.opcode())
                    || !(module.typeOf(instruction.operand(0)) instanceof Type.Pointer pointer)) continue;
            String type = switch (module.pointee(pointer)) {
                case Type.Scalar scalar -> (scalar instanceof Type.Int ? "Int" : "Float") + scalar.width();
                default -> "";
            };
            String storage = switch (pointer.storageClass()) {
                case StorageClass.Workgroup -> "Shared";
                case StorageClass.Image -> "Image";
                default -> "Buffer";
            };
            String operation = switch (instruction.opcode()) {
                case Op.AtomicFAddEXT -> "Add";
                case Op.AtomicFMinEXT, Op.AtomicFMaxEXT -> "MinMax";
                default -> "s";
            };
            String name = "shader" + storage + type + "Atomic" + operation;
            Check check = checks.get(name);
            if (check != null) {
                check.hit();
                found.add(Feature.named(name));
            }
            Check sparse = onSparseImages.get(name);
            if (sparse != null) sparse.hit();
        }
        return found;
    }

    private static String describe(String name) {
        String operation =
                name.endsWith("Add") ? "addition" : name.endsWith("MinMax") ? "minimum or maximum" : "operation";
        String storage =
                name.contains("Buffer") ? "a buffer" : name.contains("Shared") ? "workgroup memory" : "an image";
        return "a shader has an atomic " + operation + " on a " + name.replaceAll("\\D", "") + "-bit "
                + (name.contains("Int64") ? "integer" : "float") + " in " + storage;
    }

    private static String vuidNumber(String name) {
        boolean integer = name.contains("Int64");
        if (name.contains("Buffer")) return integer ? "06278" : "06284";
        if (name.contains("Shared")) return integer ? "06279" : "06285";
        return integer ? "06288" : "06286";
    }
}
