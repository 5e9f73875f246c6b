package dev.vkreel.softgpu.pipeline;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.softgpu.object.ObjectTable;
import dev.vkreel.softgpu.shader.Watcher;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.grammar.ExecutionModel;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.table.EnumNames;
import dev.vkreel.vulkan.value.Bytes;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Shares compiled code between pipelines that differ only in state. */
public final class StageCache {
    private static final int CAPACITY = 1024;

    private final Map<Key, Stage> stages = new LinkedHashMap<>(16, 0.75f, true);
    private final ObjectTable objects;
    private final int workers;
    private final @Nullable Watcher watcher;

    private record Key(Bytes code, int model, String name, Map<Integer, Long> constants) {}

    public StageCache(ObjectTable objects, int workers, @Nullable Watcher watcher) {
        this.watcher = watcher;
        this.objects = objects;
        this.workers = workers;
    }

    public Stage stage(VkPipelineShaderStageCreateInfo info) {
        var inline = info.pNext().find(VkShaderModuleCreateInfo.class);
        Bytes code = info.module() == 0 && inline != null
                ? inline.pCode()
                : objects.get(info.module(), ShaderModule.class).code();
        Key key = new Key(code, model(info.stage()), info.pName(), constants(info.pSpecializationInfo()));
        Stage stage = stages.get(key);
        if (stage == null) {
            SpirvModule module = SpirvModule.parse(code.toArray());
            stage = new Stage(
                    code,
                    key.constants().isEmpty() ? module : module.specialize(key.constants()),
                    key.model(),
                    key.name(),
                    workers,
                    watcher);
            if (stages.size() == CAPACITY)
                stages.remove(stages.keySet().iterator().next());
            stages.put(key, stage);
        }
        return stage;
    }

    private static Map<Integer, Long> constants(@Nullable VkSpecializationInfo info) {
        Map<Integer, Long> values = new HashMap<>();
        if (info == null) return values;
        for (VkSpecializationMapEntry entry : info.pMapEntries()) {
            if (entry.offset() < 0
                    || entry.size() < 0
                    || entry.size() > info.pData().size() - entry.offset()) {
                throw new InvalidCall("specialisation constant " + entry.constantID() + " lies outside its data");
            }
            long bits = 0;
            for (int i = 0; i < Math.min(entry.size(), Long.BYTES); i++)
                bits |= (info.pData().get(entry.offset() + i) & 0xFFL) << (i * Byte.SIZE);
            values.put(entry.constantID(), bits);
        }
        return values;
    }

    private static int model(int stage) {
        return switch (stage) {
            case VK_SHADER_STAGE_VERTEX_BIT -> ExecutionModel.Vertex;
            case VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT -> ExecutionModel.TessellationControl;
            case VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT -> ExecutionModel.TessellationEvaluation;
            case VK_SHADER_STAGE_GEOMETRY_BIT -> ExecutionModel.Geometry;
            case VK_SHADER_STAGE_FRAGMENT_BIT -> ExecutionModel.Fragment;
            case VK_SHADER_STAGE_COMPUTE_BIT -> ExecutionModel.GLCompute;
            default -> throw new Refusal("soft lacks " + EnumNames.of("VkShaderStageFlagBits", stage));
        };
    }
}
