package dev.vkreel.analyzer.rules;

import static dev.vkreel.analyzer.rules.Flags.any;
import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.scan.Scan;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;

/** Queries, and what secondary command buffers inherit of them. */
final class QueryRules {
    private final Scan scan;
    private final CommandStates states;

    QueryRules(Scan scan, CommandStates states) {
        this.scan = scan;
        this.states = states;
        scan.ignoring(
                VkCommandBufferBeginInfo.class,
                begin -> isSecondary(scan.subject()) ? begin : begin.withPInheritanceInfo(null));
        scan.rule("occlusionQueryPrecise", "an occlusion query counts exactly")
                .onBits(
                        "VkQueryControlFlags",
                        "flags=-queryType-00800 queryFlags=vkBeginCommandBuffer-commandBuffer-00052",
                        VK_QUERY_CONTROL_PRECISE_BIT);
        scan.rule("pipelineStatisticsQuery", "a query counts pipeline statistics")
                .onValue("VkQueryType", "-queryType-00791", VK_QUERY_TYPE_PIPELINE_STATISTICS)
                .when(
                        VkCommandBufferInheritanceInfo.class,
                        "-pipelineStatistics-00058",
                        inherited -> inherited.pipelineStatistics() != 0);
        scan.rule("inheritedQueries", "a secondary command buffer runs, or may run, inside a query")
                .when(
                        VkCommandBufferInheritanceInfo.class,
                        "-occlusionQueryEnable-00056",
                        VkCommandBufferInheritanceInfo::occlusionQueryEnable)
                .when(
                        VkCommandBufferInheritanceInfo.class,
                        "-queryFlags-02788",
                        inherited -> inherited.queryFlags() != 0)
                .when(
                        CmdExecuteCommands.class,
                        "-commandBuffer-00101",
                        _ -> !states.current().activeQueries.isEmpty());
        scan.rule("primitivesGeneratedQuery", "a query counts the primitives generated")
                .when(
                        CmdBeginQuery.class,
                        "-queryType-06688",
                        begin -> type(begin.queryPool()) == VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT)
                .when(
                        CmdBeginQueryIndexedEXT.class,
                        "-queryType-06693",
                        begin -> type(begin.queryPool()) == VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT)
                .onValue("VkQueryType", "", VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT);
        scan.rule("primitivesGeneratedQueryWithNonZeroStreams", "a query counts the primitives of a later stream")
                .when(
                        CmdBeginQueryIndexedEXT.class,
                        "-queryType-06691",
                        begin -> begin.index() != 0
                                && type(begin.queryPool()) == VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT);
        scan.rule("meshShaderQueries", "a query counts mesh shading")
                .onValue("VkQueryType", "-meshShaderQueries-07068", VK_QUERY_TYPE_MESH_PRIMITIVES_GENERATED_EXT)
                .when(
                        VkQueryPoolCreateInfo.class,
                        "-meshShaderQueries-07069",
                        pool -> pool.queryType() == VK_QUERY_TYPE_PIPELINE_STATISTICS
                                && any(
                                        pool.pipelineStatistics(),
                                        VK_QUERY_PIPELINE_STATISTIC_TASK_SHADER_INVOCATIONS_BIT_EXT
                                                | VK_QUERY_PIPELINE_STATISTIC_MESH_SHADER_INVOCATIONS_BIT_EXT));
        scan.ignoring(
                VkQueryPoolCreateInfo.class,
                pool -> pool.queryType() == VK_QUERY_TYPE_PIPELINE_STATISTICS ? pool : pool.withPipelineStatistics(0));
        scan.on(CmdBeginQuery.class, begin -> begin(begin.queryPool()));
        scan.on(CmdBeginQueryIndexedEXT.class, begin -> begin(begin.queryPool()));
        scan.on(CmdEndQuery.class, end -> end(end.queryPool()));
        scan.on(CmdEndQueryIndexedEXT.class, end -> end(end.queryPool()));
    }

    private void begin(long pool) {
        states.changed().activeQueries.add(type(pool));
    }

    private void end(long pool) {
        states.changed().activeQueries.remove(Integer.valueOf(type(pool)));
    }

    private int type(long pool) {
        CreateQueryPool create = scan.creation(pool, CreateQueryPool.class);
        return create == null ? VK_QUERY_TYPE_OCCLUSION : create.pCreateInfo().queryType();
    }

    private boolean isSecondary(long commandBuffer) {
        AllocateCommandBuffers allocate = scan.creation(commandBuffer, AllocateCommandBuffers.class);
        return allocate != null && allocate.pAllocateInfo().level() == VK_COMMAND_BUFFER_LEVEL_SECONDARY;
    }
}
