package dev.vkreel.softgpu.device;

import static dev.vkreel.softgpu.harness.Gpu.DEVICE;
import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.softgpu.harness.Buffer;
import dev.vkreel.softgpu.harness.Compare;
import dev.vkreel.softgpu.harness.Covers;
import dev.vkreel.softgpu.harness.Gpu;
import dev.vkreel.softgpu.harness.Image;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What the host asks of the device outside command buffers. */
class HostCallsTest {
    private static final int COLOR = VK_IMAGE_ASPECT_COLOR_BIT;
    private static final VkImageSubresourceLayers LAYER = new VkImageSubresourceLayers(COLOR, 0, 0, 1);

    private final Gpu gpu = Gpu.soft();

    @Test
    @Covers("hostImageCopy")
    void theHostCopiesRowsIntoAnImageAndFromThereToAnother() {
        Compare.words(
                Compare.SWIFTSHADER,
                on -> {
                    var info = Image.info(VK_FORMAT_R32_SINT, 3, 2, VK_IMAGE_USAGE_HOST_TRANSFER_BIT);
                    Image first = on.image(info);
                    Image second = on.image(info);
                    on.upload(second, COLOR, 0, new byte[24]);
                    int general = VK_IMAGE_LAYOUT_GENERAL;
                    boolean core = on == gpu;
                    var rows = new VkMemoryToImageCopy(
                            Chain.EMPTY,
                            Bytes.copyOf(MemorySegment.ofArray(new int[] {1, 2, 3, 4, 5, 6})),
                            4,
                            0,
                            LAYER,
                            VkOffset3D.ZERO,
                            new VkExtent3D(2, 2, 1));
                    on.call(new CopyMemoryToImage(
                            core ? Command.vkCopyMemoryToImage : Command.vkCopyMemoryToImageEXT,
                            DEVICE,
                            new VkCopyMemoryToImageInfo(Chain.EMPTY, 0, first.id(), general, List.of(rows)),
                            0));
                    var box = new VkImageCopy2(
                            Chain.EMPTY, LAYER, VkOffset3D.ZERO, LAYER, new VkOffset3D(1, 0, 0), rows.imageExtent());
                    on.call(new CopyImageToImage(
                            core ? Command.vkCopyImageToImage : Command.vkCopyImageToImageEXT,
                            DEVICE,
                            new VkCopyImageToImageInfo(
                                    Chain.EMPTY, 0, first.id(), general, second.id(), general, List.of(box)),
                            0));
                    return MemorySegment.ofArray(on.download(second, COLOR, 0)).toArray(ValueLayout.JAVA_INT_UNALIGNED);
                },
                0,
                1,
                2,
                0,
                5,
                6);
    }

    @Test
    @Covers("bufferDeviceAddressCaptureReplay")
    void memoryGetsACapturedAddressBackUnlessItIsTaken() {
        long captured = gpu.create(id -> allocation(id, 0));
        long opaque = gpu.call(GetDeviceMemoryOpaqueCaptureAddress.ZERO.withPInfo(
                        new VkDeviceMemoryOpaqueCaptureAddressInfo(Chain.EMPTY, captured)))
                .returnValue();
        long address = addressIn(captured);
        assertThat(gpu.backend().execute(allocation(gpu.newId(), opaque)).result())
                .isEqualTo(VK_ERROR_INVALID_OPAQUE_CAPTURE_ADDRESS);
        gpu.call(new FreeMemory(DEVICE, captured));
        assertThat(addressIn(gpu.create(id -> allocation(id, 0)))).isNotEqualTo(address);
        assertThat(addressIn(gpu.create(id -> allocation(id, opaque)))).isEqualTo(address);
    }

    private static AllocateMemory allocation(long id, long opaque) {
        var flags = new VkMemoryAllocateFlagsInfo(
                VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT | VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT, 0);
        return new AllocateMemory(
                DEVICE,
                new VkMemoryAllocateInfo(Chain.of(flags, new VkMemoryOpaqueCaptureAddressAllocateInfo(opaque)), 256, 0),
                id,
                0);
    }

    private long addressIn(long memory) {
        long buffer = gpu.create(id -> new CreateBuffer(DEVICE, VkBufferCreateInfo.ZERO.withSize(16), id, 0));
        gpu.call(new BindBufferMemory(DEVICE, buffer, memory, 64, 0));
        return gpu.address(new Buffer(buffer, MemorySegment.NULL));
    }

    @Test
    @Covers("privateData")
    void aSlotKeepsAValueForEachObject() {
        Compare.words(
                Compare.BOTH,
                on -> {
                    long slot = on.create(
                            id -> CreatePrivateDataSlot.ZERO.withDevice(DEVICE).withPPrivateDataSlot(id));
                    long[] buffers = {on.buffer(4).id(), on.buffer(4).id()};
                    on.call(SetPrivateData.ZERO
                            .withDevice(DEVICE)
                            .withPrivateDataSlot(slot)
                            .withObjectType(VK_OBJECT_TYPE_BUFFER)
                            .withObjectHandle(buffers[1])
                            .withData(42));
                    var get = GetPrivateData.ZERO
                            .withDevice(DEVICE)
                            .withPrivateDataSlot(slot)
                            .withObjectType(VK_OBJECT_TYPE_BUFFER);
                    return Arrays.stream(buffers)
                            .mapToInt(buffer ->
                                    (int) on.call(get.withObjectHandle(buffer)).pData())
                            .toArray();
                },
                0,
                42);
    }

    @Test
    @Covers("hostQueryReset")
    void theHostMakesAQueryUnavailableAgain() {
        Compare.words(
                Compare.BOTH,
                on -> {
                    long pool = on.queryPool(VK_QUERY_TYPE_TIMESTAMP, 1);
                    on.run(new CmdWriteTimestamp(0, VK_PIPELINE_STAGE_TRANSFER_BIT, pool, 0));
                    var poll = new GetQueryPoolResults(DEVICE, pool, 0, 1, 4, Bytes.zeros(4), 4, 0, 0);
                    int before = on.call(poll).result();
                    on.call(ResetQueryPool.ZERO
                            .withDevice(DEVICE)
                            .withQueryPool(pool)
                            .withQueryCount(1));
                    return new int[] {before, on.call(poll).result()};
                },
                VK_SUCCESS,
                VK_NOT_READY);
    }

    @Test
    @Covers("globalPriorityQuery")
    void theQueueFamilyListsItsPrioritiesInRisingOrder() {
        var asked = VkQueueFamilyProperties2.ZERO.withPNext(Chain.of(VkQueueFamilyGlobalPriorityProperties.ZERO));
        Chain answer = gpu.call(GetPhysicalDeviceQueueFamilyProperties2.ZERO.withPQueueFamilyProperties(List.of(asked)))
                .pQueueFamilyProperties()
                .getFirst()
                .pNext();
        assertThat(answer.find(VkQueueFamilyGlobalPriorityProperties.class)
                        .priorities()
                        .toArray())
                .isSorted()
                .contains(VK_QUEUE_GLOBAL_PRIORITY_MEDIUM);
    }
}
