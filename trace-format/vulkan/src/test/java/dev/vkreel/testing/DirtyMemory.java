package dev.vkreel.testing;

import static dev.vkreel.vulkan.Vk.VK_SUCCESS;
import static dev.vkreel.vulkan.Vk.VK_WHOLE_SIZE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.vulkan.call.MapMemory;
import dev.vkreel.vulkan.call.UnmapMemory;
import dev.vkreel.vulkan.device.Backend;
import java.util.Locale;

/**
 * A driver's new memory is undefined, but mostly zero. Filled with a byte that differs from device to device, it makes a
 * test that compares unwritten texels fail every time.
 */
public final class DirtyMemory {
    private DirtyMemory() {}

    /** The memory must be mappable and coherent, and not be mapped. */
    public static void fill(Backend backend, long device, long memory) {
        assertThat(backend.execute(new MapMemory(device, memory, 0, VK_WHOLE_SIZE, 0, VK_SUCCESS))
                        .result())
                .isEqualTo(VK_SUCCESS);
        backend.mapping(memory).fill(byteOf(backend.description().name()));
        backend.execute(new UnmapMemory(device, memory));
    }

    private static byte byteOf(String device) {
        String name = device.toLowerCase(Locale.ROOT);
        if (name.contains(Driver.LAVAPIPE.deviceName())) return 0x3a;
        return name.contains(Driver.SWIFTSHADER.deviceName()) ? (byte) 0x4b : 0x19;
    }
}
