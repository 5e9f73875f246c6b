package dev.vkreel.softgpu.texture;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.struct.*;
import java.util.Arrays;
import java.util.List;

/** {@code vkCmdBlitImage}: samples the source once for each target texel, a row at a time. */
final class Blit {
    private Blit() {}

    static void run(Image source, Image target, int aspect, VkImageBlit region, int filter) {
        Region from = box(source, aspect, region.srcSubresource(), region.srcOffsets());
        Region to = box(target, aspect, region.dstSubresource(), region.dstOffsets());
        Surface written = Transfers.surface(to.plane(), to.level());
        SurfaceTexture read =
                new SurfaceTexture(Transfers.surface(from.plane(), from.level()), VkComponentMapping.ZERO, 0);
        boolean integer = written.codec.isInteger();
        if (written.format.isCompressed() || integer != read.surface.codec.isInteger()) {
            throw new InvalidCall(source.format() + " cannot be blitted to " + target.format());
        }
        VkOffset3D s0 = region.srcOffsets().get(0);
        VkOffset3D s1 = region.srcOffsets().get(1);
        VkOffset3D d0 = region.dstOffsets().get(0);
        VkOffset3D d1 = region.dstOffsets().get(1);
        int count = to.columns();
        Sampler sampler = Sampler.clampedToEdge(filter, true);
        float[][] coordinate = new float[3][count];
        float[][] floats = new float[4][count];
        int[][] ints = new int[4][count];
        int[][] raw = new int[4][count];
        ImageLanes lanes = new ImageLanes();
        lanes.begin(count, new int[count]);
        System.arraycopy(coordinate, 0, lanes.coordinate, 0, 3);
        if (integer) System.arraycopy(ints, 0, lanes.ints, 0, 4);
        else System.arraycopy(floats, 0, lanes.floats, 0, 4);
        for (int x = 0; x < count; x++) coordinate[0][x] = map(to.column() + x, d0.x(), d1.x(), s0.x(), s1.x());
        for (int z = 0; z < to.slices(); z++) {
            int targetZ = to.plane().layout().volume ? to.slice() + z : 0;
            Arrays.fill(
                    coordinate[2],
                    from.plane().layout().volume
                            ? map(targetZ, d0.z(), d1.z(), s0.z(), s1.z())
                            : from.slice() + Math.min(z, from.slices() - 1));
            for (int y = 0; y < to.rows(); y++) {
                Arrays.fill(coordinate[1], map(to.row() + y, d0.y(), d1.y(), s0.y(), s1.y()));
                read.sample(sampler, lanes);
                if (integer) written.codec.pack(ints, count, raw);
                else written.codec.pack(floats, count, raw);
                to.texels().storeRun(to.index(y, z, 0), count, raw, 0);
            }
        }
    }

    /** Where the centre of a target texel lies in the source. Either range may run backwards. */
    private static float map(int texel, int targetStart, int targetEnd, int sourceStart, int sourceEnd) {
        return (float)
                (sourceStart + (texel + 0.5 - targetStart) * (sourceEnd - sourceStart) / (targetEnd - targetStart));
    }

    private static Region box(Image image, int aspect, VkImageSubresourceLayers layers, List<VkOffset3D> corners) {
        VkOffset3D a = corners.get(0);
        VkOffset3D b = corners.get(1);
        return Region.of(
                image,
                aspect,
                layers,
                new VkOffset3D(Math.min(a.x(), b.x()), Math.min(a.y(), b.y()), Math.min(a.z(), b.z())),
                new VkExtent3D(Math.abs(b.x() - a.x()), Math.abs(b.y() - a.y()), Math.abs(b.z() - a.z())));
    }
}
