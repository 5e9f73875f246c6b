package dev.vkreel.vulkan.device;

import dev.vkreel.vulkan.call.Call;
import java.lang.foreign.MemorySegment;

/**
 * One physical device that runs calls: a real driver or the software GPU. It is used from one thread at a time.
 *
 * <p>The caller names the objects. A call that creates or finds objects carries their ids in its outputs, and the
 * backend knows them by those ids from then on. Ids are unique across types, and need not be dense. Every physical
 * device id that {@code vkEnumeratePhysicalDevices} carries stands for this one device.
 */
public interface Backend extends AutoCloseable {
    DeviceDescription description();

    /**
     * Runs a call. Its outputs say what is asked for (the structs of a chain, the room in an array).
     *
     * @return the call with this device's outputs and result; the same object when it has neither
     * @throws Refusal when the device lacks what the call needs
     * @throws InvalidCall when the call breaks Vulkan's rules so that it cannot be run
     * @throws DeviceFault when the device is lost or hangs
     */
    <C extends Call> C execute(C call);

    /** The range that the last {@code vkMapMemory} of this memory mapped. It is valid until it is unmapped or freed. */
    MemorySegment mapping(long memory);

    /** What the last call, a {@code vkCopyImageToMemory}, wrote for its last region. It is valid until the next call. */
    MemorySegment download();

    @Override
    void close();
}
