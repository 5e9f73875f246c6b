package dev.vkreel.analyzer.remap.shader;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.analyzer.remap.pipeline.Shader;
import dev.vkreel.analyzer.remap.shader.numbers.Numbers;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.grammar.Capability;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reads and writes 8- or 16-bit numbers in buffers and push constants as parts of words. */
public final class NarrowStorage extends NumberPass {
    private final int width;
    private final Map<String, Integer> capabilities = new LinkedHashMap<>();

    private NarrowStorage(Context context, int width, int storageBuffer, int uniform, int pushConstant) {
        super(context);
        this.width = width;
        capabilities.put("storageBuffer" + width + "BitAccess", storageBuffer);
        capabilities.put("uniformAndStorageBuffer" + width + "BitAccess", uniform);
        capabilities.put("storagePushConstant" + width, pushConstant);
    }

    public static NarrowStorage of8Bits(Context context) {
        return new NarrowStorage(
                context,
                Byte.SIZE,
                Capability.StorageBuffer8BitAccess,
                Capability.UniformAndStorageBuffer8BitAccess,
                Capability.StoragePushConstant8);
    }

    public static NarrowStorage of16Bits(Context context) {
        return new NarrowStorage(
                context,
                Short.SIZE,
                Capability.StorageBuffer16BitAccess,
                Capability.UniformAndStorageBuffer16BitAccess,
                Capability.StoragePushConstant16);
    }

    @Override
    public List<String> removes() {
        return List.copyOf(capabilities.keySet());
    }

    private List<String> missing(SpirvModule module) {
        return removes().stream()
                .filter(feature -> !has(feature) && module.capabilities().contains(capabilities.get(feature)))
                .toList();
    }

    @Override
    boolean affects(SpirvModule module) {
        return !missing(module).isEmpty();
    }

    @Override
    SpirvModule rewrite(Shader shader, Draw draw) {
        missing(shader.module())
                .forEach(feature -> exact(feature, width + "-bit numbers are loaded and stored as parts of words"));
        return Numbers.withoutStorage(shader.module(), width);
    }
}
