package dev.vkreel.cli.remap;

import static dev.vkreel.cli.remap.Edits.calls;
import static dev.vkreel.cli.remap.Edits.edit;
import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.analyzer.remap.Change;
import dev.vkreel.analyzer.remap.Remap;
import dev.vkreel.analyzer.remap.memory.Scratch;
import dev.vkreel.testing.Driver;
import dev.vkreel.testing.Pictures;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The 8-bit index sample, edited to meet what else the widening dispatch touches. */
class ByteIndicesTest {
    private static final Driver DRIVER = Driver.LAVAPIPE;
    private static final long ID = 1_000_000;
    private static final String SAMPLE = "index-type-uint8";
    private static final String FEATURE = "indexTypeUint8";
    private static final long MEMORY = ID + 1;
    private static final long QUERIES = ID + 2;

    @Test
    void anIndirectDrawReadsWidenedIndices() {
        CmdDrawIndexed direct = calls(Captures.on(DRIVER).get(SAMPLE)).stream()
                .filter(CmdDrawIndexed.class::isInstance)
                .map(CmdDrawIndexed.class::cast)
                .findFirst()
                .orElseThrow();
        Trace trace = edit(SAMPLE, FEATURE, call -> switch (call) {
            case CreateDevice create -> withBuffer(create);
            case CmdBeginRenderPass begin ->
                List.of(
                        new CmdUpdateBuffer(
                                begin.commandBuffer(), ID, 0, Scratch.words(direct.indexCount(), 1, 0, 0, 0)),
                        Scratch.barrier(begin.commandBuffer()),
                        call);
            case CmdDrawIndexed draw -> List.of(new CmdDrawIndexedIndirect(draw.commandBuffer(), ID, 0, 1, 0));
            case DestroyDevice _, DestroyInstance _ -> List.of();
            default -> List.of(call);
        });

        Trial trial = Trial.of(trace, Trial.target(DRIVER, FEATURE), DRIVER);

        assertThat(trial.change(FEATURE).exact()).isTrue();
        Pictures.assertIdentical(Captures.picture(DRIVER, SAMPLE), trial.picture());
    }

    @Test
    void aQueryThatCouldCountTheWideningIsApproximate() {
        Trace trace = edit(SAMPLE, "pipelineStatisticsQuery", call -> switch (call) {
            case CreateDevice create -> {
                List<Call> calls = new ArrayList<>(withBuffer(create));
                calls.add(new CreateQueryPool(
                        create.pDevice(),
                        VkQueryPoolCreateInfo.ZERO
                                .withQueryType(VK_QUERY_TYPE_PIPELINE_STATISTICS)
                                .withQueryCount(1)
                                .withPipelineStatistics(VK_QUERY_PIPELINE_STATISTIC_COMPUTE_SHADER_INVOCATIONS_BIT),
                        QUERIES,
                        VK_SUCCESS));
                yield calls;
            }
            case CmdBeginRenderPass begin ->
                List.of(
                        new CmdResetQueryPool(begin.commandBuffer(), QUERIES, 0, 1),
                        new CmdBeginQuery(begin.commandBuffer(), QUERIES, 0, 0),
                        call);
            case CmdEndRenderPass end ->
                List.of(
                        call,
                        new CmdEndQuery(end.commandBuffer(), QUERIES, 0),
                        new CmdCopyQueryPoolResults(
                                end.commandBuffer(), QUERIES, 0, 1, ID, 0, 4, VK_QUERY_RESULT_WAIT_BIT));
            default -> List.of(call);
        });

        Remap remap = Remap.plan(trace, "counted", Trial.target(DRIVER, FEATURE));

        assertThat(remap.changes())
                .filteredOn(change -> !change.exact())
                .extracting(Change::feature)
                .containsExactly("pipelineStatisticsQuery");
    }

    @Test
    void conditionalRenderingDoesNotCoverTheWidening() {
        Trace trace = edit(SAMPLE, "conditionalRendering", call -> switch (call) {
            case CmdBeginRenderPass begin ->
                List.of(CmdBeginConditionalRenderingEXT.ZERO.withCommandBuffer(begin.commandBuffer()), call);
            case CmdEndRenderPass end -> List.of(call, new CmdEndConditionalRenderingEXT(end.commandBuffer()));
            default -> List.of(call);
        });

        Remap remap = Remap.plan(trace, "conditional", Trial.target(DRIVER, FEATURE));

        assertThat(calls(remap.trace()))
                .extracting(Call::command)
                .containsSubsequence(
                        Command.vkCmdEndConditionalRenderingEXT,
                        Command.vkCmdDispatch,
                        Command.vkCmdBeginConditionalRenderingEXT,
                        Command.vkCmdDrawIndexed);
    }

    private static List<Call> withBuffer(CreateDevice create) {
        long device = create.pDevice();
        int usage = VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT;
        return List.of(
                create,
                new CreateBuffer(device, VkBufferCreateInfo.ZERO.withSize(64).withUsage(usage), ID, VK_SUCCESS),
                new AllocateMemory(device, VkMemoryAllocateInfo.ZERO.withAllocationSize(64), MEMORY, VK_SUCCESS),
                new BindBufferMemory(device, ID, MEMORY, 0, VK_SUCCESS));
    }
}
