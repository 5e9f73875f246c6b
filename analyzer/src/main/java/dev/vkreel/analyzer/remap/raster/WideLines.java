package dev.vkreel.analyzer.remap.raster;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pass.Lists;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Floats;
import dev.vkreel.vulkan.value.Ints;
import java.util.List;
import java.util.Set;

/** Clamps the width of lines to the target's range. */
public final class WideLines extends Pass {
    private static final Set<Integer> NOT_LINES = Set.of(
            VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
            VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST,
            VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP,
            VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN);

    public WideLines(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of("wideLines", "lineWidthRange");
    }

    @Override
    protected void rewrite(Call call) {
        emit(
                switch (call) {
                    case CmdSetLineWidth set -> set.withLineWidth(clamp(set.lineWidth(), true));
                    case CreateGraphicsPipelines create ->
                        create.withPCreateInfos(Lists.map(create.pCreateInfos(), this::clamp));
                    default -> call;
                });
    }

    private VkGraphicsPipelineCreateInfo clamp(VkGraphicsPipelineCreateInfo info) {
        VkPipelineRasterizationStateCreateInfo state = info.pRasterizationState();
        Ints dynamic =
                info.pDynamicState() == null ? Ints.EMPTY : info.pDynamicState().pDynamicStates();
        if (state == null || dynamic.contains(VK_DYNAMIC_STATE_LINE_WIDTH)) return info;
        boolean neverLines = info.pInputAssemblyState() != null
                && NOT_LINES.contains(info.pInputAssemblyState().topology())
                && state.polygonMode() != VK_POLYGON_MODE_LINE
                && !dynamic.contains(VK_DYNAMIC_STATE_POLYGON_MODE_EXT)
                && !dynamic.contains(VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY)
                && info.pStages().stream()
                        .allMatch(stage -> stage.stage() == VK_SHADER_STAGE_VERTEX_BIT
                                || stage.stage() == VK_SHADER_STAGE_FRAGMENT_BIT);
        return info.withPRasterizationState(state.withLineWidth(clamp(state.lineWidth(), !neverLines)));
    }

    private float clamp(float width, boolean seen) {
        boolean wide = has("wideLines");
        Floats range = limits().lineWidthRange();
        float clamped = wide ? Math.min(Math.max(width, range.get(0)), range.get(1)) : 1;
        if (Float.compare(clamped, width) != 0)
            changed(
                    wide ? "lineWidthRange" : "wideLines",
                    !seen,
                    !seen
                            ? "the width is reset in pipelines that draw no lines"
                            : wide ? "line widths are clamped to the target's range" : "lines are drawn 1 pixel wide");
        return clamped;
    }
}
