package dev.vkreel.replay.history;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.trace.Event;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;

/** Fetches pieces at the end of a replay, and hands their bytes to whoever asked. */
public final class Snapshot implements Runner.Receiver {
    private final Map<Event.Readback, Piece> awaited = new ConcurrentHashMap<>();

    private final BiConsumer<Piece, Bytes> receiver;

    public Snapshot(BiConsumer<Piece, Bytes> receiver) {
        this.receiver = receiver;
    }

    /** Lets a buffer, image or swapchain take part in copies, in the direction of a {@code VK_IMAGE_USAGE_TRANSFER} bit. */
    public static Call copyable(Call call, int transferBit) {
        return switch (call) {
            case CreateBuffer create ->
                create.withPCreateInfo(create.pCreateInfo()
                        .withUsage(create.pCreateInfo().usage() | transferBit)
                        .withPNext(create.pCreateInfo()
                                .pNext()
                                .map(
                                        VkBufferUsageFlags2CreateInfo.class,
                                        wide -> wide.withUsage(wide.usage() | transferBit))));
            case CreateImage create ->
                create.withPCreateInfo(create.pCreateInfo()
                        .withUsage(stored(create.pCreateInfo().usage(), transferBit))
                        .withPNext(create.pCreateInfo()
                                .pNext()
                                .map(
                                        VkImageStencilUsageCreateInfo.class,
                                        stencil -> stencil.withStencilUsage(stencil.stencilUsage() | transferBit))));
            case CreateSwapchainKHR create ->
                create.withPCreateInfo(
                        create.pCreateInfo().withImageUsage(create.pCreateInfo().imageUsage() | transferBit));
            // An imageless framebuffer must state the very usage of its views.
            case CreateImageView create ->
                create.withPCreateInfo(create.pCreateInfo()
                        .withPNext(create.pCreateInfo()
                                .pNext()
                                .map(
                                        VkImageViewUsageCreateInfo.class,
                                        view -> isAttachment(view.usage())
                                                ? view.withUsage(stored(view.usage(), transferBit))
                                                : view)));
            case CreateFramebuffer create ->
                create.withPCreateInfo(create.pCreateInfo()
                        .withPNext(create.pCreateInfo()
                                .pNext()
                                .map(
                                        VkFramebufferAttachmentsCreateInfo.class,
                                        all -> all.withPAttachmentImageInfos(all.pAttachmentImageInfos().stream()
                                                .map(one -> one.withUsage(stored(one.usage(), transferBit)))
                                                .toList()))));
            default -> call;
        };
    }

    public static boolean isAttachment(int usage) {
        return (usage
                        & (VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT
                                | VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT
                                | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT))
                != 0;
    }

    private static int stored(int usage, int transferBit) {
        return (usage | transferBit) & ~VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT;
    }

    /** Writes the calls that fetch the pieces. It leaves their images in the layout for that. */
    public void fetch(List<Piece> pieces, ImageLayouts layouts, Workbench bench) {
        Set<Long> readied = new HashSet<>();
        for (int i = 0; i < pieces.size(); i++) {
            Piece piece = pieces.get(i);
            if (piece instanceof Piece.Texels texels
                    && readied.add(piece.resource().id())) {
                bench.run(List.of(Workbench.transition(
                        piece.resource().id(),
                        layouts.of(texels.shape()),
                        layout -> layout,
                        _ -> VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL)));
            }
            // Pieces share a staging buffer, so the checksum, which nothing compares, tells their events apart.
            Event.Readback place = piece.fetch(bench);
            Event.Readback readback = new Event.Readback(
                    place.resource(), place.offset(), place.rowBytes(), place.rowPitch(), place.rows(), i);
            awaited.put(readback, piece);
            bench.event(readback);
        }
    }

    @Override
    public void readback(Event.Readback readback, long call, byte[] bytes) {
        Piece piece = awaited.remove(readback);
        if (piece != null) receiver.accept(piece, Bytes.wrap(bytes));
    }

    @Override
    public boolean wantsPictures() {
        return false;
    }

    /** Runs a trace that ends in {@link #fetch}, and has no other readbacks. */
    public void take(Runner runner, Trace trace) {
        runner.run(trace, this);
        if (!awaited.isEmpty())
            throw new Refusal("the replay could not read back object "
                    + awaited.values().iterator().next().resource().id());
    }
}
