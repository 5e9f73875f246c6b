package dev.vkreel.softgpu.pixel;

import dev.vkreel.softgpu.geometry.Setup;
import dev.vkreel.softgpu.texture.Attachment;
import dev.vkreel.softgpu.texture.FormatSupport;
import dev.vkreel.vulkan.struct.*;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The attachments of one subpass or dynamic rendering.
 *
 * @param colors by location; null where there is none
 */
public record Targets(
        List<@Nullable Attachment> colors,
        @Nullable Attachment depth,
        @Nullable Attachment stencil,
        VkRect2D area,
        int layers,
        int viewMask) {
    /** The area and layers are cut down to what every attachment has, so that no draw can leave one. */
    public Setup.Frame frame() {
        long right = Math.min(
                FormatSupport.MAX_DIMENSION,
                area.offset().x() + Integer.toUnsignedLong(area.extent().width()));
        long bottom = Math.min(
                FormatSupport.MAX_DIMENSION,
                area.offset().y() + Integer.toUnsignedLong(area.extent().height()));
        int layerCount = viewMask == 0 ? layers : Integer.SIZE;
        for (Attachment attachment : all()) {
            right = Math.min(right, attachment.width());
            bottom = Math.min(bottom, attachment.height());
            layerCount = Math.min(layerCount, attachment.layers());
        }
        int x = Math.max(0, area.offset().x());
        int y = Math.max(0, area.offset().y());
        VkRect2D inside = new VkRect2D(
                new VkOffset2D(x, y), new VkExtent2D((int) Math.max(0, right - x), (int) Math.max(0, bottom - y)));
        return new Setup.Frame(inside, layerCount, viewMask != 0, depthBits());
    }

    /** Of a normalised depth format; 0 for a float format or none. */
    int depthBits() {
        return depth == null || depth.format().numeric().isFloat()
                ? 0
                : depth.format().bits('D');
    }

    List<Attachment> all() {
        List<Attachment> all = new ArrayList<>();
        for (Attachment color : colors) {
            if (color != null) all.add(color);
        }
        if (depth != null) all.add(depth);
        if (stencil != null) all.add(stencil);
        return all;
    }
}
