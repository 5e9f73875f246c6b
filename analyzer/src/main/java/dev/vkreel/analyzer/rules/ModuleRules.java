package dev.vkreel.analyzer.rules;

import static dev.vkreel.analyzer.scan.Strength.IF_ENABLED;
import static dev.vkreel.analyzer.scan.Strength.PORTABILITY;
import static dev.vkreel.analyzer.scan.Strength.SAFETY_NET;
import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.scan.Rule.Check;
import dev.vkreel.analyzer.scan.Scan;
import dev.vkreel.spirv.BlockLayout;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.SpirvException;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.Variable;
import dev.vkreel.spirv.grammar.*;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** What a SPIR-V module needs as a whole, whichever entry point a pipeline takes from it. */
final class ModuleRules {
    private static final int MODULES_KEPT = 64;

    private final Scan scan;
    private final CapabilityRules capabilities;
    private final AtomicRules atomics;
    private final Check scalarLayout;
    private final Check standardUniforms;
    private final Check zeroedWorkgroup;
    private final Check localSizeId;
    private final Check terminates;
    private final Check extendedTypes;
    private final Check dynamicBroadcast;
    private final Check clusteredRotate;
    private final Check subgroupClock;
    private final Check deviceClock;
    private final Check deviceScope;
    private final Check visibilityChains;
    private final Check extendedFormats;
    private final Check interpolates;
    private final Check computedOffset;
    private final Check wideBits;
    private final Check robustMatrices;
    private final Check robustMatricesNV;
    private final Map<Bytes, SpirvModule> parsed = new LinkedHashMap<>(MODULES_KEPT, 1, true);

    ModuleRules(Scan scan) {
        this.scan = scan;
        capabilities = new CapabilityRules(scan);
        atomics = new AtomicRules(scan);
        scalarLayout = scan.rule("scalarBlockLayout", "a block is packed more tightly than the standard layouts allow")
                .check("VkShaderModuleCreateInfo-pCode-08737");
        standardUniforms = scan.rule("uniformBufferStandardLayout", "a uniform block has the layout of a storage block")
                .unless(() -> scan.device().isEnabled("scalarBlockLayout"))
                .check("VkShaderModuleCreateInfo-pCode-08737");
        zeroedWorkgroup = scan.rule("shaderZeroInitializeWorkgroupMemory", "a workgroup variable has an initializer")
                .check("RuntimeSpirv-shaderZeroInitializeWorkgroupMemory-06372");
        localSizeId = scan.rule("maintenance4", "a shader gives its workgroup size by ids")
                .check("RuntimeSpirv-LocalSizeId-06434");
        terminates = scan.rule("shaderTerminateInvocation", IF_ENABLED, "a shader has OpTerminateInvocation")
                .check("");
        extendedTypes = scan.rule("shaderSubgroupExtendedTypes", "a subgroup operation has 8-, 16- or 64-bit operands")
                .check("RuntimeSpirv-None-06275");
        dynamicBroadcast = scan.rule("subgroupBroadcastDynamicId", "a broadcast's source is not constant")
                .check("RuntimeSpirv-subgroupBroadcastDynamicId-06277");
        clusteredRotate = scan.rule("shaderSubgroupRotateClustered", "a subgroup rotates in clusters")
                .check("RuntimeSpirv-shaderSubgroupRotateClustered-09566");
        subgroupClock = scan.rule("shaderSubgroupClock", "a shader reads the subgroup's clock")
                .check("RuntimeSpirv-shaderSubgroupClock-06267");
        deviceClock = scan.rule("shaderDeviceClock", "a shader reads the device's clock")
                .check("RuntimeSpirv-shaderDeviceClock-06268");
        deviceScope = scan.rule(
                        "vulkanMemoryModelDeviceScope",
                        IF_ENABLED,
                        "a shader under the Vulkan memory model synchronizes across the device")
                .check("RuntimeSpirv-vulkanMemoryModel-06265");
        visibilityChains = scan.rule(
                        "vulkanMemoryModelAvailabilityVisibilityChains",
                        SAFETY_NET,
                        "a shader under the Vulkan memory model may pass writes along a chain")
                .check("");
        extendedFormats = scan.rule(
                        "shaderStorageImageExtendedFormats",
                        PORTABILITY,
                        "a shader declares the capability StorageImageExtendedFormats")
                .check("");
        interpolates = scan.rule(
                        "shaderSampleRateInterpolationFunctions",
                        "a shader declares the capability InterpolationFunction")
                .check("RuntimeSpirv-shaderSampleRateInterpolationFunctions-06325");
        computedOffset = RelaxationRules.rule(
                        scan, "maintenance8", "a sample or fetch has an offset that is not constant")
                .check("RuntimeSpirv-Offset-10213");
        wideBits = RelaxationRules.rule(scan, "maintenance9", "a bit operation has an operand of other than 32 bits")
                .check("RuntimeSpirv-None-10824");
        robustMatrices = scan.rule(
                        "cooperativeMatrixRobustBufferAccess",
                        SAFETY_NET,
                        "a cooperative matrix may be loaded out of range")
                .check("");
        robustMatricesNV = scan.rule(
                        "cooperativeMatrixRobustBufferAccessNV",
                        SAFETY_NET,
                        "a cooperative matrix may be loaded out of range")
                .check("");
        scan.on(VkShaderModuleCreateInfo.class, info -> read(info.pCode(), this::inspect));
        scan.on(VkShaderCreateInfoEXT.class, info -> read(info.pCode(), this::inspect));
    }

    /** Runs an inspection. Code that cannot be read leaves all that a shader could use undecided. */
    void read(Bytes code, Consumer<SpirvModule> inspection) {
        try {
            SpirvModule module = parsed.computeIfAbsent(code, _ -> SpirvModule.parse(code.toArray()));
            if (parsed.size() >= MODULES_KEPT)
                parsed.remove(parsed.keySet().iterator().next());
            inspection.accept(module);
        } catch (SpirvException e) {
            scan.device().blind("a shader cannot be read: " + e.getMessage(), scan.site(), _ -> true);
        }
    }

    private void inspect(SpirvModule module) {
        capabilities.inspect(module, atomics.inspect(module));
        Set<Integer> declared = module.capabilities();
        visibilityChains.hitIf(declared.contains(Capability.VulkanMemoryModel));
        extendedFormats.hitIf(declared.contains(Capability.StorageImageExtendedFormats));
        interpolates.hitIf(declared.contains(Capability.InterpolationFunction));
        robustMatrices.hitIf(declared.contains(Capability.CooperativeMatrixKHR));
        robustMatricesNV.hitIf(declared.contains(Capability.CooperativeMatrixNV));
        localSizeId.hitIf(module.entryPoints().stream().anyMatch(entry -> entry.has(ExecutionMode.LocalSizeId)));
        for (Variable variable : module.variables()) {
            zeroedWorkgroup.hitIf(variable.storageClass() == StorageClass.Workgroup && variable.initializer() != 0);
            layout(module, variable.storageClass(), variable.type());
        }
        for (Instruction instruction : module.instructions()) inspect(module, instruction);
    }

    private void inspect(SpirvModule module, Instruction instruction) {
        int opcode = instruction.opcode();
        switch (opcode) {
            case Op.TypePointer -> {
                if (instruction.operand(0) == StorageClass.PhysicalStorageBuffer)
                    layout(module, StorageClass.PhysicalStorageBuffer, module.type(instruction.operand(1)));
            }
            case Op.TerminateInvocation -> terminates.hit();
            case Op.GroupNonUniformBroadcast, Op.GroupNonUniformQuadBroadcast ->
                dynamicBroadcast.hitIf(module.constant(instruction.operand(2)).isEmpty());
            case Op.GroupNonUniformRotateKHR -> clusteredRotate.hitIf(instruction.count() > 3);
            case Op.ReadClockKHR -> (isDeviceScope(module, instruction.operand(0)) ? deviceClock : subgroupClock).hit();
            case Op.BitCount, Op.BitReverse, Op.BitFieldInsert, Op.BitFieldSExtract, Op.BitFieldUExtract ->
                wideBits.hitIf(isExtended(module.typeOf(instruction.operand(0))));
            case Op.ImageSampleImplicitLod,
                    Op.ImageSampleExplicitLod,
                    Op.ImageSampleProjImplicitLod,
                    Op.ImageSampleProjExplicitLod,
                    Op.ImageFetch,
                    Op.ImageSparseSampleImplicitLod,
                    Op.ImageSparseSampleExplicitLod,
                    Op.ImageSparseFetch -> offsets(instruction, 2);
            case Op.ImageSampleDrefImplicitLod,
                    Op.ImageSampleDrefExplicitLod,
                    Op.ImageSampleProjDrefImplicitLod,
                    Op.ImageSampleProjDrefExplicitLod,
                    Op.ImageSparseSampleDrefImplicitLod,
                    Op.ImageSparseSampleDrefExplicitLod -> offsets(instruction, 3);
            case Op.MemoryBarrier -> synchronizes(module, instruction.operand(0));
            case Op.ControlBarrier -> synchronizes(module, instruction.operand(1));
            default -> {}
        }
        if (AtomicRules.isAtomic(opcode)) synchronizes(module, instruction.operand(1));
        if (opcode == Op.GroupNonUniformAllEqual)
            extendedTypes.hitIf(isExtended(module.typeOf(instruction.operand(1))));
        else if ((opcode >= Op.GroupNonUniformElect && opcode <= Op.GroupNonUniformQuadSwap)
                || opcode == Op.GroupNonUniformRotateKHR)
            extendedTypes.hitIf(isExtended(module.type(instruction.type())));
    }

    private void offsets(Instruction instruction, int mask) {
        computedOffset.hitIf(instruction.count() > mask && (instruction.operand(mask) & ImageOperands.Offset) != 0);
    }

    private void synchronizes(SpirvModule module, int scope) {
        deviceScope.hitIf(module.capabilities().contains(Capability.VulkanMemoryModel) && isDeviceScope(module, scope));
    }

    private static boolean isDeviceScope(SpirvModule module, int scope) {
        return module.constant(scope)
                .filter(value -> value.intValue() == Scope.Device)
                .isPresent();
    }

    private static boolean isExtended(Type type) {
        return switch (type instanceof Type.Vector vector ? vector.component() : type) {
            case Type.Int integer -> integer.width() != Integer.SIZE;
            case Type.FloatingPoint number -> number.width() < Float.SIZE;
            default -> false;
        };
    }

    private void layout(SpirvModule module, int storageClass, Type type) {
        boolean laidOut = storageClass == StorageClass.Uniform
                || storageClass == StorageClass.StorageBuffer
                || storageClass == StorageClass.PushConstant
                || storageClass == StorageClass.PhysicalStorageBuffer;
        if (!laidOut
                || !(type.withoutArrays() instanceof Type.Struct block)
                || block.members().stream().anyMatch(member -> member.offset() < 0)) return;
        boolean uniform =
                storageClass == StorageClass.Uniform && !module.decorations().has(block.id(), Decoration.BufferBlock);
        BlockLayout.Alignment own = uniform ? BlockLayout.Alignment.EXTENDED : BlockLayout.Alignment.BASE;
        if (BlockLayout.obeys(block, own, false)) return;
        if (BlockLayout.obeys(block, own, true)) {
            scan.relyOn(
                    "a block has the relaxed layout",
                    "VK_VERSION_1_1",
                    "VK_KHR_relaxed_block_layout",
                    "VK_EXT_scalar_block_layout");
        } else if (uniform
                && BlockLayout.obeys(block, BlockLayout.Alignment.BASE, true)
                && (scan.device().isEnabled("uniformBufferStandardLayout")
                        || !scan.device().isEnabled("scalarBlockLayout"))) {
            standardUniforms.hit();
        } else {
            scalarLayout.hitIf(BlockLayout.obeys(block, BlockLayout.Alignment.SCALAR, true));
        }
    }
}
