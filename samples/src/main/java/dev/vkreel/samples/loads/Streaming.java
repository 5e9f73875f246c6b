package dev.vkreel.samples.loads;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Binding;
import dev.vkreel.samples.harness.Buffer;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Load;
import dev.vkreel.samples.harness.Pipeline;
import java.util.SplittableRandom;
import org.lwjgl.vulkan.*;

/** Keeps 256 MiB mapped, and changes 64 scattered kilobytes before each submit. Every changed word reaches the picture. */
public final class Streaming implements Load {
    private static final int MAPPED = 256 << 20;
    private static final int PIECES = 64;
    private static final int PIECE = 1024;
    private static final String FOLD = """
            layout(local_size_x = 64) in;
            layout(binding = 0) readonly buffer Changed { uint changed[]; };
            layout(binding = 1) buffer Sums { uint sums[]; };
            void main() {
                uint i = gl_GlobalInvocationID.x;
                sums[i] = (sums[i] * 31 + changed[i] + (changed[i] >> 8)) | 0xff000000u;
            }
            """;

    @Override
    public int frames(double scale) {
        return (int) Math.ceil(1000 * scale);
    }

    @Override
    public Size size() {
        return new Size(128, 128);
    }

    @Override
    public Frame prepare(Gpu gpu) {
        Buffer mapped = Buffer.create(gpu, VK_BUFFER_USAGE_TRANSFER_SRC_BIT, MAPPED);
        Buffer changed = Buffer.create(
                gpu, VK_BUFFER_USAGE_TRANSFER_DST_BIT | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT, PIECES * PIECE);
        Buffer sums = Buffer.ofZeros(
                gpu, VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT, PIECES * PIECE);
        Pipeline fold = Pipeline.compute(gpu, FOLD, Binding.storage(gpu, changed), Binding.storage(gpu, sums));
        Frame gather = (commands, frame) -> {
            var random = new SplittableRandom(frame);
            var regions = VkBufferCopy.calloc(PIECES, gpu.stack());
            for (int piece = 0; piece < PIECES; piece++) {
                int offset = random.nextInt(MAPPED / PIECE) * PIECE;
                for (int i = 0; i < PIECE; i += Long.BYTES) {
                    mapped.bytes().putLong(offset + i, random.nextLong());
                }
                regions.get(piece).set(offset, (long) piece * PIECE, PIECE);
            }
            vkCmdCopyBuffer(commands, mapped.handle(), changed.handle(), regions);
        };
        return gather.then(gpu, fold.dispatch(PIECES * PIECE / Integer.BYTES / 64, 1))
                .then(gpu, (commands, frame) -> gpu.picture().copyFrom(commands, sums));
    }
}
