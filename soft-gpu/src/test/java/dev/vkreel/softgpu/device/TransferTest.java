package dev.vkreel.softgpu.device;

import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.softgpu.harness.Buffer;
import dev.vkreel.softgpu.harness.Gpu;
import dev.vkreel.softgpu.harness.Image;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

class TransferTest {
    @Test
    void buffersAreFilledUpdatedAndCopiedAsOnRealDrivers() {
        Function<Gpu, byte[]> work = gpu -> {
            Buffer first = gpu.buffer(70);
            Buffer second = gpu.buffer(70);
            gpu.run(
                    new CmdFillBuffer(0, first.id(), 8, VK_WHOLE_SIZE, 0x01020304),
                    Gpu.barrier(),
                    new CmdUpdateBuffer(0, first.id(), 12, Bytes.of(new byte[] {9, 8, 7, 6})),
                    Gpu.barrier(),
                    new CmdCopyBuffer(0, first.id(), second.id(), List.of(new VkBufferCopy(5, 1, 65))));
            return second.bytes();
        };

        assertThat(work.apply(Gpu.soft()))
                .isEqualTo(work.apply(Gpu.lavapipe()))
                .isEqualTo(work.apply(Gpu.swiftShader()));
    }

    @Test
    void anImageGivesBackWhatWasUploaded() {
        byte[] texels = new byte[5 * 3 * 4];
        new Random(1).nextBytes(texels);
        for (Gpu gpu : List.of(Gpu.soft(), Gpu.lavapipe(), Gpu.swiftShader())) {
            Image image = gpu.image(Image.info(VK_FORMAT_R8G8B8A8_UNORM, 5, 3, 0));

            gpu.upload(image, VK_IMAGE_ASPECT_COLOR_BIT, 0, texels);

            assertThat(gpu.download(image, VK_IMAGE_ASPECT_COLOR_BIT, 0)).isEqualTo(texels);
        }
    }
}
