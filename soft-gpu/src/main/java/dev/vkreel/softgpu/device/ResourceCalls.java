package dev.vkreel.softgpu.device;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.softgpu.command.Device;
import dev.vkreel.softgpu.object.AddressSpace;
import dev.vkreel.softgpu.object.Buffer;
import dev.vkreel.softgpu.object.Heap;
import dev.vkreel.softgpu.object.Memory;
import dev.vkreel.softgpu.object.ObjectTable;
import dev.vkreel.softgpu.object.SparseBacking;
import dev.vkreel.softgpu.texture.Image;
import dev.vkreel.softgpu.texture.ImageView;
import dev.vkreel.softgpu.texture.Sampler;
import dev.vkreel.softgpu.texture.TexelBuffer;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.struct.*;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Memory, buffers, images and samplers. */
public final class ResourceCalls extends Calls {
    private static final int ALL_MEMORY_TYPES = 1;
    private static final int BUFFER_ALIGNMENT = 16;

    private final ObjectTable objects;
    private final AddressSpace addresses;
    private final Heap heap = new Heap();

    public ResourceCalls(Device device, Calls next) {
        super(next);
        objects = device.objects();
        addresses = device.addresses();
    }

    @Override
    public void allocateMemory(AllocateMemory call) {
        if (call.pAllocateInfo().memoryTypeIndex() != 0) throw new InvalidCall("soft has one memory type");
        VkMemoryAllocateInfo info = call.pAllocateInfo();
        var flags = info.pNext().find(VkMemoryAllocateFlagsInfo.class);
        var wanted = info.pNext().find(VkMemoryOpaqueCaptureAddressAllocateInfo.class);
        Memory memory = allocate(
                info.allocationSize(),
                flags != null && (flags.flags() & VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT) != 0,
                wanted == null ? 0 : wanted.opaqueCaptureAddress());
        if (memory == null) answer(call, VK_ERROR_INVALID_OPAQUE_CAPTURE_ADDRESS);
        else objects.put(call.pMemory(), memory);
    }

    /** Null if the wanted address cannot be had. */
    private @Nullable Memory allocate(long size, boolean replayable, long wanted) {
        if (size < 0 || size > Capabilities.MAX_ALLOCATION) {
            throw new Refusal(
                    "it allocates " + Long.toUnsignedString(size) + " bytes, above soft's maxMemoryAllocationSize");
        }
        try {
            return replayable
                    ? addresses.replayable(size, wanted, address -> heap.allocate(size, address))
                    : heap.allocate(size, addresses.reserve(size));
        } catch (OutOfMemoryError e) {
            throw new Refusal("this machine has no room for another " + size + " bytes", e);
        }
    }

    @Override
    public void mapMemory(MapMemory call) {
        memory(call.memory()).map(call.offset(), call.size());
    }

    @Override
    public void mapMemory2(MapMemory2 call) {
        VkMemoryMapInfo info = call.pMemoryMapInfo();
        memory(info.memory()).map(info.offset(), info.size());
    }

    @Override
    public void unmapMemory(UnmapMemory call) {
        memory(call.memory()).unmap();
    }

    @Override
    public void unmapMemory2(UnmapMemory2 call) {
        memory(call.pMemoryUnmapInfo().memory()).unmap();
    }

    @Override
    public void getDeviceMemoryCommitment(GetDeviceMemoryCommitment call) {
        answer(call.withPCommittedMemoryInBytes(memory(call.memory()).size()));
    }

    @Override
    public void createBuffer(CreateBuffer call) {
        VkBufferCreateInfo info = call.pCreateInfo();
        Buffer buffer = new Buffer(info.size(), addresses);
        if (isSparse(info)) {
            var wanted = info.pNext().find(VkBufferOpaqueCaptureAddressCreateInfo.class);
            Memory copy = allocate(
                    needs(buffer.size(), true).size(),
                    (info.flags() & VK_BUFFER_CREATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT) != 0,
                    wanted == null ? 0 : wanted.opaqueCaptureAddress());
            if (copy == null) {
                answer(call, VK_ERROR_INVALID_OPAQUE_CAPTURE_ADDRESS);
                return;
            }
            buffer.makeSparse(copy);
        }
        objects.put(call.pBuffer(), buffer);
    }

    @Override
    public void getBufferMemoryRequirements(GetBufferMemoryRequirements call) {
        answer(call.withPMemoryRequirements(needs(buffer(call.buffer()))));
    }

    @Override
    public void getBufferMemoryRequirements2(GetBufferMemoryRequirements2 call) {
        answer(call.withPMemoryRequirements(
                fill(call.pMemoryRequirements(), needs(buffer(call.pInfo().buffer())))));
    }

    @Override
    public void getDeviceBufferMemoryRequirements(GetDeviceBufferMemoryRequirements call) {
        answer(call.withPMemoryRequirements(fill(
                call.pMemoryRequirements(),
                needs(call.pInfo().pCreateInfo().size(), isSparse(call.pInfo().pCreateInfo())))));
    }

    private static boolean isSparse(VkBufferCreateInfo info) {
        return (info.flags() & VK_BUFFER_CREATE_SPARSE_BINDING_BIT) != 0;
    }

    private static VkMemoryRequirements needs(Buffer buffer) {
        return needs(buffer.size(), buffer.isSparse());
    }

    private static VkMemoryRequirements needs(long size, boolean sparse) {
        return sparse
                ? new VkMemoryRequirements(
                        Math.ceilDiv(size, SparseBacking.PAGE) * SparseBacking.PAGE,
                        SparseBacking.PAGE,
                        ALL_MEMORY_TYPES)
                : new VkMemoryRequirements(size, BUFFER_ALIGNMENT, ALL_MEMORY_TYPES);
    }

    private static VkMemoryRequirements needs(Image image, int plane) {
        return new VkMemoryRequirements(image.size(plane), image.alignment(), ALL_MEMORY_TYPES);
    }

    private static VkMemoryRequirements2 fill(VkMemoryRequirements2 asked, VkMemoryRequirements needs) {
        return new VkMemoryRequirements2(
                asked.pNext().map(VkMemoryDedicatedRequirements.class, _ -> VkMemoryDedicatedRequirements.ZERO), needs);
    }

    @Override
    public void bindBufferMemory(BindBufferMemory call) {
        buffer(call.buffer()).bind(memory(call.memory()), call.memoryOffset());
    }

    @Override
    public void bindBufferMemory2(BindBufferMemory2 call) {
        for (VkBindBufferMemoryInfo info : call.pBindInfos())
            buffer(info.buffer()).bind(memory(info.memory()), info.memoryOffset());
    }

    @Override
    public void getBufferDeviceAddress(GetBufferDeviceAddress call) {
        answer(call.withReturnValue(buffer(call.pInfo().buffer()).address()));
    }

    /** An ordinary buffer takes its address from its memory, and so needs nothing replayed. */
    @Override
    public void getBufferOpaqueCaptureAddress(GetBufferOpaqueCaptureAddress call) {
        Buffer buffer = buffer(call.pInfo().buffer());
        answer(call.withReturnValue(buffer.isSparse() ? buffer.address() : 0));
    }

    @Override
    public void getDeviceMemoryOpaqueCaptureAddress(GetDeviceMemoryOpaqueCaptureAddress call) {
        answer(call.withReturnValue(memory(call.pInfo().memory()).address()));
    }

    @Override
    public void createBufferView(CreateBufferView call) {
        VkBufferViewCreateInfo info = call.pCreateInfo();
        objects.put(
                call.pView(), TexelBuffer.of(buffer(info.buffer()).range(info.offset(), info.range()), info.format()));
    }

    @Override
    public void createImage(CreateImage call) {

        objects.put(call.pImage(), new Image(call.pCreateInfo()));
    }

    @Override
    public void getImageMemoryRequirements(GetImageMemoryRequirements call) {
        answer(call.withPMemoryRequirements(needs(image(call.image()), 0)));
    }

    @Override
    public void getImageMemoryRequirements2(GetImageMemoryRequirements2 call) {
        var plane = call.pInfo().pNext().find(VkImagePlaneMemoryRequirementsInfo.class);
        answer(call.withPMemoryRequirements(fill(
                call.pMemoryRequirements(),
                needs(image(call.pInfo().image()), plane == null ? 0 : plane.planeAspect()))));
    }

    @Override
    public void getDeviceImageMemoryRequirements(GetDeviceImageMemoryRequirements call) {
        VkImageCreateInfo info = call.pInfo().pCreateInfo();
        int plane = (info.flags() & VK_IMAGE_CREATE_DISJOINT_BIT) == 0
                ? 0
                : call.pInfo().planeAspect();
        answer(call.withPMemoryRequirements(fill(call.pMemoryRequirements(), needs(new Image(info), plane))));
    }

    @Override
    public void getImageSparseMemoryRequirements(GetImageSparseMemoryRequirements call) {
        List<VkSparseImageMemoryRequirements> all = image(call.image()).sparseRequirements();
        answer(call.withPSparseMemoryRequirementCount(all.size())
                .withPSparseMemoryRequirements(fitting(all, call.pSparseMemoryRequirements())));
    }

    @Override
    public void getImageSparseMemoryRequirements2(GetImageSparseMemoryRequirements2 call) {
        List<VkSparseImageMemoryRequirements2> all =
                sparseNeeds(image(call.pInfo().image()));
        answer(call.withPSparseMemoryRequirementCount(all.size())
                .withPSparseMemoryRequirements(fitting(all, call.pSparseMemoryRequirements())));
    }

    @Override
    public void getDeviceImageSparseMemoryRequirements(GetDeviceImageSparseMemoryRequirements call) {
        List<VkSparseImageMemoryRequirements2> all =
                sparseNeeds(new Image(call.pInfo().pCreateInfo()));
        answer(call.withPSparseMemoryRequirementCount(all.size())
                .withPSparseMemoryRequirements(fitting(all, call.pSparseMemoryRequirements())));
    }

    private static List<VkSparseImageMemoryRequirements2> sparseNeeds(Image image) {
        return image.sparseRequirements().stream()
                .map(VkSparseImageMemoryRequirements2.ZERO::withMemoryRequirements)
                .toList();
    }

    @Override
    public void bindImageMemory(BindImageMemory call) {
        bind(call.image(), 0, call.memory(), call.memoryOffset());
    }

    @Override
    public void bindImageMemory2(BindImageMemory2 call) {
        for (VkBindImageMemoryInfo info : call.pBindInfos()) {
            var plane = info.pNext().find(VkBindImagePlaneMemoryInfo.class);
            bind(info.image(), plane == null ? 0 : plane.planeAspect(), info.memory(), info.memoryOffset());
        }
    }

    private void bind(long id, int plane, long memory, long offset) {
        Image image = image(id);
        image.bind(plane, memory(memory).range(offset, image.size(plane)));
    }

    @Override
    public void createImageView(CreateImageView call) {
        VkImageViewCreateInfo info = call.pCreateInfo();
        var ycbcr = info.pNext().find(VkSamplerYcbcrConversionInfo.class);
        var conversion =
                ycbcr == null ? null : objects.get(ycbcr.conversion(), VkSamplerYcbcrConversionCreateInfo.class);
        objects.put(call.pView(), new ImageView(image(info.image()), info, conversion));
    }

    @Override
    public void createSampler(CreateSampler call) {
        objects.put(call.pSampler(), Sampler.of(call.pCreateInfo()));
    }

    @Override
    public void createSamplerYcbcrConversion(CreateSamplerYcbcrConversion call) {
        objects.put(call.pYcbcrConversion(), call.pCreateInfo());
    }

    private Memory memory(long id) {
        return objects.get(id, Memory.class);
    }

    private Buffer buffer(long id) {
        return objects.get(id, Buffer.class);
    }

    private Image image(long id) {
        return objects.get(id, Image.class);
    }
}
