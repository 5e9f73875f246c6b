package dev.vkreel.softgpu.object;

import dev.vkreel.softgpu.texture.ImageView;
import java.util.List;

/** A {@code VkFramebuffer}. An imageless one has no views. */
public record Framebuffer(List<ImageView> views, int layers) {}
