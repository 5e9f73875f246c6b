package dev.vkreel.analyzer.remap.older;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pass.Lists;
import dev.vkreel.analyzer.remap.pass.Owned;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Longs;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * Binds a pipeline wherever shader objects draw or dispatch. All its states are still dynamic, so {@link
 * DynamicState#afterShaderObjects} must follow.
 */
public final class ShaderObjects extends Pass {
    public static final String FEATURE = "shaderObject";

    static final List<String> REMOVED = List.of(FEATURE, "VK_EXT_shader_object");
    static final String HOW = "a pipeline for each combination of shaders and states that is used";

    /** The flags that mean nothing to a pipeline, or that {@link #take} translates. */
    private static final int KNOWN_FLAGS = VK_SHADER_CREATE_LINK_STAGE_BIT_EXT
            | VK_SHADER_CREATE_NO_TASK_SHADER_BIT_EXT
            | VK_SHADER_CREATE_ALLOW_VARYING_SUBGROUP_SIZE_BIT_EXT
            | VK_SHADER_CREATE_REQUIRE_FULL_SUBGROUPS_BIT_EXT
            | VK_SHADER_CREATE_DISPATCH_BASE_BIT_EXT
            | VK_SHADER_CREATE_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_EXT
            | VK_SHADER_CREATE_FRAGMENT_DENSITY_MAP_ATTACHMENT_BIT_EXT;

    private final Map<Long, Stage> stages = new HashMap<>();
    private final Set<Long> setLayouts = new HashSet<>();
    private final Map<Key, Long> pipelines = new HashMap<>();
    private final Owned<Recording> recordings = new Owned<>(this, id -> new Recording(new DrawState(this, id)));

    /** One shader object, with the module and the layout that stand for it. */
    private record Stage(VkPipelineShaderStageCreateInfo info, long layout, int pipelineFlags) {}

    private record Key(List<Long> shaders, DrawState.Summary state) {}

    /** @param shaders by stage */
    private record Recording(
            DrawState state, Viewports viewports, SortedMap<Integer, Long> shaders, Map<Integer, Long> boundInOutput) {
        Recording(DrawState state) {
            this(state, new Viewports(), new TreeMap<>(), new HashMap<>());
        }

        List<Long> shadersOf(int bindPoint) {
            return shaders.entrySet().stream()
                    .filter(entry -> bindPointOf(entry.getKey()) == bindPoint)
                    .map(Map.Entry::getValue)
                    .toList();
        }
    }

    public ShaderObjects(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return REMOVED;
    }

    @Override
    protected void rewrite(Call call) {
        switch (call) {
            case CreateShadersEXT create -> {
                for (int i = 0; i < create.pShaders().size(); i++) {
                    long id = create.pShaders().get(i);
                    if (id != 0) take(create.device(), id, create.pCreateInfos().get(i));
                }
                exact(FEATURE, HOW);
            }
            case DestroyShaderEXT _, GetShaderBinaryDataEXT _ -> {}
            // Pipelines are made later than their shaders, and need these still.
            case DestroyDescriptorSetLayout destroy
            when setLayouts.remove(destroy.descriptorSetLayout()) -> atEndOf(destroy.device(), () -> emit(call));
            case Cmd cmd -> record(cmd, recordings.of(cmd.commandBuffer()));
            default -> emit(call);
        }
    }

    private void take(long device, long id, VkShaderCreateInfoEXT info) {
        if (info.codeType() != VK_SHADER_CODE_TYPE_SPIRV_EXT) throw blocked("gives a binary for the capture's driver");
        if ((info.flags() & ~KNOWN_FLAGS) != 0 || info.pSetLayouts().contains(0))
            throw blocked("has a flag or a missing set layout for which no pipeline is made");
        info.pSetLayouts().stream().forEach(setLayouts::add);
        long module = newId();
        long layout = newId();
        own(
                id,
                new CreateShaderModule(
                        device, VkShaderModuleCreateInfo.ZERO.withPCode(info.pCode()), module, VK_SUCCESS),
                new DestroyShaderModule(device, module));
        own(
                id,
                new CreatePipelineLayout(
                        device,
                        new VkPipelineLayoutCreateInfo(Chain.EMPTY, 0, info.pSetLayouts(), info.pPushConstantRanges()),
                        layout,
                        VK_SUCCESS),
                new DestroyPipelineLayout(device, layout));
        int stageFlags = translated(
                        info,
                        VK_SHADER_CREATE_ALLOW_VARYING_SUBGROUP_SIZE_BIT_EXT,
                        VK_PIPELINE_SHADER_STAGE_CREATE_ALLOW_VARYING_SUBGROUP_SIZE_BIT)
                | translated(
                        info,
                        VK_SHADER_CREATE_REQUIRE_FULL_SUBGROUPS_BIT_EXT,
                        VK_PIPELINE_SHADER_STAGE_CREATE_REQUIRE_FULL_SUBGROUPS_BIT);
        int pipelineFlags =
                translated(info, VK_SHADER_CREATE_DISPATCH_BASE_BIT_EXT, VK_PIPELINE_CREATE_DISPATCH_BASE_BIT)
                        | translated(
                                info,
                                VK_SHADER_CREATE_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_EXT,
                                VK_PIPELINE_CREATE_RENDERING_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR)
                        | translated(
                                info,
                                VK_SHADER_CREATE_FRAGMENT_DENSITY_MAP_ATTACHMENT_BIT_EXT,
                                VK_PIPELINE_CREATE_RENDERING_FRAGMENT_DENSITY_MAP_ATTACHMENT_BIT_EXT);
        if (info.pName() == null) throw new InvalidCall("a shader names no entry point");
        var stage = new VkPipelineShaderStageCreateInfo(
                info.pNext(), stageFlags, info.stage(), module, info.pName(), info.pSpecializationInfo());
        stages.put(id, new Stage(stage, layout, pipelineFlags));
        atEndOf(id, () -> stages.remove(id));
        drop(id);
    }

    private static int translated(VkShaderCreateInfoEXT info, int shaderFlag, int pipelineFlag) {
        return (info.flags() & shaderFlag) == 0 ? 0 : pipelineFlag;
    }

    private static int bindPointOf(int stage) {
        return stage == VK_SHADER_STAGE_COMPUTE_BIT ? VK_PIPELINE_BIND_POINT_COMPUTE : VK_PIPELINE_BIND_POINT_GRAPHICS;
    }

    private void record(Cmd cmd, Recording recording) {
        if (cmd instanceof CmdBindShadersEXT bind) {
            for (int i = 0; i < bind.pStages().size(); i++) {
                long shader = bind.pShaders().isEmpty() ? 0 : bind.pShaders().get(i);
                if (shader == 0) recording.shaders.remove(bind.pStages().get(i));
                else recording.shaders.put(bind.pStages().get(i), shader);
            }
            exact(FEATURE, HOW);
            return;
        }
        recording.state.follow(cmd);
        recording.viewports.follow(cmd);
        String name = cmd.command().name();
        if (cmd instanceof CmdBindPipeline bind) {
            recording.shaders.keySet().removeIf(stage -> bindPointOf(stage) == bind.pipelineBindPoint());
            recording.boundInOutput.remove(bind.pipelineBindPoint());
        } else if (cmd instanceof CmdExecuteCommands) {
            recording.boundInOutput.clear();
        } else if (name.startsWith("vkCmdDraw")) {
            bind(cmd.commandBuffer(), recording, VK_PIPELINE_BIND_POINT_GRAPHICS);
        } else if (name.startsWith("vkCmdDispatch")) {
            bind(cmd.commandBuffer(), recording, VK_PIPELINE_BIND_POINT_COMPUTE);
        }
        emit(cmd);
    }

    private void bind(long commandBuffer, Recording recording, int bindPoint) {
        List<Long> shaders = recording.shadersOf(bindPoint);
        if (shaders.isEmpty()) return;
        if (bindPoint == VK_PIPELINE_BIND_POINT_GRAPHICS) {
            for (Cmd amendment : recording.viewports.amendments(commandBuffer)) {
                emit(amendment);
                // The command without a count has disturbed the bound pipeline's own.
                recording.boundInOutput.remove(bindPoint);
            }
        }
        Key key = new Key(
                shaders,
                bindPoint == VK_PIPELINE_BIND_POINT_COMPUTE ? DrawState.Summary.NONE : recording.state.summary());
        Long pipeline = pipelines.get(key);
        if (pipeline == null) pipeline = create(deviceOf(commandBuffer), key, bindPoint);
        if (!pipeline.equals(recording.boundInOutput.put(bindPoint, pipeline)))
            emit(new CmdBindPipeline(commandBuffer, bindPoint, pipeline));
    }

    /** Shaders that are bound together have identical layouts, so the first one's serves. */
    private long create(long device, Key key, int bindPoint) {
        List<Stage> parts = Lists.map(key.shaders, this::stage);
        int flags = parts.stream().mapToInt(Stage::pipelineFlags).reduce(0, (a, b) -> a | b);
        long layout = parts.getFirst().layout;
        long id = newId();
        if (bindPoint == VK_PIPELINE_BIND_POINT_COMPUTE) {
            var info = new VkComputePipelineCreateInfo(Chain.EMPTY, flags, parts.getFirst().info, layout, 0, -1);
            emit(new CreateComputePipelines(device, 0, List.of(info), Longs.of(id), VK_SUCCESS));
        } else {
            VkGraphicsPipelineCreateInfo info = key.state
                    .info()
                    .withFlags(flags)
                    .withLayout(layout)
                    .withStageCount(parts.size())
                    .withPStages(Lists.map(parts, Stage::info));
            emit(new CreateGraphicsPipelines(device, 0, List.of(info), Longs.of(id), VK_SUCCESS));
        }
        pipelines.put(key, id);
        for (long shader : key.shaders) {
            atEndOf(shader, () -> {
                if (pipelines.remove(key) != null) emit(new DestroyPipeline(device, id));
            });
        }
        return id;
    }

    private Stage stage(long shader) {
        Stage stage = stages.get(shader);
        if (stage == null) throw new InvalidCall("shader " + shader + " does not exist");
        return stage;
    }
}
