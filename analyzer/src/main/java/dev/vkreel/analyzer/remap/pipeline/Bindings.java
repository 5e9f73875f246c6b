package dev.vkreel.analyzer.remap.pipeline;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.memory.Range;
import dev.vkreel.analyzer.remap.pass.Lists;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What the program has bound and set in one recording, and which pipelines the output has bound in their place. */
final class Bindings {
    final Map<Integer, Pipelines.Source> pipelines = new HashMap<>();
    final Map<Integer, Long> boundInOutput = new HashMap<>();
    final Map<Integer, Range> vertexBuffers = new HashMap<>();

    @Nullable
    CmdBindIndexBuffer2 indexBuffer;

    int activeQueries;
    int queriesInPass;
    boolean transformFeedback;
    boolean conditionInPass;

    private final Map<Integer, Map<Integer, Setting>> settings = new TreeMap<>();
    private @Nullable Pipeline bakedFrom;
    private @Nullable Pipeline baked;

    void set(Setting setting) {
        Setting before =
                settings.computeIfAbsent(setting.state(), _ -> new TreeMap<>()).put(setting.index(), setting);
        if (before == null || !before.value().equals(setting.value())) baked = null;
        // Both commands set an attachment's equation, and the later one counts.
        Map<Integer, Setting> advanced = settings.get(VK_DYNAMIC_STATE_COLOR_BLEND_ADVANCED_EXT);
        if (setting.state() == VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT
                && advanced != null
                && advanced.remove(setting.index()) != null) baked = null;
        // Both commands set strides, and the later one counts.
        if (setting.state() == VK_DYNAMIC_STATE_VERTEX_INPUT_EXT
                && settings.remove(VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE) != null) baked = null;
    }

    /** The pipeline with the current values of those of its dynamic states that are to be static. */
    Pipeline bake(Pipeline pipeline, Set<Integer> states) {
        if (baked != null && pipeline.equals(bakedFrom)) return baked;
        Ints dynamic = pipeline.dynamicStates();
        if (dynamic.stream().noneMatch(states::contains)) return pipeline;
        List<Setting> due = settings.values().stream()
                .flatMap(values -> values.values().stream())
                .filter(setting -> dynamic.contains(setting.state()))
                .sorted(Comparator.comparing(
                        setting -> setting.state() == VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE))
                .toList();
        bakedFrom = pipeline;
        baked = pipeline.variant(
                Lists.map(due, setting -> List.of(setting.state(), setting.index(), setting.value())), variant -> {
                    for (Setting setting : due) variant = setting.bake().apply(variant);
                    Ints left = Ints.wrap(dynamic.stream()
                            .filter(state -> !states.contains(state))
                            .toArray());
                    Pipeline fixed = variant.with(info -> info.withPDynamicState(
                            left.isEmpty() ? null : VkPipelineDynamicStateCreateInfo.ZERO.withPDynamicStates(left)));
                    return states.containsAll(Set.of(
                                    VK_DYNAMIC_STATE_LINE_RASTERIZATION_MODE_EXT, VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY))
                            ? fixed.withoutIdleLineMode()
                            : fixed;
                });
        return baked;
    }

    void follow(Cmd cmd) {
        switch (cmd.command().canonical()) {
            case vkCmdBindVertexBuffers -> {
                CmdBindVertexBuffers bind = (CmdBindVertexBuffers) cmd;
                bindVertices(bind.firstBinding(), bind.pBuffers(), bind.pOffsets());
            }
            case vkCmdBindVertexBuffers2 -> {
                CmdBindVertexBuffers2 bind = (CmdBindVertexBuffers2) cmd;
                bindVertices(bind.firstBinding(), bind.pBuffers(), bind.pOffsets());
            }
            case vkCmdBindIndexBuffer -> {
                CmdBindIndexBuffer bind = (CmdBindIndexBuffer) cmd;
                indexBuffer = new CmdBindIndexBuffer2(
                        bind.commandBuffer(), bind.buffer(), bind.offset(), VK_WHOLE_SIZE, bind.indexType());
            }
            case vkCmdBindIndexBuffer2 -> indexBuffer = (CmdBindIndexBuffer2) cmd;
            case vkCmdBeginQuery, vkCmdBeginQueryIndexedEXT -> countQuery(1);
            case vkCmdEndQuery, vkCmdEndQueryIndexedEXT -> countQuery(-1);
            case vkCmdBeginRenderPass, vkCmdBeginRenderPass2, vkCmdBeginRendering -> {
                queriesInPass = 0;
                conditionInPass = false;
            }
            case vkCmdBeginConditionalRenderingEXT -> conditionInPass = true;
            case vkCmdEndConditionalRenderingEXT -> conditionInPass = false;
            case vkCmdBeginTransformFeedbackEXT -> transformFeedback = true;
            case vkCmdEndTransformFeedbackEXT -> transformFeedback = false;
            case vkCmdExecuteCommands -> {
                boundInOutput.clear();
                vertexBuffers.clear();
                indexBuffer = null;
            }
            default -> {}
        }
    }

    private void countQuery(int change) {
        activeQueries += change;
        queriesInPass += change;
    }

    private void bindVertices(int first, Longs buffers, Longs offsets) {
        for (int i = 0; i < buffers.size(); i++)
            vertexBuffers.put(first + i, new Range(buffers.get(i), offsets.get(i)));
    }
}
