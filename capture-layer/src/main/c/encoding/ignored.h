/* What the when rules of the policy need, to tell the arguments that count from those that may hold junk. */
#pragma once
#include "vulkan.h"

/* What the call and the structs around a field say. Each call starts with all of it zero. */
struct scope {
    const VkPipelineDynamicStateCreateInfo *dynamic;
    VkDescriptorSet updated_set;
    VkImage copied_image;
    VkDescriptorType descriptor_type;
    bool copies_raw_image, pushes_descriptors, clears, secondary, continues_pass, attachment_formats;
    /* The parts of a graphics pipeline that it uses. */
    bool stages, vertex_input, tessellation, viewport, rasterization, multisample, depth_stencil, color_blend;
    bool blend_attachments, in_pipeline;
};

/* Wraps each when rule. A test of the encoders defines it as true, to see every field packed. */
#ifndef COUNTS
#define COUNTS(condition) (condition)
#endif

bool is_static(struct scope scope, VkDynamicState state);
bool is_derivative(const void *chain, VkPipelineCreateFlags flags);

static inline bool takes_sampler(VkDescriptorType type) {
    return type == VK_DESCRIPTOR_TYPE_SAMPLER || type == VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;
}

static inline bool takes_image_info(VkDescriptorType type) {
    return takes_sampler(type) || type == VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE ||
           type == VK_DESCRIPTOR_TYPE_STORAGE_IMAGE || type == VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT ||
           type == VK_DESCRIPTOR_TYPE_SAMPLE_WEIGHT_IMAGE_QCOM || type == VK_DESCRIPTOR_TYPE_BLOCK_MATCH_IMAGE_QCOM;
}

static inline bool takes_buffer_info(VkDescriptorType type) {
    return type == VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER || type == VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC ||
           type == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER || type == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC;
}

static inline bool takes_buffer_view(VkDescriptorType type) {
    return type == VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER || type == VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER;
}
