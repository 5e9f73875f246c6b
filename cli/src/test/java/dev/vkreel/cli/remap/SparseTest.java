package dev.vkreel.cli.remap;

import static dev.vkreel.cli.remap.Edits.edit;
import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.analyzer.remap.Obstacle;
import dev.vkreel.analyzer.remap.Remap;
import dev.vkreel.analyzer.remap.pass.Lists;
import dev.vkreel.testing.Driver;
import dev.vkreel.testing.Pictures;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Neither driver has sparse resources, so a sample's trace is edited to use them. */
class SparseTest {
    private static final Driver DRIVER = Driver.LAVAPIPE;
    private static final long PAGE = 1 << 16;

    @Test
    void sparseBuffersAndImagesGetOrdinaryMemory() {
        Trial trial = Trial.of(sparse(false), Trial.target(DRIVER), DRIVER);

        assertThat(trial.change("sparseBinding").exact()).isTrue();
        Pictures.assertIdentical(Captures.picture(DRIVER, "textured"), trial.picture());
    }

    @Test
    void sparseMemoryThatServesTwoPlacesIsBlocked() {
        Remap remap = Remap.plan(sparse(true), "aliased", Trial.target(DRIVER));

        assertThat(remap.blocked())
                .singleElement()
                .extracting(Obstacle::why)
                .asString()
                .contains("vkQueueBindSparse", "another place");
    }

    /** The textured sample, with its vertices, indices and texture in sparse resources. */
    private static Trace sparse(boolean aliased) {
        Map<Long, Long> sizes = new HashMap<>();
        long[] queue = {0};
        Trace trace = edit(
                "textured",
                "sparseBinding",
                call -> List.of(
                        switch (call) {
                            case GetDeviceQueue get -> {
                                queue[0] = get.pQueue();
                                yield get;
                            }
                            case AllocateMemory allocate ->
                                allocate.withPAllocateInfo(allocate.pAllocateInfo()
                                        .withAllocationSize(
                                                allocate.pAllocateInfo().allocationSize() + 2 * PAGE));
                            case CreateBuffer create
                            when (create.pCreateInfo().usage()
                                            & (VK_BUFFER_USAGE_VERTEX_BUFFER_BIT | VK_BUFFER_USAGE_INDEX_BUFFER_BIT))
                                    != 0 -> {
                                sizes.put(create.pBuffer(), 2 * PAGE);
                                yield create.withPCreateInfo(create.pCreateInfo()
                                        .withSize(2 * PAGE)
                                        .withFlags(VK_BUFFER_CREATE_SPARSE_BINDING_BIT));
                            }
                            case CreateImage create
                            when (create.pCreateInfo().usage()
                                            & (VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT
                                                    | VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT))
                                    == 0 -> {
                                sizes.put(create.pImage(), PAGE);
                                yield create.withPCreateInfo(
                                        create.pCreateInfo().withFlags(VK_IMAGE_CREATE_SPARSE_BINDING_BIT));
                            }
                            case BindBufferMemory bind
                            when sizes.containsKey(bind.buffer()) ->
                                new QueueBindSparse(
                                        queue[0],
                                        List.of(VkBindSparseInfo.ZERO.withPBufferBinds(List.of(
                                                new VkSparseBufferMemoryBindInfo(
                                                        bind.buffer(),
                                                        List.of(
                                                                page(PAGE, bind.memory(), aliased ? 0 : PAGE),
                                                                page(0, bind.memory(), 0)))))),
                                        0,
                                        VK_SUCCESS);
                            case BindImageMemory bind
                            when sizes.containsKey(bind.image()) ->
                                new QueueBindSparse(
                                        queue[0],
                                        List.of(VkBindSparseInfo.ZERO.withPImageOpaqueBinds(
                                                List.of(new VkSparseImageOpaqueMemoryBindInfo(
                                                        bind.image(), List.of(page(0, bind.memory(), 0)))))),
                                        0,
                                        VK_SUCCESS);
                            default -> call;
                        }));
        return Trace.of(Lists.map(
                Trial.events(trace),
                event -> event instanceof Event.ResourceLayout layout && sizes.containsKey(layout.resource())
                        ? new Event.ResourceLayout(
                                layout.resource(),
                                new VkMemoryRequirements(sizes.get(layout.resource()), PAGE, 1),
                                List.of())
                        : event));
    }

    private static VkSparseMemoryBind page(long at, long memory, long offset) {
        return new VkSparseMemoryBind(at, PAGE, memory, offset, 0);
    }
}
