package dev.vkreel.analyzer.remap.older;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.pass.Lists;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;

/** Turns an image's usage for copies by the host into usage for copies by a queue, wherever a call states it. */
final class HostUsage {
    private HostUsage() {}

    static boolean isIn(int usage) {
        return (usage & VK_IMAGE_USAGE_HOST_TRANSFER_BIT) != 0;
    }

    static Call replaced(Call call) {
        return switch (call) {
            case CreateImage create -> create.withPCreateInfo(image(create.pCreateInfo()));
            case GetDeviceImageMemoryRequirements get ->
                get.withPInfo(get.pInfo().withPCreateInfo(image(get.pInfo().pCreateInfo())));
            case GetDeviceImageSubresourceLayout get ->
                get.withPInfo(get.pInfo().withPCreateInfo(image(get.pInfo().pCreateInfo())));
            case CreateImageView create -> {
                VkImageViewCreateInfo info = create.pCreateInfo();
                yield create.withPCreateInfo(info.withPNext(
                        info.pNext().map(VkImageViewUsageCreateInfo.class, own -> own.withUsage(usage(own.usage())))));
            }
            case CreateFramebuffer create -> {
                VkFramebufferCreateInfo info = create.pCreateInfo();
                yield create.withPCreateInfo(info.withPNext(
                        info.pNext().map(VkFramebufferAttachmentsCreateInfo.class, HostUsage::attachments)));
            }
            default -> call;
        };
    }

    private static VkImageCreateInfo image(VkImageCreateInfo info) {
        return info.withUsage(usage(info.usage()))
                .withPNext(info.pNext()
                        .map(
                                VkImageStencilUsageCreateInfo.class,
                                own -> own.withStencilUsage(usage(own.stencilUsage()))));
    }

    private static VkFramebufferAttachmentsCreateInfo attachments(VkFramebufferAttachmentsCreateInfo all) {
        return all.withPAttachmentImageInfos(
                Lists.map(all.pAttachmentImageInfos(), one -> one.withUsage(usage(one.usage()))));
    }

    private static int usage(int usage) {
        return isIn(usage)
                ? (usage & ~VK_IMAGE_USAGE_HOST_TRANSFER_BIT)
                        | VK_IMAGE_USAGE_TRANSFER_SRC_BIT
                        | VK_IMAGE_USAGE_TRANSFER_DST_BIT
                : usage;
    }
}
