package dev.vkreel.analyzer.rules;

import static dev.vkreel.analyzer.scan.Strength.SAFETY_NET;
import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.scan.Scan;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;

/** Commands that need a feature whatever state they run in. */
final class CommandRules {
    CommandRules(Scan scan) {
        scan.rule("multiDrawIndirect", "an indirect draw has more than one record")
                .when(CmdDrawIndirect.class, "-drawCount-02718", draw -> isSeveral(draw.drawCount()))
                .when(CmdDrawIndexedIndirect.class, "-drawCount-02718", draw -> isSeveral(draw.drawCount()))
                .when(CmdDrawMeshTasksIndirectEXT.class, "-drawCount-02718", draw -> isSeveral(draw.drawCount()))
                .when(CmdDrawMeshTasksIndirectNV.class, "-drawCount-02718", draw -> isSeveral(draw.drawCount()));
        scan.rule("drawIndirectCount", "a buffer gives the number of draws")
                .unless(() -> scan.device().hasExtension("VK_AMD_draw_indirect_count"))
                .on(CmdDrawIndirectCount.class, "-None-04445")
                .on(CmdDrawIndexedIndirectCount.class, "-None-04445")
                .on(CmdDrawMeshTasksIndirectCountEXT.class, "-None-04445")
                .on(CmdDrawMeshTasksIndirectCountNV.class, "-None-04445");
        scan.rule("multiDraw", "one command makes several direct draws")
                .on(CmdDrawMultiEXT.class, "-None-04933")
                .on(CmdDrawMultiIndexedEXT.class, "-None-04937");
        scan.rule("indexTypeUint8", "indices are bytes")
                .when(CmdBindIndexBuffer.class, "-indexType-08787", bind -> bind.indexType() == VK_INDEX_TYPE_UINT8)
                .when(CmdBindIndexBuffer2.class, "-indexType-08787", bind -> bind.indexType() == VK_INDEX_TYPE_UINT8);
        scan.rule("maintenance6", "the index buffer is null")
                .when(CmdBindIndexBuffer.class, "-None-09493", bind -> bind.buffer() == 0)
                .when(CmdBindIndexBuffer2.class, "-None-09493", bind -> bind.buffer() == 0);
        scan.rule("transformFeedback", "vertices are captured in buffers")
                .on(CmdBindTransformFeedbackBuffersEXT.class, "-transformFeedback-02355")
                .on(CmdBeginTransformFeedbackEXT.class, "-transformFeedback-02366")
                .on(CmdEndTransformFeedbackEXT.class, "-transformFeedback-02374")
                .on(CmdDrawIndirectByteCountEXT.class, "-transformFeedback-02287")
                .on(CmdSetRasterizationStreamEXT.class, "-transformFeedback-07411")
                .onValue("VkQueryType", "", VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT);
        scan.rule(
                        "transformFeedbackPreservesProvokingVertex",
                        SAFETY_NET,
                        "the order of a captured primitive's vertices may matter")
                .on(CmdBeginTransformFeedbackEXT.class, "");
        scan.rule("conditionalRendering", "a buffer decides whether commands run")
                .on(CmdBeginConditionalRenderingEXT.class, "");
        scan.rule("inheritedConditionalRendering", "a secondary command buffer may run conditionally")
                .when(
                        VkCommandBufferInheritanceConditionalRenderingInfoEXT.class,
                        "-conditionalRenderingEnable-01977",
                        VkCommandBufferInheritanceConditionalRenderingInfoEXT::conditionalRenderingEnable);
        scan.rule("privateData", "a private data slot is created")
                .on(CreatePrivateDataSlot.class, "-privateData-04564");
        scan.rule("hostQueryReset", "the host resets queries").on(ResetQueryPool.class, "-None-02665");
        scan.rule("shaderObject", "a shader object is created or bound")
                .on(CreateShadersEXT.class, "-None-08400")
                .on(CmdBindShadersEXT.class, "-None-08462");
    }

    private static boolean isSeveral(int drawCount) {
        return Integer.compareUnsigned(drawCount, 1) > 0;
    }
}
