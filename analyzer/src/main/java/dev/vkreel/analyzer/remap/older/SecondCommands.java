package dev.vkreel.analyzer.remap.older;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.descriptor.DescriptorSets;
import dev.vkreel.analyzer.remap.memory.Buffers;
import dev.vkreel.analyzer.remap.memory.Range;
import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pass.Lists;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.feature.Provider;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.table.Members;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Replaces the extensible second versions of commands by the first. */
public final class SecondCommands extends Pass {
    private static final String COPY = "VK_KHR_copy_commands2";
    private static final String RENDER_PASS = "VK_KHR_create_renderpass2";
    private static final String MAP = "VK_KHR_map_memory2";
    private static final String BIND = "VK_KHR_bind_memory2";
    private static final String REQUIREMENTS = "VK_KHR_get_memory_requirements2";

    private final IndexLimits indexLimits = new IndexLimits(this);

    public SecondCommands(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of(
                COPY,
                RENDER_PASS,
                BIND,
                REQUIREMENTS,
                MAP,
                "maintenance5",
                "VK_KHR_maintenance5",
                "maintenance6",
                "VK_KHR_maintenance6");
    }

    @Override
    protected void rewrite(Call call) {
        if (call instanceof CmdBindVertexBuffers2 bind
                && !has("maintenance5")
                && bind.pSizes().contains(VK_WHOLE_SIZE)) {
            exact("maintenance5", "vertex buffers are given their sizes");
            emit(bind.withPSizes(Longs.wrap(IntStream.range(0, bind.pSizes().size())
                    .mapToLong(i -> size(bind, i))
                    .toArray())));
            return;
        }
        if (call instanceof Cmd cmd) indexLimits.follow(cmd);
        if (!call.command().canonical().name().endsWith("2") || isOffered(call)) {
            emit(call);
            return;
        }
        switch (call) {
            case CmdCopyBuffer2 c -> copy(CmdCopyBuffer.class, c, c.pCopyBufferInfo());
            case CmdCopyImage2 c -> copy(CmdCopyImage.class, c, c.pCopyImageInfo());
            case CmdCopyBufferToImage2 c -> copy(CmdCopyBufferToImage.class, c, c.pCopyBufferToImageInfo());
            case CmdCopyImageToBuffer2 c -> copy(CmdCopyImageToBuffer.class, c, c.pCopyImageToBufferInfo());
            case CmdBlitImage2 c -> copy(CmdBlitImage.class, c, c.pBlitImageInfo());
            case CmdResolveImage2 c -> copy(CmdResolveImage.class, c, c.pResolveImageInfo());
            case CreateRenderPass2 c ->
                replace(
                        RENDER_PASS,
                        c,
                        List.of(new CreateRenderPass(
                                c.device(), renderPass(c.pCreateInfo()), c.pRenderPass(), c.result())));
            case CmdBeginRenderPass2 c ->
                replace(
                        RENDER_PASS,
                        c.pSubpassBeginInfo(),
                        List.of(new CmdBeginRenderPass(
                                c.commandBuffer(),
                                c.pRenderPassBegin(),
                                c.pSubpassBeginInfo().contents())));
            case CmdNextSubpass2 c ->
                replace(
                        RENDER_PASS,
                        c,
                        List.of(new CmdNextSubpass(
                                c.commandBuffer(), c.pSubpassBeginInfo().contents())));
            case CmdEndRenderPass2 c -> replace(RENDER_PASS, c, List.of(new CmdEndRenderPass(c.commandBuffer())));
            case BindBufferMemory2 c ->
                replace(
                        BIND,
                        c,
                        Lists.map(
                                c.pBindInfos(),
                                b -> new BindBufferMemory(
                                        c.device(), b.buffer(), b.memory(), b.memoryOffset(), c.result())));
            case BindImageMemory2 c ->
                replace(
                        BIND,
                        c,
                        Lists.map(
                                c.pBindInfos(),
                                b -> new BindImageMemory(
                                        c.device(), b.image(), b.memory(), b.memoryOffset(), c.result())));
            case GetBufferMemoryRequirements2 c ->
                replace(
                        REQUIREMENTS,
                        c.pInfo(),
                        List.of(new GetBufferMemoryRequirements(
                                c.device(),
                                c.pInfo().buffer(),
                                c.pMemoryRequirements().memoryRequirements())));
            case GetImageMemoryRequirements2 c ->
                replace(
                        REQUIREMENTS,
                        c.pInfo(),
                        List.of(new GetImageMemoryRequirements(
                                c.device(),
                                c.pInfo().image(),
                                c.pMemoryRequirements().memoryRequirements())));
            case MapMemory2 c ->
                replace(
                        MAP,
                        c,
                        List.of(new MapMemory(
                                c.device(),
                                c.pMemoryMapInfo().memory(),
                                c.pMemoryMapInfo().offset(),
                                c.pMemoryMapInfo().size(),
                                c.pMemoryMapInfo().flags(),
                                c.result())));
            case UnmapMemory2 c ->
                replace(
                        MAP,
                        c,
                        List.of(new UnmapMemory(c.device(), c.pMemoryUnmapInfo().memory())));
            case GetDeviceQueue2 c
            when c.pQueueInfo().flags() == 0 ->
                replace(
                        "Vulkan 1.1",
                        c,
                        List.of(new GetDeviceQueue(
                                c.device(),
                                c.pQueueInfo().queueFamilyIndex(),
                                c.pQueueInfo().queueIndex(),
                                c.pQueue())));
            case CmdBindIndexBuffer2 c -> {
                indexLimits.dropped(c);
                replace(
                        "maintenance5",
                        c,
                        List.of(new CmdBindIndexBuffer(c.commandBuffer(), c.buffer(), c.offset(), c.indexType())));
            }
            case CmdPushConstants2 c ->
                replace(
                        "maintenance6",
                        c,
                        List.of(Records.convert(CmdPushConstants.class, c.pPushConstantsInfo())
                                .withCommandBuffer(c.commandBuffer())));
            case CmdBindDescriptorSets2 _, CmdPushDescriptorSet2 _, CmdPushDescriptorSetWithTemplate2 _ ->
                replace("maintenance6", call, DescriptorSets.plain(this, call));
            default -> emit(call);
        }
    }

    private long size(CmdBindVertexBuffers2 bind, int i) {
        if (bind.pSizes().get(i) != VK_WHOLE_SIZE) return bind.pSizes().get(i);
        long buffer = bind.pBuffers().get(i);
        return buffer == 0
                ? 0
                : Buffers.remaining(this, new Range(buffer, bind.pOffsets().get(i)));
    }

    private boolean isOffered(Call call) {
        boolean gated = call instanceof CmdBindIndexBuffer2
                ? !has("maintenance5")
                : call.command().name().matches("vkCmd(Push|BindDescriptor).*") && !has("maintenance6");
        return !gated && Provider.of(call.command().name()).stream().anyMatch(target()::has);
    }

    private <C extends Cmd> void copy(Class<C> type, Cmd newer, Struct info) {
        replace(
                COPY,
                newer,
                List.of(Members.with(
                        type, Records.convert(type, info), Map.of("commandBuffer", newer.commandBuffer()))));
    }

    private void replace(String subject, Object newer, List<? extends Call> older) {
        Chained extra = Records.firstChained(newer);
        if (extra != null)
            throw blocked(
                    subject, "chains " + extra.getClass().getSimpleName() + ", which the older command cannot take");
        exact(subject, "the older commands");
        older.forEach(this::emit);
    }

    static VkRenderPassCreateInfo renderPass(VkRenderPassCreateInfo2 info) {
        VkRenderPassCreateInfo older = Records.convert(VkRenderPassCreateInfo.class, info);
        if (info.pSubpasses().stream().allMatch(subpass -> subpass.viewMask() == 0)) return older;
        return older.withPNext(Chain.of(new VkRenderPassMultiviewCreateInfo(
                Ints.wrap(info.pSubpasses().stream()
                        .mapToInt(VkSubpassDescription2::viewMask)
                        .toArray()),
                Ints.wrap(info.pDependencies().stream()
                        .mapToInt(VkSubpassDependency2::viewOffset)
                        .toArray()),
                info.pCorrelatedViewMasks())));
    }
}
