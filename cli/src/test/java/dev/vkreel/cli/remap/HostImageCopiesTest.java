package dev.vkreel.cli.remap;

import static dev.vkreel.replay.Script.COLOUR;
import static dev.vkreel.replay.Script.DEVICE;
import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.analyzer.remap.Remap;
import dev.vkreel.replay.Replays;
import dev.vkreel.replay.Script;
import dev.vkreel.replay.picture.Picture;
import dev.vkreel.softgpu.SoftGpu;
import dev.vkreel.testing.Driver;
import dev.vkreel.trace.Event;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Ints;
import java.util.List;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;

class HostImageCopiesTest {
    private static final String FEATURE = "hostImageCopy";
    private static final int SAMPLED = VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL;
    private static final int GENERAL = VK_IMAGE_LAYOUT_GENERAL;
    private static final VkExtent3D SQUARE = new VkExtent3D(2, 2, 1);
    private static final VkImageCreateInfo EXCLUSIVE =
            Script.imageInfo(2, 2).withUsage(VK_IMAGE_USAGE_HOST_TRANSFER_BIT | VK_IMAGE_USAGE_SAMPLED_BIT);
    private static final VkImageCreateInfo SHARED = EXCLUSIVE
            .withSharingMode(VK_SHARING_MODE_CONCURRENT)
            .withQueueFamilyIndexCount(2)
            .withPQueueFamilyIndices(Ints.of(0, 1));

    private final Script script = new Script(
            VK_API_VERSION_1_3, Chain.of(new VkPhysicalDeviceHostImageCopyFeatures(true)), "VK_EXT_host_image_copy");

    @Test
    void aQueueCopiesInsteadAndTheDownloadsAreStillVerified() {
        long first = image(SHARED, SAMPLED);
        long second = image(SHARED, GENERAL);
        upload(first, SAMPLED, 0, Script.ints(1, 2, -1, 3, 4));
        upload(second, GENERAL, 0, Script.ints(5, 6, -1, 7, 8));
        var corner = new VkImageCopy2(
                Chain.EMPTY, COLOUR, VkOffset3D.ZERO, COLOUR, new VkOffset3D(1, 1, 0), new VkExtent3D(1, 1, 1));
        script.add(new CopyImageToImage(
                Command.vkCopyImageToImageEXT,
                DEVICE,
                new VkCopyImageToImageInfo(Chain.EMPTY, 0, first, SAMPLED, second, GENERAL, List.of(corner)),
                VK_SUCCESS));
        download(first, SAMPLED, Script.ints(1, 2, 3, 4));
        download(second, GENERAL, Script.ints(5, 6, 7, 1));

        Trial trial = Trial.of(script.trace(), Trial.target(Driver.LAVAPIPE), Driver.LAVAPIPE);

        assertThat(trial.change(FEATURE).exact()).isTrue();
        assertThat(trial.outcome().report().verification().same()).isEqualTo(2);
        assertThat(trial.outcome().pictures())
                .extracting(Picture::rgba)
                .containsExactly(Script.ints(1, 2, 3, 4), Script.ints(5, 6, 7, 1));
    }

    @Test
    void aDownloadThatDiffersFailsBeforeAndAfterTheRemap() {
        long image = image(SHARED, GENERAL);
        upload(image, GENERAL, 0, Script.ints(1, 2, -1, 3, 4));
        download(image, GENERAL, Script.ints(1, 2, 3, 5));

        assertThat(List.of(script.trace(), plan().trace()))
                .allSatisfy(trace -> assertThat(Replays.on(new SoftGpu(), trace)
                                .report()
                                .verification()
                                .different())
                        .isOne());
    }

    @Test
    void anImageThatAnotherQueueFamilyMayOwnIsApproximate() {
        upload(image(EXCLUSIVE, GENERAL), GENERAL, 0, Script.ints(1, 2, -1, 3, 4));

        assertThat(plan().changes()).anyMatch(change -> change.feature().equals(FEATURE) && !change.exact());
    }

    @Test
    void aRawCopyIsBlocked() {
        upload(image(SHARED, GENERAL), GENERAL, VK_HOST_IMAGE_COPY_MEMCPY_BIT, Script.ints(1, 2, -1, 3, 4));

        assertThat(plan().blocked())
                .singleElement()
                .satisfies(obstacle -> assertThat(obstacle.why()).contains("vkCopyMemoryToImage", "private order"));
    }

    private Remap plan() {
        return Remap.plan(script.trace(), "", Trial.target(Driver.LAVAPIPE));
    }

    private long image(VkImageCreateInfo info, int layout) {
        long image = script.image(info, 8, script.memory(16), 0);
        var first = new VkHostImageLayoutTransitionInfo(
                Chain.EMPTY, image, VK_IMAGE_LAYOUT_UNDEFINED, layout, Script.ALL_COLOUR);
        script.add(new TransitionImageLayout(Command.vkTransitionImageLayoutEXT, DEVICE, List.of(first), VK_SUCCESS));
        return image;
    }

    /** From rows of three texels. */
    private void upload(long image, int layout, int flags, Bytes rows) {
        var region = new VkMemoryToImageCopy(Chain.EMPTY, rows, 3, 0, COLOUR, VkOffset3D.ZERO, SQUARE);
        script.add(new CopyMemoryToImage(
                Command.vkCopyMemoryToImageEXT,
                DEVICE,
                new VkCopyMemoryToImageInfo(Chain.EMPTY, flags, image, layout, List.of(region)),
                VK_SUCCESS));
    }

    /** Into rows of five texels. */
    private void download(long image, int layout, Bytes packed) {
        var region = new VkImageToMemoryCopy(Chain.EMPTY, 28, 5, 0, COLOUR, VkOffset3D.ZERO, SQUARE);
        script.add(new CopyImageToMemory(
                Command.vkCopyImageToMemoryEXT,
                DEVICE,
                new VkCopyImageToMemoryInfo(Chain.EMPTY, 0, image, layout, List.of(region)),
                VK_SUCCESS));
        CRC32C checksum = new CRC32C();
        checksum.update(packed.toArray());
        script.add(new Event.Download(image, (int) checksum.getValue()));
    }
}
