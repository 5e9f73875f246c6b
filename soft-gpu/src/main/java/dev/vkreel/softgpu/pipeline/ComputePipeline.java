package dev.vkreel.softgpu.pipeline;

/** A compute {@code VkPipeline}. */
public record ComputePipeline(Stage stage) {}
