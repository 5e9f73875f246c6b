package dev.vkreel.analyzer.rules;

import static dev.vkreel.analyzer.rules.Flags.any;
import static dev.vkreel.analyzer.scan.Strength.PORTABILITY;
import static dev.vkreel.analyzer.scan.Strength.UNDECIDED;
import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.rules.DrawState.PointSize;
import dev.vkreel.analyzer.rules.DrawState.Setting;
import dev.vkreel.analyzer.scan.Rule;
import dev.vkreel.analyzer.scan.Rule.Check;
import dev.vkreel.analyzer.scan.Scan;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.IdMap;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Combinations of state. They are judged when a pipeline fixes them, and again at the draws that dynamic state reaches. */
final class DrawRules {
    private static final List<Class<? extends Cmd>> DRAWS = List.of(
            CmdDraw.class,
            CmdDrawIndexed.class,
            CmdDrawIndirect.class,
            CmdDrawIndexedIndirect.class,
            CmdDrawIndirectCount.class,
            CmdDrawIndexedIndirectCount.class,
            CmdDrawMultiEXT.class,
            CmdDrawMultiIndexedEXT.class,
            CmdDrawIndirectByteCountEXT.class,
            CmdDrawMeshTasksEXT.class,
            CmdDrawMeshTasksIndirectEXT.class,
            CmdDrawMeshTasksIndirectCountEXT.class,
            CmdDrawMeshTasksNV.class,
            CmdDrawMeshTasksIndirectNV.class,
            CmdDrawMeshTasksIndirectCountNV.class);
    private static final String ASSEMBLY = "VkPipelineInputAssemblyStateCreateInfo-topology-";
    private static final String LINES = "VkPipelineRasterizationLineStateCreateInfo-stippledLineEnable-";

    private final Scan scan;
    private final CommandStates states;
    private final InterfaceRules interfaces;
    private final IdMap<Pipeline> pipelines;
    private final List<Combination> combinations = new ArrayList<>();
    private final Check discardedInQuery;
    private final Check changesSampleCount;

    private record Combination(Predicate<DrawState> test, Check inPipeline, Check atDraw) {}

    /** {@code judged} has a bit for each combination that the pipeline was already found to have. */
    private record Pipeline(DrawState state, long judged) {}

    DrawRules(Scan scan, CommandStates states, InterfaceRules interfaces) {
        this.interfaces = interfaces;
        this.scan = scan;
        this.states = states;
        pipelines = scan.objectMap();
        combination(
                scan.rule("primitiveTopologyListRestart", "a list of primitives can restart"),
                ASSEMBLY + "06252",
                "-None-09637",
                state -> state.is(Setting.RESTART) && FixedFunctionRules.isList(state.get(Setting.TOPOLOGY)));
        combination(
                scan.rule("primitiveTopologyPatchListRestart", "a list of patches can restart"),
                ASSEMBLY + "06253",
                "-None-10909",
                state -> state.is(Setting.RESTART) && state.get(Setting.TOPOLOGY) == VK_PRIMITIVE_TOPOLOGY_PATCH_LIST);
        Rule rectangular = scan.rule("stippledRectangularLines", "rectangular lines are stippled");
        stippled(rectangular, VK_LINE_RASTERIZATION_MODE_RECTANGULAR, "02771", "07495");
        stippled(rectangular, VK_LINE_RASTERIZATION_MODE_DEFAULT, "02774", "07498");
        stippled(
                scan.rule("stippledBresenhamLines", "Bresenham lines are stippled"),
                VK_LINE_RASTERIZATION_MODE_BRESENHAM,
                "02772",
                "07496");
        stippled(
                scan.rule("stippledSmoothLines", "smooth lines are stippled"),
                VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH,
                "02773",
                "07497");
        combination(
                scan.rule("largePoints", PORTABILITY, "a shader makes points larger than 1"),
                "",
                "",
                state -> state.drawsPoints(PointSize.ABOVE_ONE));
        combination(
                scan.rule("largePoints", UNDECIDED, "a shader computes the size of points"),
                "",
                "",
                state -> state.drawsPoints(PointSize.COMPUTED));
        combination(
                scan.rule("maintenance5", "points are drawn with no size"),
                "VkGraphicsPipelineCreateInfo-topology-08773",
                "-primitiveTopology-10748",
                state -> state.get(Setting.SHADER_POINTS) == DrawState.BY_TOPOLOGY
                        && state.assemblesPoints()
                        && state.is(PointSize.NOT_WRITTEN));
        discardedInQuery = scan.rule(
                        "primitivesGeneratedQueryWithRasterizerDiscard", "a query counts primitives that are discarded")
                .check("-primitivesGeneratedQueryWithRasterizerDiscard-06708");
        changesSampleCount = scan.rule(
                        "variableMultisampleRate", "the sample count changes within a subpass that has no attachments")
                .check("-pipeline-00781");
        followState();
        followPasses();
        for (Class<? extends Cmd> draw : DRAWS) scan.on(draw, _ -> draw());
    }

    /** A graphics pipeline is made with this static state. */
    void created(long id, DrawState state) {
        long judged = 0;
        for (int i = 0; i < combinations.size(); i++) {
            if (combinations.get(i).test.test(state)) {
                combinations.get(i).inPipeline.hit();
                judged |= 1L << i;
            }
        }
        if (id != 0) pipelines.put(id, new Pipeline(state, judged));
    }

    @Nullable
    DrawState stateOf(long pipeline) {
        Pipeline found = pipelines.get(pipeline);
        return found == null ? null : found.state;
    }

    private void combination(Rule rule, String inPipeline, String atDraw, Predicate<DrawState> test) {
        combinations.add(new Combination(test, rule.check(inPipeline), rule.check(atDraw)));
    }

    private void stippled(Rule rule, int mode, String inPipeline, String atDraw) {
        combination(
                rule,
                LINES + inPipeline,
                "-stippledLineEnable-" + atDraw,
                state -> state.is(Setting.STIPPLE) && state.get(Setting.LINE_MODE) == mode);
    }

    private void followState() {
        scan.on(CmdBindPipeline.class, this::bind);
        scan.on(
                CmdSetPrimitiveTopology.class,
                set -> states.changed().draw.set(Setting.TOPOLOGY, set.primitiveTopology()));
        scan.on(
                CmdSetPrimitiveRestartEnable.class,
                set -> states.changed().draw.set(Setting.RESTART, set.primitiveRestartEnable()));
        scan.on(CmdSetPolygonModeEXT.class, set -> states.changed().draw.set(Setting.POLYGON_MODE, set.polygonMode()));
        scan.on(
                CmdSetLineRasterizationModeEXT.class,
                set -> states.changed().draw.set(Setting.LINE_MODE, set.lineRasterizationMode()));
        scan.on(
                CmdSetLineStippleEnableEXT.class,
                set -> states.changed().draw.set(Setting.STIPPLE, set.stippledLineEnable()));
        scan.on(
                CmdSetRasterizerDiscardEnable.class,
                set -> states.changed().draw.set(Setting.DISCARD, set.rasterizerDiscardEnable()));
    }

    private void followPasses() {
        scan.on(
                CmdBeginRenderPass.class,
                begin -> enter(begin.pRenderPassBegin().renderPass(), 0));
        scan.on(
                CmdBeginRenderPass2.class,
                begin -> enter(begin.pRenderPassBegin().renderPass(), 0));
        scan.on(CmdNextSubpass.class, _ -> enter(states.current().renderPass, states.current().subpass + 1));
        scan.on(CmdNextSubpass2.class, _ -> enter(states.current().renderPass, states.current().subpass + 1));
        scan.on(CmdEndRenderPass.class, _ -> enter(0, 0));
        scan.on(CmdEndRenderPass2.class, _ -> enter(0, 0));
        scan.on(CmdEndRendering.class, _ -> enter(0, 0));
        scan.on(VkCommandBufferInheritanceInfo.class, inherited -> enter(inherited.renderPass(), inherited.subpass()));
        scan.on(VkRenderingInfo.class, rendering -> {
            enter(0, 0);
            states.current().withoutAttachments = isAbsent(rendering.pDepthAttachment())
                    && isAbsent(rendering.pStencilAttachment())
                    && rendering.pColorAttachments().stream().allMatch(DrawRules::isAbsent);
        });
    }

    private static boolean isAbsent(@Nullable VkRenderingAttachmentInfo attachment) {
        return attachment == null || attachment.imageView() == 0;
    }

    private void enter(long renderPass, int index) {
        CommandStates.State state = states.current();
        Subpass subpass = Subpass.of(scan, renderPass, index);
        state.renderPass = renderPass;
        state.subpass = index;
        state.withoutAttachments = subpass != null && !subpass.hasAttachments();
        state.subpassSamples = DrawState.UNSET;
    }

    private void bind(CmdBindPipeline bind) {
        Pipeline pipeline = pipelines.get(bind.pipeline());
        if (pipeline == null) return;
        CommandStates.State state = states.changed();
        state.draw.overlay(pipeline.state);
        state.judged = pipeline.judged;
        int samples = pipeline.state.get(Setting.SAMPLES);
        if (state.withoutAttachments && samples != DrawState.UNSET) {
            changesSampleCount.hitIf(state.subpassSamples != DrawState.UNSET && state.subpassSamples != samples);
            state.subpassSamples = samples;
        }
    }

    private void draw() {
        CommandStates.State state = states.current();
        if (!state.changed) return;
        interfaces.draw(state);
        boolean matched = false;
        for (int i = 0; i < combinations.size(); i++) {
            if (!any(state.judged, 1L << i) && combinations.get(i).test.test(state.draw)) {
                combinations.get(i).atDraw.hit();
                matched = true;
            }
        }
        discardedInQuery.hitIf(
                state.draw.is(Setting.DISCARD) && state.activeQueries.contains(VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT));
        // While something matches, every draw counts.
        state.changed = matched;
    }
}
