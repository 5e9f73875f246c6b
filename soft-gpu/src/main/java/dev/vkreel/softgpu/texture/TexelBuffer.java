package dev.vkreel.softgpu.texture;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.VkComponentMapping;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** A {@code VkBufferView}, which is a one-dimensional texture to a shader. */
public final class TexelBuffer {
    private TexelBuffer() {}

    /** Views as many whole texels as {@code range} holds. */
    public static Texture of(MemorySegment range, int vkFormat) {
        Format format = Format.of(vkFormat);
        if ((FormatSupport.bufferFeatures(vkFormat) & VK_FORMAT_FEATURE_2_UNIFORM_TEXEL_BUFFER_BIT) == 0) {
            throw new Refusal(format + " is not supported for texel buffers");
        }
        int elements = Math.clamp(range.byteSize() / format.blockSize(), 0, Integer.MAX_VALUE);
        Texels texels = new Texels(format.blockSize(), null);
        // Lanes that are out of range read texel 0 and drop it, so there must be one.
        texels.bind(elements == 0 ? Arena.ofAuto().allocate(format.blockSize()) : range);
        Layout layout = new Layout(format, elements, 1, 1, false, 1, 1);
        Image.Plane plane = new Image.Plane(VK_IMAGE_ASPECT_COLOR_BIT, layout, texels, 0, layout.bytes());
        return new SurfaceTexture(
                new Surface(plane, format, VK_IMAGE_VIEW_TYPE_1D, 0, 1, 0, 1), VkComponentMapping.ZERO, 0);
    }
}
