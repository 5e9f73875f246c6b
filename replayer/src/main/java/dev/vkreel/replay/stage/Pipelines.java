package dev.vkreel.replay.stage;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Longs;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/** Compiles exactly the pipelines that the program got, whatever the capture driver had in its caches. */
public final class Pipelines extends Stage {
    /** Hints about the cost of compiling. They have the same values among the 64-bit flags. */
    private static final int HINTS = VK_PIPELINE_CREATE_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT
            | VK_PIPELINE_CREATE_EARLY_RETURN_ON_FAILURE_BIT
            | VK_PIPELINE_CREATE_DERIVATIVE_BIT;

    private static final int MOST_ATTACHMENTS = 64;

    public Pipelines(Context context) {
        super(context);
    }

    /** Whether a call can make some of its objects and still fail. */
    static boolean createsSeveral(Call call) {
        return call instanceof CreateGraphicsPipelines
                || call instanceof CreateComputePipelines
                || call instanceof CreateShadersEXT;
    }

    @Override
    public Call execute(Call call) {
        return switch (call) {
            case CreatePipelineCache create ->
                pass(create.withPCreateInfo(create.pCreateInfo().withPInitialData(Bytes.EMPTY)));
            case CreateGraphicsPipelines create ->
                compile(
                        call,
                        create.withPCreateInfos(Barriers.each(
                                        made(create.pCreateInfos(), call),
                                        info -> withBlendStates(info)
                                                .withFlags(info.flags() & ~HINTS)
                                                .withPNext(withoutHints(info.pNext()))
                                                .withBasePipelineHandle(0)
                                                .withBasePipelineIndex(-1)))
                                .withPPipelines(madeIds(call)));
            case CreateComputePipelines create ->
                compile(
                        call,
                        create.withPCreateInfos(Barriers.each(
                                        made(create.pCreateInfos(), call),
                                        info -> info.withFlags(info.flags() & ~HINTS)
                                                .withPNext(withoutHints(info.pNext()))
                                                .withBasePipelineHandle(0)
                                                .withBasePipelineIndex(-1)))
                                .withPPipelines(madeIds(call)));
            case CreateShadersEXT create ->
                compile(
                        call,
                        portable(create.withPCreateInfos(made(create.pCreateInfos(), call))
                                .withPShaders(madeIds(call))));
            default -> pass(call);
        };
    }

    private Call compile(Call captured, Call changed) {
        if (captured.result() == VK_SUCCESS || captured.result() == VK_ERROR_DEVICE_LOST) return pass(changed);
        if (!changed.created().isEmpty()) require(changed);
        return captured;
    }

    private CreateShadersEXT portable(CreateShadersEXT call) {
        if (!context.isThisDevice(context.captured(call.device()))
                && call.pCreateInfos().stream().anyMatch(info -> info.codeType() == VK_SHADER_CODE_TYPE_BINARY_EXT))
            throw new Refusal("the shader is a binary for the capture's driver");
        return call;
    }

    /** A call that never returned looks successful and names no objects; all of it is tried. */
    private static <T> List<T> made(List<T> infos, Call call) {
        Longs ids = call.created();
        return call.result() == VK_SUCCESS
                ? infos
                : IntStream.range(0, Math.min(infos.size(), ids.size()))
                        .filter(i -> ids.get(i) != 0)
                        .mapToObj(infos::get)
                        .toList();
    }

    private static Longs madeIds(Call call) {
        return call.result() == VK_SUCCESS
                ? call.created()
                : Longs.wrap(call.created().stream().filter(id -> id != 0).toArray());
    }

    /** Blend states may be absent when they are dynamic, but older validation layers read them all the same. */
    private static VkGraphicsPipelineCreateInfo withBlendStates(VkGraphicsPipelineCreateInfo info) {
        VkPipelineColorBlendStateCreateInfo blend = info.pColorBlendState();
        if (blend == null
                || !blend.pAttachments().isEmpty()
                || blend.attachmentCount() < 0
                || blend.attachmentCount() > MOST_ATTACHMENTS) return info;
        return info.withPColorBlendState(blend.withPAttachments(
                Collections.nCopies(blend.attachmentCount(), VkPipelineColorBlendAttachmentState.ZERO)));
    }

    private static Chain withoutHints(Chain chain) {
        return chain.isEmpty()
                ? chain
                : chain.without(VkPipelineCreationFeedbackCreateInfo.class)
                        .map(
                                VkPipelineCreateFlags2CreateInfo.class,
                                flags -> flags.withFlags(flags.flags() & ~(long) HINTS));
    }
}
