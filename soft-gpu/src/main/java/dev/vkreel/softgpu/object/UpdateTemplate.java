package dev.vkreel.softgpu.object;

/** A {@code VkDescriptorUpdateTemplate}. Calls carry their data as plain writes, so only its target is kept. */
public record UpdateTemplate(int bindPoint) {}
