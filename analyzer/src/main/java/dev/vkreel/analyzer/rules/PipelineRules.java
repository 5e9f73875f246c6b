package dev.vkreel.analyzer.rules;

import static dev.vkreel.analyzer.rules.Flags.any;
import static dev.vkreel.analyzer.scan.Strength.IF_ENABLED;
import static dev.vkreel.analyzer.scan.Strength.PORTABILITY;
import static dev.vkreel.analyzer.scan.Strength.SAFETY_NET;
import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.rules.DrawState.Setting;
import dev.vkreel.analyzer.rules.StageRules.Stage;
import dev.vkreel.analyzer.scan.Rule;
import dev.vkreel.analyzer.scan.Rule.Check;
import dev.vkreel.analyzer.scan.Scan;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;

/** Pipelines as a whole: their flags, their stages, and what holds between the stages and the rest of the state. */
final class PipelineRules {
    private static final int TESSELLATION =
            VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT | VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT;

    private final Scan scan;
    private final StageRules stages;
    private final DrawRules draws;
    private final InterfaceRules interfaces;
    private final Check widerOutput;
    private final Check localRead;

    PipelineRules(Scan scan, StageRules stages, DrawRules draws, InterfaceRules interfaces) {
        this.interfaces = interfaces;
        this.scan = scan;
        this.stages = stages;
        this.draws = draws;
        scan.ignoring(VkGraphicsPipelineCreateInfo.class, info -> EffectivePipeline.of(scan, info));
        flags();
        stageKinds();
        multiview(
                "multiviewGeometryShader",
                "geometry",
                VK_SHADER_STAGE_GEOMETRY_BIT,
                "-renderPass-06048",
                "-renderPass-06058");
        multiview(
                "multiviewTessellationShader", "tessellation", TESSELLATION, "-renderPass-06047", "-renderPass-06057");
        multiview(
                "multiviewMeshShader", "mesh", VK_SHADER_STAGE_MESH_BIT_EXT, "-renderPass-07064", "-renderPass-07720");
        for (String feature : List.of("robustBufferAccess", "robustBufferAccess2")) {
            scan.rule(feature, SAFETY_NET, "a draw may fetch a vertex out of range")
                    .when(
                            VkPipelineVertexInputStateCreateInfo.class,
                            "",
                            input -> !input.pVertexAttributeDescriptions().isEmpty())
                    .when(
                            CmdSetVertexInputEXT.class,
                            "",
                            input -> !input.pVertexAttributeDescriptions().isEmpty());
        }
        localRead = scan.rule("dynamicRenderingLocalRead", "a shader reads an input attachment without a render pass")
                .check("VkGraphicsPipelineCreateInfo-renderPass-06061");
        widerOutput = scan.rule("maintenance4", "a stage's output vector is longer than the next stage's input")
                .check("RuntimeSpirv-maintenance4-06817");
        scan.rule("maintenance4", IF_ENABLED, "a pipeline is bound after its layout was destroyed")
                .when(CmdBindPipeline.class, "", bind -> outlivesLayout(bind.pipeline()));
        scan.on(VkGraphicsPipelineCreateInfo.class, this::graphics);
        scan.on(VkComputePipelineCreateInfo.class, info -> stages.inspect(info.stage()));
        scan.on(VkShaderCreateInfoEXT.class, info -> {
            Stage stage = stages.inspect(info);
            if (stage != null) interfaces.createdShader(scan.subject(), stage.attributes());
        });
    }

    private void flags() {
        scan.rule(
                        "pipelineCreationCacheControl",
                        "pipeline creation may stop early, or a cache is synchronized by the program")
                .onBits(
                        "VkPipelineCacheCreateFlags",
                        "-pipelineCreationCacheControl-02892",
                        VK_PIPELINE_CACHE_CREATE_EXTERNALLY_SYNCHRONIZED_BIT)
                .onBits(
                        "VkPipelineCreateFlags",
                        "-pipelineCreationCacheControl-02878",
                        VK_PIPELINE_CREATE_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT
                                | VK_PIPELINE_CREATE_EARLY_RETURN_ON_FAILURE_BIT)
                .onBits(
                        "VkPipelineCreateFlags2",
                        "",
                        VK_PIPELINE_CREATE_2_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT
                                | VK_PIPELINE_CREATE_2_EARLY_RETURN_ON_FAILURE_BIT);
        scan.rule("pipelineProtectedAccess", "a pipeline is kept to protected or to unprotected work")
                .onBits(
                        "VkPipelineCreateFlags",
                        "-pipelineProtectedAccess-07368",
                        VK_PIPELINE_CREATE_NO_PROTECTED_ACCESS_BIT | VK_PIPELINE_CREATE_PROTECTED_ACCESS_ONLY_BIT)
                .onBits(
                        "VkPipelineCreateFlags2",
                        "",
                        VK_PIPELINE_CREATE_2_NO_PROTECTED_ACCESS_BIT | VK_PIPELINE_CREATE_2_PROTECTED_ACCESS_ONLY_BIT);
        scan.rule("pipelineRobustness", "a pipeline chooses its own robustness")
                .when(
                        VkPipelineRobustnessCreateInfo.class,
                        "-pipelineRobustness-06926",
                        info -> info.storageBuffers() != VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_DEVICE_DEFAULT)
                .when(
                        VkPipelineRobustnessCreateInfo.class,
                        "-pipelineRobustness-06927",
                        info -> info.uniformBuffers() != VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_DEVICE_DEFAULT)
                .when(
                        VkPipelineRobustnessCreateInfo.class,
                        "-pipelineRobustness-06928",
                        info -> info.vertexInputs() != VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_DEVICE_DEFAULT)
                .when(
                        VkPipelineRobustnessCreateInfo.class,
                        "-pipelineRobustness-06929",
                        info -> info.images() != VK_PIPELINE_ROBUSTNESS_IMAGE_BEHAVIOR_DEVICE_DEFAULT);
        scan.rule("graphicsPipelineLibrary", "a pipeline is a library, or is linked from libraries")
                .when(
                        VkGraphicsPipelineCreateInfo.class,
                        "-graphicsPipelineLibrary-06606",
                        info -> any(GraphicsParts.createFlags(info), VK_PIPELINE_CREATE_LIBRARY_BIT_KHR))
                .when(
                        VkGraphicsPipelineCreateInfo.class,
                        "",
                        info -> !GraphicsParts.libraries(info).isEmpty());
        scan.rule("attachmentFeedbackLoopLayout", PORTABILITY, "a pipeline reads an attachment that it writes")
                .onBits(
                        "VkPipelineCreateFlags",
                        "",
                        VK_PIPELINE_CREATE_COLOR_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT
                                | VK_PIPELINE_CREATE_DEPTH_STENCIL_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT);
        scan.rule("subgroupSizeControl", "a stage chooses its subgroup size, or lets it vary")
                .onBits(
                        "VkPipelineShaderStageCreateFlags",
                        "-flags-02784",
                        VK_PIPELINE_SHADER_STAGE_CREATE_ALLOW_VARYING_SUBGROUP_SIZE_BIT)
                .on(
                        VkPipelineShaderStageRequiredSubgroupSizeCreateInfo.class,
                        "VkPipelineShaderStageCreateInfo-pNext-02755");
        scan.rule("computeFullSubgroups", "a stage requires full subgroups")
                .onBits(
                        "VkPipelineShaderStageCreateFlags",
                        "-flags-02785",
                        VK_PIPELINE_SHADER_STAGE_CREATE_REQUIRE_FULL_SUBGROUPS_BIT);
    }

    private void stageKinds() {
        stageKind(
                scan.rule("geometryShader", "a pipeline has a geometry shader"),
                VK_SHADER_STAGE_GEOMETRY_BIT,
                "-stage-00704");
        stageKind(
                scan.rule("tessellationShader", "a pipeline has a tessellation shader"), TESSELLATION, "-stage-00705");
        stageKind(
                scan.rule("meshShader", "a pipeline has a mesh shader")
                        .unless(() -> scan.device().isEnabled("meshShaderNV")),
                VK_SHADER_STAGE_MESH_BIT_EXT,
                "-stage-02091");
        stageKind(
                scan.rule("taskShader", "a pipeline has a task shader")
                        .unless(() -> scan.device().isEnabled("taskShaderNV")),
                VK_SHADER_STAGE_TASK_BIT_EXT,
                "-stage-02092");
        stageKind(
                scan.rule("meshShaderNV", IF_ENABLED, "a pipeline has a mesh shader"),
                VK_SHADER_STAGE_MESH_BIT_EXT,
                "");
        stageKind(
                scan.rule("taskShaderNV", IF_ENABLED, "a pipeline has a task shader"),
                VK_SHADER_STAGE_TASK_BIT_EXT,
                "");
        Predicate<VkPipelineShaderStageCreateInfo> inline =
                stage -> stage.module() == 0 && stage.pNext().has(VkShaderModuleCreateInfo.class);
        scan.rule("maintenance5", "a stage holds its code in place of a module")
                .unless(() -> scan.device().isEnabled("graphicsPipelineLibrary"))
                .when(VkPipelineShaderStageCreateInfo.class, "-stage-08771", inline);
        scan.rule("graphicsPipelineLibrary", IF_ENABLED, "a stage holds its code in place of a module")
                .when(
                        VkPipelineShaderStageCreateInfo.class,
                        "",
                        stage -> inline.test(stage) && !scan.device().isEnabled("maintenance5"));
    }

    private static void stageKind(Rule rule, int kinds, String vuid) {
        rule.when(VkPipelineShaderStageCreateInfo.class, vuid, stage -> any(stage.stage(), kinds))
                .when(VkShaderCreateInfoEXT.class, "", shader -> any(shader.stage() | shader.nextStage(), kinds));
    }

    private void multiview(String feature, String name, int kinds, String inRenderPass, String inRendering) {
        Predicate<VkGraphicsPipelineCreateInfo> test = info -> {
            Subpass subpass = EffectivePipeline.hasStage(info, kinds) ? EffectivePipeline.subpass(scan, info) : null;
            return subpass != null && subpass.viewMask() != 0;
        };
        scan.rule(feature, "a " + name + " shader runs for several views")
                .when(
                        VkGraphicsPipelineCreateInfo.class,
                        inRenderPass,
                        info -> info.renderPass() != 0 && test.test(info))
                .when(
                        VkGraphicsPipelineCreateInfo.class,
                        inRendering,
                        info -> info.renderPass() == 0 && test.test(info));
    }

    private boolean outlivesLayout(long id) {
        TrackedObject pipeline = scan.objects().find(id);
        if (pipeline == null) return false;
        long layout = switch (pipeline.createdBy()) {
            case CreateGraphicsPipelines create ->
                create.pCreateInfos().get(pipeline.position()).layout();
            case CreateComputePipelines create ->
                create.pCreateInfos().get(pipeline.position()).layout();
            default -> 0;
        };
        return layout != 0 && scan.objects().find(layout) == null;
    }

    private void graphics(VkGraphicsPipelineCreateInfo info) {
        DrawState state = staticState(info);
        List<Stage> inspected = info.pStages().stream()
                .map(stages::inspect)
                .filter(Objects::nonNull)
                .sorted(Comparator.comparingInt(Stage::order))
                .toList();
        for (int i = 1; i < inspected.size(); i++)
            widerOutput.hitIf(inspected.get(i - 1).writesLongerVectorsThan(inspected.get(i)));
        for (Stage stage : inspected) {
            localRead.hitIf(stage.readsAttachments() && info.renderPass() == 0);
            if (stage.kind() != VK_SHADER_STAGE_FRAGMENT_BIT) {
                state.set(stage.pointSize());
                state.set(
                        Setting.SHADER_POINTS,
                        stage.kind() == VK_SHADER_STAGE_VERTEX_BIT
                                ? DrawState.BY_TOPOLOGY
                                : stage.emitsPoints() ? 1 : 0);
            }
        }
        GraphicsParts.libraries(info).stream()
                .mapToObj(draws::stateOf)
                .filter(Objects::nonNull)
                .forEach(state::overlay);
        draws.created(scan.subject(), state);
        interfaces.created(
                scan.subject(),
                info,
                inspected.isEmpty() ? Map.of() : inspected.getFirst().attributes());
    }

    private static DrawState staticState(VkGraphicsPipelineCreateInfo info) {
        DrawState state = new DrawState();
        Ints dynamic = EffectivePipeline.dynamicStates(info);
        VkPipelineInputAssemblyStateCreateInfo assembly = info.pInputAssemblyState();
        if (assembly != null) {
            if (!dynamic.contains(VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY))
                state.set(Setting.TOPOLOGY, assembly.topology());
            if (!dynamic.contains(VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE))
                state.set(Setting.RESTART, assembly.primitiveRestartEnable());
        }
        VkPipelineRasterizationStateCreateInfo raster = info.pRasterizationState();
        if (raster != null) {
            VkPipelineRasterizationLineStateCreateInfo lines = Objects.requireNonNullElse(
                    raster.pNext().find(VkPipelineRasterizationLineStateCreateInfo.class),
                    VkPipelineRasterizationLineStateCreateInfo.ZERO);
            if (!dynamic.contains(VK_DYNAMIC_STATE_POLYGON_MODE_EXT))
                state.set(Setting.POLYGON_MODE, raster.polygonMode());
            if (!dynamic.contains(VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE))
                state.set(Setting.DISCARD, raster.rasterizerDiscardEnable());
            if (!dynamic.contains(VK_DYNAMIC_STATE_LINE_RASTERIZATION_MODE_EXT))
                state.set(Setting.LINE_MODE, lines.lineRasterizationMode());
            if (!dynamic.contains(VK_DYNAMIC_STATE_LINE_STIPPLE_ENABLE_EXT))
                state.set(Setting.STIPPLE, lines.stippledLineEnable());
        }
        if (info.pMultisampleState() != null && !dynamic.contains(VK_DYNAMIC_STATE_RASTERIZATION_SAMPLES_EXT))
            state.set(Setting.SAMPLES, info.pMultisampleState().rasterizationSamples());
        return state;
    }
}
