package dev.vkreel.replay.picture;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.memory.Memory;
import dev.vkreel.replay.stage.Context;
import dev.vkreel.replay.stage.Stage;
import dev.vkreel.replay.sync.Waits;
import dev.vkreel.trace.Range;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.IdMap;
import dev.vkreel.vulkan.value.Longs;
import java.lang.foreign.MemorySegment;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Takes a picture of each colour image that is copied to host-visible memory. A copy into a buffer is repeated into one
 * of the replayer's own, since the program may overwrite its buffer within the same submission.
 */
public final class Readbacks extends Stage {
    private static final int MAX_SHOTS = 1 << 20;
    private static final long PATIENCE = TimeUnit.SECONDS.toNanos(1);

    private final Memory memory;
    private final Range frames;
    private final Consumer<Picture> pictures;
    private final IdMap<List<Shot>> recorded = new IdMap<>();
    private final Deque<Pending> pending = new ArrayDeque<>();
    private long count;

    /** The staging buffer, if there is one, belongs to the command buffer that made the copy. */
    private record Shot(
            long commandBuffer,
            ImageCopy copy,
            Format format,
            @Nullable Staging staging) {}

    private record Pending(long device, long fence, long call, long firstNumber, List<Shot> shots) {}

    public Readbacks(Context context, Memory memory, Range frames, Consumer<Picture> pictures) {
        super(context);
        this.memory = memory;
        this.frames = frames;
        this.pictures = pictures;
        context.onEnd(object -> forget(object.id()));
    }

    public static boolean takesPicturesOf(Format format) {
        return format.isColor() && !format.isCompressed() && (!format.isYcbcr() || format.isMultiPlanar());
    }

    @Override
    public boolean watches(Command command) {
        return command == Command.vkCmdExecuteCommands || ImageCopy.isIn(command);
    }

    @Override
    public Call execute(Call call) {
        switch (call) {
            case BeginCommandBuffer begin -> forget(begin.commandBuffer());
            case CmdExecuteCommands execute ->
                execute.pCommandBuffers().stream()
                        .forEach(secondary ->
                                List.copyOf(shotsOf(secondary)).forEach(shot -> add(execute.commandBuffer(), shot)));
            case Cmd cmd -> {
                pass(cmd);
                ImageCopy.of(cmd).forEach(copy -> record(cmd.commandBuffer(), copy));
                return call;
            }
            case QueueSubmit submit -> {
                return submit(
                        call,
                        submit.pSubmits().stream()
                                .flatMap(info -> info.pCommandBuffers().stream().boxed())
                                .toList());
            }
            case QueueSubmit2 submit -> {
                return submit(
                        call,
                        submit.pSubmits().stream()
                                .flatMap(info -> info.pCommandBufferInfos().stream())
                                .map(VkCommandBufferSubmitInfo::commandBuffer)
                                .toList());
            }
            case DestroyDevice destroy -> {
                collect(Waits.FOREVER);
                context.objects().all().stream()
                        .filter(object -> object.type() == VK_OBJECT_TYPE_COMMAND_BUFFER
                                && context.deviceOf(object.id()) == destroy.device())
                        .forEach(object -> forget(object.id()));
            }
            case DestroyImage _, FreeMemory _ -> collect(0);
            case WaitForFences _, WaitSemaphores _, QueueWaitIdle _, DeviceWaitIdle _ -> {
                Call answer = pass(call);
                collect(call instanceof WaitForFences wait && wait.timeout() != Waits.FOREVER ? 0 : PATIENCE);
                return answer;
            }
            default -> {}
        }
        return pass(call);
    }

    @Override
    public void finish() {
        collect(Waits.FOREVER);
    }

    /** Of packed texels that the host copied by itself. Layers and slices stand below each other. */
    void takePicture(Format format, int width, MemorySegment packed) {
        long number = ++count;
        if (!frames.contains(context.frame()) || packed.byteSize() == 0) return;
        long pitch = (long) width * format.blockSize();
        int height = Math.toIntExact(packed.byteSize() / pitch);
        Texels texels = Texels.of(format, packed, pitch, width, height);
        pictures.accept(new Picture(Picture.name("readback", number), context.callIndex(), width, height, texels));
    }

    private void record(long commandBuffer, ImageCopy copy) {
        if (memory.bytes(copy.destination()) == null) return;
        VkImageCreateInfo image = context.creation(
                        copy.toBuffer() ? copy.source() : copy.destination(), CreateImage.class)
                .pCreateInfo();
        VkImageSubresourceLayers layers = copy.region().imageSubresource();
        Format whole = Format.find(image.format());
        if (whole == null || !takesPicturesOf(whole)) return;
        Format format = whole.aspect(layers.aspectMask());
        VkExtent3D extent = copy.region().imageExtent();
        if (extent.width() <= 0 || extent.height() <= 0) return;
        Staging staging = null;
        if (copy.toBuffer()) {
            // Layers and slices stand below each other.
            int layerCount = layers.layerCount() == VK_REMAINING_ARRAY_LAYERS
                    ? image.arrayLayers() - layers.baseArrayLayer()
                    : layers.layerCount();
            staging = Staging.create(
                    memory,
                    context.deviceOf(commandBuffer),
                    context.newId(),
                    format,
                    extent.width(),
                    extent.height() * extent.depth() * layerCount);
            staging.fill(commandBuffer, copy.source(), copy.sourceLayout(), copy.region())
                    .forEach(this::pass);
        }
        add(commandBuffer, new Shot(commandBuffer, copy, format, staging));
    }

    private List<Shot> shotsOf(long commandBuffer) {
        List<Shot> shots = recorded.get(commandBuffer);
        return shots == null ? List.of() : shots;
    }

    private void add(long commandBuffer, Shot shot) {
        List<Shot> shots = recorded.get(commandBuffer);
        if (shots == null) {
            shots = new ArrayList<>();
            recorded.put(commandBuffer, shots);
        }
        if (shots.size() == MAX_SHOTS)
            throw new InvalidCall("a command buffer reads back more than " + MAX_SHOTS + " pictures");
        shots.add(shot);
    }

    private void forget(long commandBuffer) {
        List<Shot> shots = recorded.remove(commandBuffer);
        if (shots == null) return;
        collectIfPending(shots);
        for (Shot shot : shots) {
            if (shot.commandBuffer() == commandBuffer && shot.staging() != null)
                shot.staging().destroy();
        }
    }

    private void collectIfPending(List<Shot> shots) {
        while (pending.stream().anyMatch(each -> each.shots().stream().anyMatch(shots::contains)))
            collectFirst(Waits.FOREVER);
    }

    private Call submit(Call call, List<Long> commandBuffers) {
        List<Shot> shots = commandBuffers.stream()
                .flatMap(buffer -> shotsOf(buffer).stream())
                .toList();
        if (shots.isEmpty()) return pass(call);
        collectIfPending(shots);
        Call answer = pass(call);
        if (frames.contains(context.frame()) && answer.result() == VK_SUCCESS) {
            long device = context.deviceOf(call.dispatchedOn());
            long fence = require(new CreateFence(device, VkFenceCreateInfo.ZERO, context.newId(), VK_SUCCESS))
                    .pFence();
            require(new QueueSubmit(call.dispatchedOn(), List.of(), fence, VK_SUCCESS));
            pending.add(new Pending(device, fence, context.callIndex(), count + 1, shots));
            collect(context.eventsAwaited() ? 0 : Waits.FOREVER);
        }
        count += shots.size();
        return answer;
    }

    private void collect(long timeout) {
        while (!pending.isEmpty()) {
            if (!collectFirst(timeout)) return;
        }
    }

    private boolean collectFirst(long timeout) {
        Pending first = pending.getFirst();
        if (require(new WaitForFences(first.device(), Longs.of(first.fence()), true, timeout, VK_SUCCESS))
                        .result()
                != VK_SUCCESS) return false;
        pass(new DestroyFence(first.device(), pending.removeFirst().fence()));
        long number = first.firstNumber();
        for (Shot shot : first.shots()) {
            String name = Picture.name("readback", number++);
            if (shot.staging() != null) pictures.accept(shot.staging().read(name, first.call()));
            else readLinear(first, shot, name);
        }
        return true;
    }

    private void readLinear(Pending submission, Shot shot, String name) {
        MemorySegment image = memory.bytes(shot.copy().destination());
        if (image == null) return;
        VkBufferImageCopy region = shot.copy().region();
        VkImageSubresourceLayers layers = region.imageSubresource();
        var which = new VkImageSubresource(layers.aspectMask(), layers.mipLevel(), layers.baseArrayLayer());
        VkSubresourceLayout layout = pass(new GetImageSubresourceLayout(
                        submission.device(), shot.copy().destination(), which, VkSubresourceLayout.ZERO))
                .pLayout();
        VkOffset3D corner = region.imageOffset();
        long start = layout.offset()
                + corner.z() * layout.depthPitch()
                + corner.y() * layout.rowPitch()
                + (long) corner.x() * shot.format().blockSize();
        VkExtent3D extent = region.imageExtent();
        Texels texels =
                Texels.of(shot.format(), image.asSlice(start), layout.rowPitch(), extent.width(), extent.height());
        pictures.accept(new Picture(name, submission.call(), extent.width(), extent.height(), texels));
    }
}
