package dev.vkreel.analyzer.remap.older;

import static dev.vkreel.vulkan.Vk.*;
import static java.util.Objects.requireNonNullElse;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Longs;
import java.util.List;

/** Creates an ordinary framebuffer wherever a render pass begins with an imageless one. */
public final class ImagelessFramebuffers extends Pass {
    public ImagelessFramebuffers(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of("imagelessFramebuffer", "VK_KHR_imageless_framebuffer");
    }

    @Override
    protected void rewrite(Call call) {
        switch (call) {
            case CreateFramebuffer create
            when (create.pCreateInfo().flags() & VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT) != 0 ->
                drop(create.pFramebuffer());
            case CmdBeginRenderPass begin ->
                emit(begin.withPRenderPassBegin(withImages(begin.commandBuffer(), begin.pRenderPassBegin())));
            case CmdBeginRenderPass2 begin ->
                emit(begin.withPRenderPassBegin(withImages(begin.commandBuffer(), begin.pRenderPassBegin())));
            case BeginCommandBuffer begin
            when begin.pBeginInfo().pInheritanceInfo() != null
                    && isDropped(begin.pBeginInfo().pInheritanceInfo().framebuffer()) ->
                emit(begin.withPBeginInfo(begin.pBeginInfo()
                        .withPInheritanceInfo(
                                begin.pBeginInfo().pInheritanceInfo().withFramebuffer(0))));
            default -> emit(call);
        }
    }

    private VkRenderPassBeginInfo withImages(long commandBuffer, VkRenderPassBeginInfo begin) {
        VkRenderPassBeginInfo plain = begin.withPNext(begin.pNext().without(VkRenderPassAttachmentBeginInfo.class));
        if (!isDropped(begin.framebuffer())) return plain;
        exact("imagelessFramebuffer", "each render pass gets an ordinary framebuffer");
        Longs views = requireNonNullElse(
                        begin.pNext().find(VkRenderPassAttachmentBeginInfo.class), VkRenderPassAttachmentBeginInfo.ZERO)
                .pAttachments();
        CreateFramebuffer original = creation(begin.framebuffer(), CreateFramebuffer.class);
        VkFramebufferCreateInfo info = original.pCreateInfo();
        long id = newId();
        own(
                commandBuffer,
                original.withPFramebuffer(id)
                        .withPCreateInfo(new VkFramebufferCreateInfo(
                                Chain.EMPTY,
                                0,
                                begin.renderPass(),
                                views.size(),
                                views,
                                info.width(),
                                info.height(),
                                info.layers())),
                new DestroyFramebuffer(original.device(), id));
        return plain.withFramebuffer(id);
    }
}
