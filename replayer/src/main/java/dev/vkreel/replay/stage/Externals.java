package dev.vkreel.replay.stage;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.struct.*;

/** Makes objects that were shared with the world outside the trace into ordinary ones. */
public final class Externals extends Stage {
    private static final long DRM_FORMAT_MOD_LINEAR = 0;

    public Externals(Context context) {
        super(context);
    }

    @Override
    public Call execute(Call call) {
        return pass(
                switch (call) {
                    case CreateBuffer create -> create.withPCreateInfo(buffer(create.pCreateInfo()));
                    case CreateImage create -> create.withPCreateInfo(image(create.pCreateInfo()));
                    case CreateSemaphore create ->
                        create.withPCreateInfo(create.pCreateInfo()
                                .withPNext(create.pCreateInfo().pNext().without(VkExportSemaphoreCreateInfo.class)));
                    case CreateFence create ->
                        create.withPCreateInfo(create.pCreateInfo().withPNext(Chain.EMPTY));
                    case AllocateMemory allocate
                    when importsFile(allocate.pAllocateInfo()) ->
                        throw new Refusal(
                                "the program imported memory from a file descriptor, and its contents are not in the trace");
                    default -> call;
                });
    }

    private static boolean importsFile(VkMemoryAllocateInfo info) {
        VkImportMemoryFdInfoKHR file = info.pNext().find(VkImportMemoryFdInfoKHR.class);
        return file != null && file.handleType() != 0;
    }

    private static VkBufferCreateInfo buffer(VkBufferCreateInfo info) {
        return info.withFlags(info.flags() & ~VK_BUFFER_CREATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT)
                .withPNext(info.pNext()
                        .filter(struct -> !(struct instanceof VkExternalMemoryBufferCreateInfo
                                || struct instanceof VkBufferOpaqueCaptureAddressCreateInfo
                                || struct instanceof VkBufferDeviceAddressCreateInfoEXT
                                || struct instanceof VkDedicatedAllocationBufferCreateInfoNV)));
    }

    private static VkImageCreateInfo image(VkImageCreateInfo info) {
        int tiling = info.tiling();
        if (tiling == VK_IMAGE_TILING_DRM_FORMAT_MODIFIER_EXT) {
            var explicit = info.pNext().find(VkImageDrmFormatModifierExplicitCreateInfoEXT.class);
            tiling = explicit != null && explicit.drmFormatModifier() == DRM_FORMAT_MOD_LINEAR
                    ? VK_IMAGE_TILING_LINEAR
                    : VK_IMAGE_TILING_OPTIMAL;
        }
        return info.withTiling(tiling)
                .withPNext(info.pNext()
                        .filter(struct -> !(struct instanceof VkExternalMemoryImageCreateInfo
                                || struct instanceof VkImageDrmFormatModifierExplicitCreateInfoEXT
                                || struct instanceof VkImageDrmFormatModifierListCreateInfoEXT
                                || struct instanceof VkDedicatedAllocationImageCreateInfoNV)));
    }
}
