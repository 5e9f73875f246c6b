package dev.vkreel.analyzer.rules;

import static dev.vkreel.analyzer.rules.Flags.any;
import static dev.vkreel.analyzer.scan.Strength.IF_ENABLED;
import static dev.vkreel.analyzer.scan.Strength.PORTABILITY;
import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.scan.Scan;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.profile.Target;
import dev.vkreel.vulkan.struct.*;
import java.util.List;
import java.util.Map;

/** Buffers, images, their views and their memory. */
final class ResourceRules {
    private final Scan scan;

    ResourceRules(Scan scan) {
        this.scan = scan;
        sparse();
        images();
        memory();
        deviceAddresses();
    }

    private void sparse() {
        scan.rule("sparseBinding", "a resource is sparse")
                .when(
                        VkBufferCreateInfo.class,
                        "-flags-00915",
                        buffer -> any(buffer.flags(), VK_BUFFER_CREATE_SPARSE_BINDING_BIT))
                .when(
                        VkImageCreateInfo.class,
                        "-flags-00969",
                        image -> any(image.flags(), VK_IMAGE_CREATE_SPARSE_BINDING_BIT));
        scan.rule("sparseResidencyBuffer", "a buffer is partly resident")
                .onBits("VkBufferCreateFlags", "-flags-00916", VK_BUFFER_CREATE_SPARSE_RESIDENCY_BIT);
        scan.rule("sparseResidencyImage2D", "a 2D image is partly resident")
                .when(VkImageCreateInfo.class, "-imageType-00971", image -> isResident(image, VK_IMAGE_TYPE_2D));
        scan.rule("sparseResidencyImage3D", "a 3D image is partly resident")
                .when(VkImageCreateInfo.class, "-imageType-00972", image -> isResident(image, VK_IMAGE_TYPE_3D));
        Map.of(2, "00973", 4, "00974", 8, "00975", 16, "00976")
                .forEach((samples, number) -> scan.rule(
                                "sparseResidency" + samples + "Samples",
                                "an image with " + samples + " samples is partly resident")
                        .when(
                                VkImageCreateInfo.class,
                                "-imageType-" + number,
                                image -> isResident(image, VK_IMAGE_TYPE_2D) && image.samples() == samples));
        scan.rule("sparseResidencyAliased", "a sparse resource shares its memory")
                .onBits("VkBufferCreateFlags", "-flags-00917", VK_BUFFER_CREATE_SPARSE_ALIASED_BIT)
                .onBits("VkImageCreateFlags", "-flags-01924", VK_IMAGE_CREATE_SPARSE_ALIASED_BIT);
    }

    private void images() {
        scan.rule("imageCubeArray", "a view is an array of cubes")
                .onValue("VkImageViewType", "-viewType-01004", VK_IMAGE_VIEW_TYPE_CUBE_ARRAY);
        scan.rule("shaderStorageImageMultisample", "a storage image is multisampled")
                .when(
                        VkImageCreateInfo.class,
                        "-usage-00968",
                        image -> any(image.usage(), VK_IMAGE_USAGE_STORAGE_BIT)
                                && image.samples() != VK_SAMPLE_COUNT_1_BIT);
        for (String family : List.of("BC", "ETC2", "ASTC_LDR", "ASTC_HDR")) {
            Feature feature = Feature.named("textureCompression" + family);
            scan.rule(feature.name(), PORTABILITY, "an image is compressed with " + family.replace('_', ' '))
                    .when(VkImageCreateInfo.class, "", image -> {
                        Format format = Format.find(image.format());
                        return format != null && format.isCompressed() && Target.featureOf(format) == feature;
                    });
        }
        scan.rule("hostImageCopy", "the host copies to or from an image")
                .onBits("VkImageUsageFlags", "usage=VkImageCreateInfo-usage-10245", VK_IMAGE_USAGE_HOST_TRANSFER_BIT)
                .on(CopyMemoryToImage.class, "")
                .on(CopyImageToMemory.class, "")
                .on(CopyImageToImage.class, "")
                .on(TransitionImageLayout.class, "");
        scan.rule("maintenance5", "a copy names the remaining layers")
                .when(
                        VkImageSubresourceLayers.class,
                        "-layerCount-09243",
                        layers -> layers.layerCount() == VK_REMAINING_ARRAY_LAYERS);
        scan.rule("maintenance5", "a copy is between a 1D image and an image of another type")
                .when(CmdCopyImage.class, "-srcImage-07743", copy -> is1D(copy.srcImage()) != is1D(copy.dstImage()))
                .when(
                        VkCopyImageInfo2.class,
                        "-srcImage-07743",
                        copy -> is1D(copy.srcImage()) != is1D(copy.dstImage()));
        scan.rule("maintenance5", IF_ENABLED, "a command, struct or format of maintenance 5 is used")
                .on(CmdBindIndexBuffer2.class, "")
                .on(VkBufferUsageFlags2CreateInfo.class, "")
                .on(VkPipelineCreateFlags2CreateInfo.class, "")
                .on(GetRenderingAreaGranularity.class, "")
                .on(GetDeviceImageSubresourceLayout.class, "")
                .onValue("VkFormat", "", VK_FORMAT_A8_UNORM, VK_FORMAT_A1B5G5R5_UNORM_PACK16);
        scan.rule("formatA4R4G4B4", IF_ENABLED, "the format A4R4G4B4 is used")
                .onValue("VkFormat", "", VK_FORMAT_A4R4G4B4_UNORM_PACK16);
        scan.rule("formatA4B4G4R4", IF_ENABLED, "the format A4B4G4R4 is used")
                .onValue("VkFormat", "", VK_FORMAT_A4B4G4R4_UNORM_PACK16);
        scan.rule("cornerSampledImage", "an image is corner-sampled")
                .onBits("VkImageCreateFlags", "", VK_IMAGE_CREATE_CORNER_SAMPLED_BIT_NV);
        scan.rule("ycbcrImageArrays", PORTABILITY, "a YCbCr image has several layers")
                .when(VkImageCreateInfo.class, "", image -> {
                    Format format = Format.find(image.format());
                    return format != null && format.isYcbcr() && image.arrayLayers() > 1;
                });
        scan.rule("decodeModeSharedExponent", "a view decodes ASTC to a shared exponent")
                .when(
                        VkImageViewASTCDecodeModeEXT.class,
                        "-decodeMode-02231",
                        mode -> mode.decodeMode() == VK_FORMAT_E5B9G9R9_UFLOAT_PACK32);
        scan.rule("minLod", "a view clamps the level of detail")
                .when(VkImageViewMinLodCreateInfoEXT.class, "-minLod-06455", view -> view.minLod() != 0);
        scan.rule("multisampledRenderToSingleSampled", "a pass renders several samples into a single-sampled image")
                .when(
                        VkMultisampledRenderToSingleSampledInfoEXT.class,
                        "",
                        VkMultisampledRenderToSingleSampledInfoEXT::multisampledRenderToSingleSampledEnable);
    }

    private void memory() {
        scan.rule("protectedMemory", "a queue, command pool, resource or allocation is protected")
                .onBits(
                        "VkDeviceQueueCreateFlags",
                        "flags=VkDeviceQueueCreateInfo-flags-02861",
                        VK_DEVICE_QUEUE_CREATE_PROTECTED_BIT)
                .onBits("VkCommandPoolCreateFlags", "-flags-02860", VK_COMMAND_POOL_CREATE_PROTECTED_BIT)
                .onBits("VkBufferCreateFlags", "-flags-01887", VK_BUFFER_CREATE_PROTECTED_BIT)
                .onBits("VkImageCreateFlags", "-flags-01890", VK_IMAGE_CREATE_PROTECTED_BIT)
                .when(
                        VkMemoryAllocateInfo.class,
                        "-memoryTypeIndex-01872",
                        allocation -> any(memoryFlags(allocation), VK_MEMORY_PROPERTY_PROTECTED_BIT));
        scan.rule("deviceCoherentMemory", "an allocation is device-coherent")
                .when(
                        VkMemoryAllocateInfo.class,
                        "vkAllocateMemory-deviceCoherentMemory-02790",
                        allocation -> any(memoryFlags(allocation), VK_MEMORY_PROPERTY_DEVICE_COHERENT_BIT_AMD));
        scan.rule("memoryPriority", PORTABILITY, "an allocation has a priority")
                .on(VkMemoryPriorityAllocateInfoEXT.class, "");
        scan.rule("dedicatedAllocationImageAliasing", "an image is bound to memory that is dedicated to another")
                .when(BindImageMemory.class, "-memory-02628", bind -> isDedicatedToAnother(bind.memory(), bind.image()))
                .when(
                        VkBindImageMemoryInfo.class,
                        "-memory-02628",
                        bind -> isDedicatedToAnother(bind.memory(), bind.image()));
    }

    private void deviceAddresses() {
        scan.rule("bufferDeviceAddress", "a buffer's address is taken, or memory is allocated for that")
                .unless(() -> scan.device().isEnabled("bufferDeviceAddressEXT"))
                .on(GetBufferDeviceAddress.class, "-bufferDeviceAddress-03324")
                .onBits(
                        "VkMemoryAllocateFlags",
                        "VkMemoryAllocateInfo-flags-03331",
                        VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT);
        scan.rule("bufferDeviceAddressEXT", IF_ENABLED, "a buffer's address is taken")
                .on(GetBufferDeviceAddress.class, "");
        scan.rule("bufferDeviceAddressCaptureReplay", "an address is kept for replay")
                .unless(() -> scan.device().isEnabled("bufferDeviceAddressCaptureReplayEXT"))
                .onBits(
                        "VkMemoryAllocateFlags",
                        "VkMemoryAllocateInfo-flags-03330",
                        VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT)
                .onBits("VkBufferCreateFlags", "-flags-03338", VK_BUFFER_CREATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT)
                .on(GetBufferOpaqueCaptureAddress.class, "-None-03326")
                .on(GetDeviceMemoryOpaqueCaptureAddress.class, "-None-03334");
        scan.rule("bufferDeviceAddressMultiDevice", "a buffer's address is taken on a group of devices")
                .unless(() -> scan.device().isEnabled("bufferDeviceAddressMultiDeviceEXT"))
                .when(GetBufferDeviceAddress.class, "-device-03325", _ -> {
                    VkDeviceGroupDeviceCreateInfo group =
                            scan.device().createInfo().pNext().find(VkDeviceGroupDeviceCreateInfo.class);
                    return group != null && group.pPhysicalDevices().size() > 1;
                });
    }

    private static boolean isResident(VkImageCreateInfo image, int type) {
        return any(image.flags(), VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT) && image.imageType() == type;
    }

    private boolean is1D(long image) {
        VkImageCreateInfo info = Images.image(scan, image);
        return info != null && info.imageType() == VK_IMAGE_TYPE_1D;
    }

    private int memoryFlags(VkMemoryAllocateInfo allocation) {
        DeviceDescription device = scan.device().description();
        List<VkMemoryType> types = device == null ? List.of() : device.memory().memoryTypes();
        int index = allocation.memoryTypeIndex();
        return index >= 0 && index < types.size() ? types.get(index).propertyFlags() : 0;
    }

    private boolean isDedicatedToAnother(long memory, long image) {
        AllocateMemory allocate = scan.creation(memory, AllocateMemory.class);
        VkMemoryDedicatedAllocateInfo dedicated =
                allocate == null ? null : allocate.pAllocateInfo().pNext().find(VkMemoryDedicatedAllocateInfo.class);
        return dedicated != null && dedicated.image() != 0 && dedicated.image() != image;
    }
}
