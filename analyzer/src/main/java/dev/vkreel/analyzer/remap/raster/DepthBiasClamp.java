package dev.vkreel.analyzer.remap.raster;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pass.Lists;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.List;

/** Lets the depth bias go unclamped. */
public final class DepthBiasClamp extends Pass {
    public DepthBiasClamp(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of("depthBiasClamp");
    }

    @Override
    protected void rewrite(Call call) {
        emit(
                switch (call) {
                    case CmdSetDepthBias set -> set.withDepthBiasClamp(zero(set.depthBiasClamp()));
                    case CmdSetDepthBias2EXT set ->
                        set.withPDepthBiasInfo(set.pDepthBiasInfo()
                                .withDepthBiasClamp(zero(set.pDepthBiasInfo().depthBiasClamp())));
                    case CreateGraphicsPipelines create ->
                        create.withPCreateInfos(Lists.map(create.pCreateInfos(), info -> {
                            VkPipelineRasterizationStateCreateInfo state = info.pRasterizationState();
                            boolean dynamic = info.pDynamicState() != null
                                    && info.pDynamicState().pDynamicStates().contains(VK_DYNAMIC_STATE_DEPTH_BIAS);
                            return state == null || dynamic
                                    ? info
                                    : info.withPRasterizationState(
                                            state.withDepthBiasClamp(zero(state.depthBiasClamp())));
                        }));
                    default -> call;
                });
    }

    private float zero(float clamp) {
        if (clamp != 0)
            approximate("depthBiasClamp", "the depth bias is not clamped, so steep surfaces may move further");
        return 0;
    }
}
