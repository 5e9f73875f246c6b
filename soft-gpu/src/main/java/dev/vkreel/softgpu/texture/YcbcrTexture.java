package dev.vkreel.softgpu.texture;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;

/** A multi-planar image behind a sampler YCbCr conversion. Chroma is reconstructed implicitly, by sampling each plane. */
final class YcbcrTexture implements Texture {
    private final Format format;
    private final SurfaceTexture[] planes;
    private final VkSamplerYcbcrConversionCreateInfo conversion;
    /** A conversion allows only clamping to the edge, so the chroma's sampler follows from its filter. */
    private final Sampler chromaSampler;

    private final Swizzle swizzle;
    private final Swizzle identity = new Swizzle(VkComponentMapping.ZERO, 0b1111, false);

    YcbcrTexture(Format format, Surface[] surfaces, VkSamplerYcbcrConversionCreateInfo conversion) {
        if (conversion.forceExplicitReconstruction()) throw new Refusal("forceExplicitReconstruction is not supported");
        this.format = format;
        this.conversion = conversion;
        planes = new SurfaceTexture[surfaces.length];
        for (int i = 0; i < planes.length; i++) planes[i] = new SurfaceTexture(surfaces[i], VkComponentMapping.ZERO, 0);
        chromaSampler = Sampler.clampedToEdge(conversion.chromaFilter(), false);
        swizzle = new Swizzle(conversion.components(), 0b0111, false);
    }

    @Override
    public void sample(Sampler sampler, ImageLanes lanes) {
        Workspace workspace = lanes.workspace();
        ImageLanes inner = workspace.inner;
        for (int p = 0; p < planes.length; p++) {
            inner.begin(lanes.count, lanes.mask);
            inner.coordinate[2] = lanes.coordinate[2];
            inner.lod = workspace.zeroFloats;
            for (int a = 0; a < 2; a++) {
                float[] given = lanes.coordinate[a];
                inner.coordinate[a] = given == null || p == 0
                        ? given
                        : chromaCoordinate(given, a, sampler, lanes.count, workspace.innerCoordinate[a]);
            }
            int next = 0;
            for (Format.Component component : format.components()) {
                if (component.plane() == p) inner.floats[next++] = workspace.innerTexel[component.channel()];
            }
            planes[p].sample(p == 0 ? sampler : chromaSampler, inner);
        }
        // The swizzle comes before the colour model, so it goes through registers of our own.
        float[][] swizzled = inner.workspace().innerTexel;
        System.arraycopy(swizzled, 0, inner.floats, 0, 4);
        swizzle.deliver(workspace.innerTexel, inner);
        if (conversion.ycbcrModel() != VK_SAMPLER_YCBCR_MODEL_CONVERSION_RGB_IDENTITY)
            convert(swizzled[0], swizzled[1], swizzled[2], lanes.count);
        identity.deliver(swizzled, lanes);
    }

    private float[] chromaCoordinate(float[] given, int axis, Sampler sampler, int count, float[] out) {
        float lumaSize = planes[0].surface.extent(axis)[0];
        boolean subsampled = planes[1].surface.extent(axis)[0] < lumaSize;
        boolean cosited = (axis == 0 ? conversion.xChromaOffset() : conversion.yChromaOffset())
                == VK_CHROMA_LOCATION_COSITED_EVEN;
        float shift = subsampled && cosited && conversion.chromaFilter() == VK_FILTER_LINEAR ? 0.5f / lumaSize : 0;
        float divisor = sampler.unnormalized ? lumaSize : 1;
        for (int i = 0; i < count; i++) out[i] = given[i] / divisor + shift;
        return out;
    }

    /** Expands the range of (Cr, Y, Cb), and turns it into RGB by the model's luma weights of red and blue. */
    private void convert(float[] red, float[] green, float[] blue, int count) {
        int bits = format.bits('G');
        float max = (1 << bits) - 1;
        float unit = 1 << (bits - 8);
        boolean narrow = conversion.ycbcrRange() == VK_SAMPLER_YCBCR_RANGE_ITU_NARROW;
        for (int i = 0; i < count; i++) {
            if (narrow) green[i] = (green[i] * max - 16 * unit) / (219 * unit);
            red[i] = (red[i] * max - 128 * unit) / (narrow ? 224 * unit : max);
            blue[i] = (blue[i] * max - 128 * unit) / (narrow ? 224 * unit : max);
        }
        switch (conversion.ycbcrModel()) {
            case VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_601 -> toRgb(0.299f, 0.114f, red, green, blue, count);
            case VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_709 -> toRgb(0.2126f, 0.0722f, red, green, blue, count);
            case VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_2020 -> toRgb(0.2627f, 0.0593f, red, green, blue, count);
            default -> {}
        }
    }

    private static void toRgb(float redWeight, float blueWeight, float[] red, float[] green, float[] blue, int count) {
        for (int i = 0; i < count; i++) {
            float luma = green[i];
            red[i] = luma + 2 * (1 - redWeight) * red[i];
            blue[i] = luma + 2 * (1 - blueWeight) * blue[i];
            green[i] = (luma - redWeight * red[i] - blueWeight * blue[i]) / (1 - redWeight - blueWeight);
        }
    }

    @Override
    public void gather(Sampler sampler, int component, ImageLanes lanes) {
        throw onlySampled();
    }

    @Override
    public void fetch(ImageLanes lanes) {
        throw onlySampled();
    }

    @Override
    public void write(ImageLanes lanes) {
        throw onlySampled();
    }

    @Override
    public void atomic(Atomic operation, ImageLanes lanes) {
        throw onlySampled();
    }

    @Override
    public void querySize(ImageLanes lanes) {
        planes[0].querySize(lanes);
    }

    @Override
    public void queryLod(Sampler sampler, ImageLanes lanes) {
        planes[0].queryLod(sampler, lanes);
    }

    @Override
    public int levels() {
        return 1;
    }

    @Override
    public int samples() {
        return 1;
    }

    private InvalidCall onlySampled() {
        return new InvalidCall("a view of " + format + " can only be sampled");
    }
}
