import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.trace.Event;
import dev.vkreel.trace.TraceWriter;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Floats;
import dev.vkreel.vulkan.value.Longs;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.CRC32C;

/**
 * For bench-memory: {@code LongTrace FILE MEGABYTES} writes a trace with that much data. Each megabyte is different, is
 * copied by commands and a fence of its own, and is read back. It is mostly zeros, so that the file stays small.
 */
final class LongTrace {
    private static final int MEGABYTE = 1_000_000;
    private static final int COPIES = 250;
    private static final long DEVICE = 3;
    private static final long QUEUE = 4;
    private static final long POOL = 5;
    private static final long SOURCE = 6;
    private static final long TARGET = 8;

    public static void main(String[] arguments) {
        try (TraceWriter trace = TraceWriter.create(Path.of(arguments[0]), "long-trace")) {
            prepare(trace);
            for (int round = 1; round <= Integer.parseInt(arguments[1]); round++) copy(trace, round);
            trace.finish();
        }
    }

    private static void prepare(TraceWriter trace) {
        var queue = VkDeviceQueueCreateInfo.ZERO.withPQueuePriorities(Floats.of(1));
        write(
                trace,
                new CreateInstance(VkInstanceCreateInfo.ZERO, 1, VK_SUCCESS),
                new EnumeratePhysicalDevices(1, 1, Longs.of(2), VK_SUCCESS),
                new CreateDevice(2, VkDeviceCreateInfo.ZERO.withPQueueCreateInfos(List.of(queue)), DEVICE, VK_SUCCESS),
                new GetDeviceQueue(DEVICE, 0, 0, QUEUE),
                new CreateCommandPool(DEVICE, VkCommandPoolCreateInfo.ZERO, POOL, VK_SUCCESS));
        var info = VkBufferCreateInfo.ZERO
                .withSize(MEGABYTE)
                .withUsage(VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT);
        var allocation = VkMemoryAllocateInfo.ZERO.withAllocationSize(MEGABYTE);
        for (long buffer : List.of(SOURCE, TARGET)) {
            write(
                    trace,
                    new CreateBuffer(DEVICE, info, buffer, VK_SUCCESS),
                    new AllocateMemory(DEVICE, allocation, buffer + 1, VK_SUCCESS),
                    new BindBufferMemory(DEVICE, buffer, buffer + 1, 0, VK_SUCCESS));
        }
    }

    private static void copy(TraceWriter trace, int round) {
        ByteBuffer data = ByteBuffer.allocate(MEGABYTE);
        int piece = MEGABYTE / COPIES;
        for (int at = 0; at < MEGABYTE; at += piece) data.putInt(at, round);
        trace.write(new Event.MemoryWrite(SOURCE + 1, 0, Bytes.wrap(data.array())));

        long commands = 10 + 2L * round;
        long fence = commands + 1;
        var one = VkCommandBufferAllocateInfo.ZERO.withCommandPool(POOL).withCommandBufferCount(1);
        write(
                trace,
                new AllocateCommandBuffers(DEVICE, one, Longs.of(commands), VK_SUCCESS),
                new BeginCommandBuffer(commands, VkCommandBufferBeginInfo.ZERO, VK_SUCCESS));
        for (int at = 0; at < MEGABYTE; at += piece)
            write(trace, new CmdCopyBuffer(commands, SOURCE, TARGET, List.of(new VkBufferCopy(at, at, piece))));
        write(
                trace,
                new EndCommandBuffer(commands, VK_SUCCESS),
                new CreateFence(DEVICE, VkFenceCreateInfo.ZERO, fence, VK_SUCCESS),
                new QueueSubmit(
                        QUEUE, List.of(VkSubmitInfo.ZERO.withPCommandBuffers(Longs.of(commands))), fence, VK_SUCCESS),
                new WaitForFences(DEVICE, Longs.of(fence), true, -1, VK_SUCCESS),
                new DestroyFence(DEVICE, fence),
                new FreeCommandBuffers(DEVICE, POOL, 1, Longs.of(commands)));

        CRC32C checksum = new CRC32C();
        checksum.update(data.array());
        trace.write(new Event.Readback(TARGET, 0, MEGABYTE, MEGABYTE, 1, (int) checksum.getValue()));
    }

    private static void write(TraceWriter trace, Call... calls) {
        for (Call call : calls) trace.write(Event.Called.of(call));
    }
}
