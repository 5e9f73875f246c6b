package dev.vkreel.softgpu.pipeline;

import dev.vkreel.vulkan.value.Bytes;

/** A {@code VkShaderModule}. */
public record ShaderModule(Bytes code) {}
