package dev.vkreel.analyzer.remap.query;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.codec.Handles;
import dev.vkreel.vulkan.value.Bytes;
import java.util.List;

/** Drops pipeline statistics queries. What the host made of the results is in the trace already. */
public final class PipelineStatistics extends Pass {
    private static final String FEATURE = "pipelineStatisticsQuery";

    public PipelineStatistics(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of(FEATURE);
    }

    @Override
    protected void rewrite(Call call) {
        if (call instanceof CreateQueryPool create
                && create.pCreateInfo().queryType() == VK_QUERY_TYPE_PIPELINE_STATISTICS) drop(create.pQueryPool());
        if (call instanceof CmdCopyQueryPoolResults copy && isDropped(copy.queryPool())) standIn(copy);
        else if (call.command().name().contains("Query") && namesDropped(call))
            exact(FEATURE, "the queries are dropped, and what the host did with the counts is recorded");
        else if (call instanceof BeginCommandBuffer begin && begin.pBeginInfo().pInheritanceInfo() != null)
            emit(begin.withPBeginInfo(begin.pBeginInfo()
                    .withPInheritanceInfo(begin.pBeginInfo().pInheritanceInfo().withPipelineStatistics(0))));
        else emit(call);
    }

    private boolean namesDropped(Call call) {
        boolean[] found = {false};
        Handles.forEach(call, (_, _, id) -> found[0] |= isDropped(id));
        return found[0];
    }

    private void standIn(CmdCopyQueryPoolResults copy) {
        approximate(FEATURE, "the GPU gets counts of 0, marked as available");
        int width = (copy.flags() & VK_QUERY_RESULT_64_BIT) == 0 ? Integer.BYTES : Long.BYTES;
        int counts = Integer.bitCount(
                creation(copy.queryPool(), CreateQueryPool.class).pCreateInfo().pipelineStatistics());
        boolean availability = (copy.flags() & VK_QUERY_RESULT_WITH_AVAILABILITY_BIT) != 0;
        byte[] result = new byte[width * (availability ? counts + 1 : counts)];
        if (availability) result[width * counts] = 1;
        for (int i = 0; i < copy.queryCount(); i++)
            emit(new CmdUpdateBuffer(
                    copy.commandBuffer(), copy.dstBuffer(), copy.dstOffset() + i * copy.stride(), Bytes.of(result)));
    }
}
