package dev.vkreel.replay.driver;

import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vkreel.testing.Driver;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.Backend;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Floats;
import dev.vkreel.vulkan.value.Longs;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class DriverBackendTest {
    private static final long DEVICE = 3;

    @Test
    void eachDriverDescribesItself() {
        try (Backend lavapipe = Drivers.open(Driver.LAVAPIPE.deviceName());
                Backend swiftShader = Drivers.open(Driver.SWIFTSHADER.deviceName())) {
            DeviceDescription described = lavapipe.description();
            assertThat(described.features().features().wideLines()).isTrue();
            assertThat(described
                            .features()
                            .pNext()
                            .find(VkPhysicalDeviceVulkan12Features.class)
                            .timelineSemaphore())
                    .isTrue();
            assertThat(described
                            .properties()
                            .pNext()
                            .find(VkPhysicalDeviceDriverProperties.class)
                            .driverName())
                    .isEqualTo("llvmpipe");
            assertThat(described.formats()).containsKey(VK_FORMAT_D24_UNORM_S8_UINT);
            assertThat(swiftShader.description().features().features().wideLines())
                    .isFalse();
            assertThat(swiftShader.description().formats())
                    .containsKey(VK_FORMAT_R8_UNORM)
                    .doesNotContainKey(VK_FORMAT_D24_UNORM_S8_UINT);
        }
    }

    @Test
    void theValidationLayerReportsAnEmptyBuffer() {
        List<ValidationMessage> messages = new ArrayList<>();
        try (Backend backend = withDevice(Drivers.open(Driver.LAVAPIPE.deviceName(), messages::add))) {
            backend.execute(
                    new AllocateMemory(DEVICE, VkMemoryAllocateInfo.ZERO.withAllocationSize(4096), 4, VK_SUCCESS));
            backend.execute(new MapMemory(DEVICE, 4, 96, VK_WHOLE_SIZE, 0, VK_SUCCESS));
            assertThat(backend.mapping(4).byteSize()).isEqualTo(4000);
            assertThat(messages).isEmpty();

            backend.execute(new CreateBuffer(
                    DEVICE, VkBufferCreateInfo.ZERO.withUsage(VK_BUFFER_USAGE_TRANSFER_DST_BIT), 5, VK_SUCCESS));
        }
        assertThat(messages).extracting(ValidationMessage::id).containsExactly("VUID-VkBufferCreateInfo-size-00912");
    }

    @Test
    void neitherADeadObjectNorAShortArrayReachesTheDriver() {
        try (Backend backend = withDevice(Drivers.open(Driver.SWIFTSHADER.deviceName()))) {
            backend.execute(new CreateFence(DEVICE, VkFenceCreateInfo.ZERO, 4, VK_SUCCESS));
            assertThat(backend.execute(new GetFenceStatus(DEVICE, 4, VK_SUCCESS))
                            .result())
                    .isEqualTo(VK_NOT_READY);
            backend.execute(new DestroyFence(DEVICE, 4));

            assertThatThrownBy(() -> backend.execute(new GetFenceStatus(DEVICE, 4, VK_SUCCESS)))
                    .isInstanceOf(InvalidCall.class)
                    .hasMessageContaining("VK_OBJECT_TYPE_FENCE");
            assertThatThrownBy(() -> backend.execute(new FreeCommandBuffers(DEVICE, 0, 2, Longs.of(0))))
                    .isInstanceOf(InvalidCall.class)
                    .hasMessageContaining("pCommandBuffers has 1 elements");
        }
    }

    @Test
    void closingTwiceFreesOnce() {
        Backend backend = withDevice(Drivers.open(Driver.SWIFTSHADER.deviceName(), _ -> {}));
        backend.close();
        assertThatCode(backend::close).doesNotThrowAnyException();
    }

    private static Backend withDevice(Backend backend) {
        backend.execute(new CreateInstance(VkInstanceCreateInfo.ZERO, 1, VK_SUCCESS));
        backend.execute(new EnumeratePhysicalDevices(1, 1, Longs.of(2), VK_SUCCESS));
        var queue = VkDeviceQueueCreateInfo.ZERO.withPQueuePriorities(Floats.of(1));
        backend.execute(
                new CreateDevice(2, VkDeviceCreateInfo.ZERO.withPQueueCreateInfos(List.of(queue)), DEVICE, VK_SUCCESS));
        return backend;
    }
}
