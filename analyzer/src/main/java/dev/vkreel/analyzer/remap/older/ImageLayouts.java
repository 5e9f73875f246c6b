package dev.vkreel.analyzer.remap.older;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.analyzer.remap.pipeline.RenderPasses;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.table.Members;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Changes every image layout that a call names, knowing the format of its image. */
final class ImageLayouts {
    private static final Set<Command> NAMING = EnumSet.of(
            Command.vkCmdPipelineBarrier,
            Command.vkCmdPipelineBarrier2,
            Command.vkCmdWaitEvents,
            Command.vkCmdWaitEvents2,
            Command.vkCmdSetEvent2,
            Command.vkCmdBeginRendering,
            Command.vkUpdateDescriptorSets,
            Command.vkUpdateDescriptorSetWithTemplate,
            Command.vkCmdPushDescriptorSet,
            Command.vkCmdPushDescriptorSet2,
            Command.vkCmdPushDescriptorSetWithTemplate,
            Command.vkCmdPushDescriptorSetWithTemplate2,
            Command.vkCmdCopyImage,
            Command.vkCmdCopyImage2,
            Command.vkCmdBlitImage,
            Command.vkCmdBlitImage2,
            Command.vkCmdCopyBufferToImage,
            Command.vkCmdCopyBufferToImage2,
            Command.vkCmdCopyImageToBuffer,
            Command.vkCmdCopyImageToBuffer2,
            Command.vkCmdClearDepthStencilImage,
            Command.vkCreateRenderPass,
            Command.vkCreateRenderPass2);

    private final Pass pass;
    private final BiFunction<Format, Integer, Integer> change;

    ImageLayouts(Pass pass, BiFunction<Format, Integer, Integer> change) {
        this.pass = pass;
        this.change = change;
    }

    Call apply(Call call) {
        if (!NAMING.contains(call.command().canonical())) return call;
        boolean renderPass = call.command().objectType() == VK_OBJECT_TYPE_RENDER_PASS
                && call.created().get(0) != 0;
        return (Call) walk(
                call,
                renderPass
                        ? RenderPasses.info(pass.object(call.created().get(0))).pAttachments()
                        : List.of());
    }

    /** The format of an image or a view. */
    static Format format(Pass pass, long id) {
        return Format.of(
                switch (pass.object(id).createdBy()) {
                    case CreateImage create -> create.pCreateInfo().format();
                    case CreateImageView create -> create.pCreateInfo().format();
                    case GetSwapchainImagesKHR images
                    when pass.object(images.swapchain()).createdBy() instanceof CreateSwapchainKHR create ->
                        create.pCreateInfo().imageFormat();
                    default -> throw new InvalidCall("object " + id + " is no image");
                });
    }

    private Object walk(Object value, List<VkAttachmentDescription2> attachments) {
        if (value instanceof List<?> list)
            return list.stream().map(item -> walk(item, attachments)).toList();
        if (value instanceof Chain chain)
            return chain.map(VkSubpassDescriptionDepthStencilResolve.class, resolve ->
                    (VkSubpassDescriptionDepthStencilResolve) walk(resolve, attachments));
        return value instanceof Struct || value instanceof Call
                ? walkMembers(value.getClass(), value, attachments)
                : value;
    }

    private <T> T walkMembers(Class<T> type, Object value, List<VkAttachmentDescription2> attachments) {
        Map<String, Object> members = new HashMap<>();
        for (Members.Member member : Members.of(type)) {
            Object part = member.get(value);
            if (part != null) members.put(member.name(), part);
        }
        Map<String, Object> changed = new HashMap<>();
        for (Members.Member member : Members.of(type)) {
            Object part = members.get(member.name());
            if (part == null) continue;
            Format format =
                    member.cType().equals("VkImageLayout") ? formatBeside(member.name(), members, attachments) : null;
            Object now = format != null ? change.apply(format, (Integer) part) : walk(part, attachments);
            if (!now.equals(part)) changed.put(member.name(), now);
        }
        return changed.isEmpty() ? type.cast(value) : Members.with(type, type.cast(value), changed);
    }

    /** A layout belongs to the member of the same name, or else to the one image, view or attachment beside it. */
    private @Nullable Format formatBeside(
            String layout, Map<String, Object> members, List<VkAttachmentDescription2> attachments) {
        String stem = layout.replace("Layout", "");
        for (String name : List.of(stem, stem + "View", "image")) {
            if (members.get(name) instanceof Long id) return pass.objects().find(id) == null ? null : format(pass, id);
        }
        if (members.get("attachment") instanceof Integer index)
            return index < 0 || index >= attachments.size()
                    ? null
                    : Format.of(attachments.get(index).format());
        return members.get("format") instanceof Integer format ? Format.of(format) : null;
    }
}
