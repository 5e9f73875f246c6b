package dev.vkreel.analyzer.remap.blend;

import static java.util.Objects.requireNonNull;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.analyzer.remap.pipeline.Pipeline;
import dev.vkreel.analyzer.remap.pipeline.PipelinePass;
import dev.vkreel.analyzer.remap.pipeline.Restarts;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Draws once for each group of attachments with equal states. Even write masks must be equal, and an attachment that a
 * shader leaves unwritten becomes undefined, so each group gets a render pass in which the others are unused.
 */
public final class IndependentBlend extends PipelinePass {
    private final Restarts restarts = new Restarts(this);

    public IndependentBlend(Context context) {
        super(context);
    }

    /** Attachments by their common state. */
    private record Groups(Map<VkPipelineColorBlendAttachmentState, Set<Integer>> members) {}

    @Override
    public List<String> removes() {
        return List.of("independentBlend");
    }

    @Override
    protected Set<Integer> bakes() {
        return Blending.STATES_AND_TESTS;
    }

    @Override
    protected boolean claims(Pipeline pipeline) {
        return pipeline.blend().pAttachments().stream().distinct().count() > 1;
    }

    @Override
    protected void other(Call call) {
        emit(Restarts.storing(call));
    }

    @Override
    protected void draw(Draw draw) {
        Pipeline pipeline = draw.pipeline();
        if (!pipeline.fact(IndependentBlend.class, Boolean.class, this::claims)) {
            draw.emit(pipeline);
            return;
        }
        Map<VkPipelineColorBlendAttachmentState, Set<Integer>> groups =
                pipeline.fact(Groups.class, Groups.class, _ -> groups(draw)).members;
        if (groups.size() <= 1) {
            exact("independentBlend", "states that differ only where it has no effect are made equal");
            draw.emit(pipeline.variant(
                    IndependentBlend.class,
                    _ -> pipeline.withAttachments(_ ->
                            groups.keySet().stream().findFirst().orElse(VkPipelineColorBlendAttachmentState.ZERO))));
            return;
        }
        List<VkPipelineColorBlendAttachmentState> drawn = groups.keySet().stream()
                .filter(state -> state.colorWriteMask() != 0)
                .toList();
        if (drawn.size() > 1) Blending.requireRepeatable(this, draw);
        if (drawn.size() > 1 && Blending.writesDepthOrStencil(draw))
            approximate(
                    "independentBlend",
                    "only one of the draws writes depth and stencil, which differs where the primitives of one draw overlap");
        exact("independentBlend", "a render pass and a draw for each group of equal attachments");
        for (int i = 0; i < drawn.size(); i++) {
            int index = i;
            VkPipelineColorBlendAttachmentState state = drawn.get(i);
            Set<Integer> members = requireNonNull(groups.get(state));
            restarts.restart(draw, members::contains);
            draw.emit(pipeline.variant(
                    index,
                    _ -> restarts.limitedTo(
                            draw,
                            Blending.repeat(pipeline.withAttachments(_ -> state), index, drawn.size()),
                            members::contains)));
        }
        restarts.restart(draw, _ -> true);
    }

    private static Groups groups(Draw draw) {
        Map<VkPipelineColorBlendAttachmentState, Set<Integer>> members = new LinkedHashMap<>();
        List<VkPipelineColorBlendAttachmentState> states =
                draw.pipeline().blend().pAttachments();
        for (int i = 0; i < states.size(); i++) {
            Format format = Blending.format(draw, i);
            if (format != null)
                members.computeIfAbsent(essence(states.get(i), format), _ -> new HashSet<>())
                        .add(i);
        }
        return new Groups(members);
    }

    /** A state without what has no effect on an attachment of this format. */
    private static VkPipelineColorBlendAttachmentState essence(
            VkPipelineColorBlendAttachmentState state, Format format) {
        int absent = IntStream.range(0, 4)
                .filter(channel -> format.bits("RGBA".charAt(channel)) == 0)
                .map(channel -> 1 << channel)
                .sum();
        if ((state.colorWriteMask() & ~absent) == 0) return VkPipelineColorBlendAttachmentState.ZERO;
        return (state.blendEnable() ? state : Blending.off(state)).withColorWriteMask(state.colorWriteMask() | absent);
    }
}
