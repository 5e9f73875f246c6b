#include "gpu.h"

VkPipelineShaderStageCreateInfo stage(VkShaderStageFlagBits kind, const char *shader) {
    uint32_t code[4096];
    char path[4096];
    snprintf(path, sizeof path, "%s/%s.spv", SHADER_FOLDER, shader);
    FILE *file = fopen(path, "rb");
    EXPECT(file);
    size_t size = fread(code, 1, sizeof code, file);
    fclose(file);
    VkShaderModule module;
    OK(vkCreateShaderModule(gpu.device,
                            INFO(VkShaderModuleCreateInfo, SHADER_MODULE_CREATE_INFO, .codeSize = size, .pCode = code),
                            NULL, &module));
    return *INFO(VkPipelineShaderStageCreateInfo, PIPELINE_SHADER_STAGE_CREATE_INFO, .stage = kind, .module = module,
                 .pName = "main");
}

VkDescriptorSetLayout set_layout(VkDescriptorSetLayoutCreateFlags flags, uint32_t count,
                                 const VkDescriptorSetLayoutBinding *bindings) {
    VkDescriptorSetLayout layout;
    OK(vkCreateDescriptorSetLayout(
        gpu.device,
        INFO(VkDescriptorSetLayoutCreateInfo, DESCRIPTOR_SET_LAYOUT_CREATE_INFO, NULL, flags, count, bindings), NULL,
        &layout));
    return layout;
}

VkPipelineLayout pipeline_layout(VkDescriptorSetLayout set) {
    VkPipelineLayout layout;
    VkPushConstantRange constants = {VK_SHADER_STAGE_COMPUTE_BIT, 0, 16};
    OK(vkCreatePipelineLayout(
        gpu.device,
        INFO(VkPipelineLayoutCreateInfo, PIPELINE_LAYOUT_CREATE_INFO, NULL, 0, set != NULL, &set, 1, &constants), NULL,
        &layout));
    return layout;
}

VkDescriptorSet new_set(VkDescriptorSetLayout layout) {
    VkDescriptorPoolSize sizes[] = {{VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 4},
                                    {VK_DESCRIPTOR_TYPE_SAMPLER, 1},
                                    {VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK, 16}};
    VkDescriptorPoolCreateInfo *info = INFO(VkDescriptorPoolCreateInfo, DESCRIPTOR_POOL_CREATE_INFO,
                                            .pNext = INFO(VkDescriptorPoolInlineUniformBlockCreateInfo,
                                                          DESCRIPTOR_POOL_INLINE_UNIFORM_BLOCK_CREATE_INFO, NULL, 1),
                                            .maxSets = 1, 3, sizes);
    VkDescriptorPool pool;
    OK(vkCreateDescriptorPool(gpu.device, info, NULL, &pool));
    VkDescriptorSet set;
    OK(vkAllocateDescriptorSets(
        gpu.device, INFO(VkDescriptorSetAllocateInfo, DESCRIPTOR_SET_ALLOCATE_INFO, NULL, pool, 1, &layout), &set));
    return set;
}

VkPipeline compute_pipeline(VkPipelineLayout layout, const char *shader) {
    VkPipeline pipeline;
    OK(vkCreateComputePipelines(gpu.device, VK_NULL_HANDLE, 1,
                                INFO(VkComputePipelineCreateInfo, COMPUTE_PIPELINE_CREATE_INFO,
                                     .stage = stage(VK_SHADER_STAGE_COMPUTE_BIT, shader), .layout = layout),
                                NULL, &pipeline));
    return pipeline;
}

void dispatch_numbers(VkCommandBuffer commands, VkBuffer buffer, uint32_t words, uint32_t step) {
    VkDescriptorSetLayout one_buffer = set_layout(
        0, 1,
        &(VkDescriptorSetLayoutBinding){0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, VK_SHADER_STAGE_COMPUTE_BIT, NULL});
    VkPipelineLayout layout = pipeline_layout(one_buffer);
    VkDescriptorSet set = new_set(one_buffer);
    vkUpdateDescriptorSets(gpu.device, 1,
                           INFO(VkWriteDescriptorSet, WRITE_DESCRIPTOR_SET, .dstSet = set, .descriptorCount = 1,
                                .descriptorType = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                                .pBufferInfo = &(VkDescriptorBufferInfo){buffer, 0, VK_WHOLE_SIZE}),
                           0, NULL);
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, compute_pipeline(layout, "numbers.comp"));
    vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 0, 1, &set, 0, NULL);
    vkCmdPushConstants(commands, layout, VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof step, &step);
    vkCmdDispatch(commands, words / step / 64, 1, 1);
    barrier(commands);
}

struct target new_target(void) {
    struct target target = {.image = unbound_image(SIDE, VK_IMAGE_TILING_OPTIMAL, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT)};
    OK(vkBindImageMemory(gpu.device, target.image, allocate(size_of(target.image)), 0));
    VkImageView view;
    OK(vkCreateImageView(gpu.device,
                         INFO(VkImageViewCreateInfo, IMAGE_VIEW_CREATE_INFO, .image = target.image,
                              .viewType = VK_IMAGE_VIEW_TYPE_2D, .format = VK_FORMAT_R8G8B8A8_UNORM,
                              .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}),
                         NULL, &view));
    VkAttachmentDescription color = {.format = VK_FORMAT_R8G8B8A8_UNORM,
                                     .samples = 1,
                                     .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                     .finalLayout = VK_IMAGE_LAYOUT_GENERAL};
    VkSubpassDescription subpass = {.colorAttachmentCount = 1,
                                    .pColorAttachments = &(VkAttachmentReference){0, VK_IMAGE_LAYOUT_GENERAL}};
    OK(vkCreateRenderPass(
        gpu.device, INFO(VkRenderPassCreateInfo, RENDER_PASS_CREATE_INFO, .attachmentCount = 1, &color, 1, &subpass),
        NULL, &target.pass));
    OK(vkCreateFramebuffer(
        gpu.device,
        INFO(VkFramebufferCreateInfo, FRAMEBUFFER_CREATE_INFO, .renderPass = target.pass, 1, &view, SIDE, SIDE, 1),
        NULL, &target.framebuffer));
    return target;
}

void begin_pass(VkCommandBuffer commands, struct target target, VkSubpassContents contents) {
    VkClearValue red = {{{1, 0, 0, 1}}};
    vkCmdBeginRenderPass(commands,
                         INFO(VkRenderPassBeginInfo, RENDER_PASS_BEGIN_INFO, NULL, target.pass, target.framebuffer,
                              {{0, 0}, {SIDE, SIDE}}, 1, &red),
                         contents);
}

VkGraphicsPipelineCreateInfo stripes_info(struct target target) {
    static VkPipelineShaderStageCreateInfo stages[2];
    static const VkViewport viewport = {0, 0, SIDE, SIDE, 0, 1};
    static const VkRect2D scissor = {{0, 0}, {SIDE, SIDE}};
    static const VkPipelineColorBlendAttachmentState all_channels = {.colorWriteMask = 0xf};
    static const VkPipelineVertexInputStateCreateInfo input = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO};
    static const VkPipelineInputAssemblyStateCreateInfo assembly = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
        .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST};
    static const VkPipelineViewportStateCreateInfo view = {
        VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO, NULL, 0, 1, &viewport, 1, &scissor};
    static const VkPipelineRasterizationStateCreateInfo raster = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO, .lineWidth = 1};
    static const VkPipelineMultisampleStateCreateInfo samples = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO, .rasterizationSamples = 1};
    static const VkPipelineColorBlendStateCreateInfo blend = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
        .attachmentCount = 1,
        .pAttachments = &all_channels};
    stages[0] = stage(VK_SHADER_STAGE_VERTEX_BIT, "stripes.vert");
    stages[1] = stage(VK_SHADER_STAGE_FRAGMENT_BIT, "green.frag");
    return *INFO(VkGraphicsPipelineCreateInfo, GRAPHICS_PIPELINE_CREATE_INFO, .stageCount = 2, .pStages = stages,
                 .pVertexInputState = &input, .pInputAssemblyState = &assembly, .pViewportState = &view,
                 .pRasterizationState = &raster, .pMultisampleState = &samples, .pColorBlendState = &blend,
                 .layout = pipeline_layout(VK_NULL_HANDLE), .renderPass = target.pass);
}

VkPipeline graphics_pipeline(const VkGraphicsPipelineCreateInfo *info) {
    VkPipeline pipeline;
    OK(vkCreateGraphicsPipelines(gpu.device, VK_NULL_HANDLE, 1, info, NULL, &pipeline));
    return pipeline;
}
