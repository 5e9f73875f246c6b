package dev.vkreel.softgpu.texture;

/** The state of a {@code VkSampler}. */
public final class Sampler {}
