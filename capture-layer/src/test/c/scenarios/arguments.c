/* Arguments that are hard to record. */
#include <stddef.h>

#include "gpu.h"

#define UNKNOWN_TYPE 1999999000

static void expect_stripes(struct target target, const char *colors) {
    const uint32_t *pixels = read_image(target.image, SIDE);
    for (int stripe = 0; stripe < 4; stripe++)
        EXPECT(pixels[stripe * SIDE / 4 + 1] == (colors[stripe] == 'G' ? GREEN : RED));
}

static void leave_junk_in_resources(void) {
    VkBuffer buffer;
    OK(vkCreateBuffer(gpu.device,
                      INFO(VkBufferCreateInfo, BUFFER_CREATE_INFO, .size = 256,
                           .usage = VK_BUFFER_USAGE_STORAGE_BUFFER_BIT, .queueFamilyIndexCount = 99,
                           .pQueueFamilyIndices = JUNK),
                      NULL, &buffer));
    OK(vkBindBufferMemory(gpu.device, buffer, allocate(4096), 0));
    VkImage image;
    OK(vkCreateImage(gpu.device,
                     INFO(VkImageCreateInfo, IMAGE_CREATE_INFO, .imageType = VK_IMAGE_TYPE_2D,
                          .format = VK_FORMAT_R8_UNORM, .extent = {1, 1, 1}, 1, 1, 1,
                          .usage = VK_IMAGE_USAGE_SAMPLED_BIT, .queueFamilyIndexCount = 99,
                          .pQueueFamilyIndices = JUNK),
                     NULL, &image));
    VkSampler sampler;
    OK(vkCreateSampler(gpu.device, INFO(VkSamplerCreateInfo, SAMPLER_CREATE_INFO), NULL, &sampler));
    VkDescriptorSetLayoutBinding bindings[] = {{0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, VK_SHADER_STAGE_ALL, JUNK},
                                               {1, VK_DESCRIPTOR_TYPE_SAMPLER, 1, VK_SHADER_STAGE_ALL, NULL}};
    VkDescriptorSet set = new_set(set_layout(0, 2, bindings));
    VkWriteDescriptorSet writes[] = {
        {VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, NULL, set, 0, 0, 1, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, JUNK,
         &(VkDescriptorBufferInfo){buffer, 0, 256}, JUNK},
        {VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, NULL, set, 1, 0, 1, VK_DESCRIPTOR_TYPE_SAMPLER,
         &(VkDescriptorImageInfo){sampler, JUNK, 12345}, JUNK, JUNK},
    };
    vkUpdateDescriptorSets(gpu.device, 2, writes, 0, JUNK);
}

SCENARIO(junk_where_ignored) {
    open_device(NULL, NULL);
    leave_junk_in_resources();
    struct target target = new_target();

    VkGraphicsPipelineCreateInfo info = stripes_info(target);
    info.pTessellationState = JUNK;
    info.basePipelineHandle = JUNK;
    info.pDepthStencilState = JUNK;
    info.pViewportState =
        INFO(VkPipelineViewportStateCreateInfo, PIPELINE_VIEWPORT_STATE_CREATE_INFO, NULL, 0, 1, JUNK, 1, JUNK);
    info.pDynamicState = INFO(VkPipelineDynamicStateCreateInfo, PIPELINE_DYNAMIC_STATE_CREATE_INFO, NULL, 0, 2,
                              (VkDynamicState[]){VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_SCISSOR});
    VkPipeline pipeline = graphics_pipeline(&info);

    info.stageCount = 1;
    info.pRasterizationState = INFO(VkPipelineRasterizationStateCreateInfo, PIPELINE_RASTERIZATION_STATE_CREATE_INFO,
                                    .rasterizerDiscardEnable = true, .lineWidth = 1);
    info.pViewportState = JUNK;
    info.pMultisampleState = JUNK;
    info.pColorBlendState = JUNK;
    graphics_pipeline(&info);

    VkCommandBuffer secondary, commands = begin();
    OK(vkAllocateCommandBuffers(gpu.device,
                                INFO(VkCommandBufferAllocateInfo, COMMAND_BUFFER_ALLOCATE_INFO, NULL, gpu.pool,
                                     VK_COMMAND_BUFFER_LEVEL_SECONDARY, 1),
                                &secondary));
    OK(vkBeginCommandBuffer(
        secondary, INFO(VkCommandBufferBeginInfo, COMMAND_BUFFER_BEGIN_INFO,
                        .pInheritanceInfo = INFO(VkCommandBufferInheritanceInfo, COMMAND_BUFFER_INHERITANCE_INFO,
                                                 .renderPass = JUNK, .framebuffer = JUNK))));
    OK(vkEndCommandBuffer(secondary));
    OK(vkResetCommandPool(gpu.device, gpu.pool, 0));

    OK(vkBeginCommandBuffer(commands,
                            INFO(VkCommandBufferBeginInfo, COMMAND_BUFFER_BEGIN_INFO, .pInheritanceInfo = JUNK)));
    begin_pass(commands, target, VK_SUBPASS_CONTENTS_INLINE);
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
    vkCmdSetViewport(commands, 0, 1, &(VkViewport){0, 0, SIDE, SIDE, 0, 1});
    vkCmdSetScissor(commands, 0, 1, &(VkRect2D){{0, 0}, {SIDE, SIDE}});
    vkCmdDraw(commands, 6, 1, 6, 0);
    vkCmdEndRenderPass(commands);
    finish(commands);
    expect_stripes(target, "RGRR");
}

SCENARIO(junk_outside_library_part) {
    open_instance();
    const char *extensions[] = {"VK_KHR_pipeline_library", "VK_EXT_graphics_pipeline_library"};
    VkDeviceCreateInfo *device =
        INFO(VkDeviceCreateInfo, DEVICE_CREATE_INFO,
             INFO(VkPhysicalDeviceGraphicsPipelineLibraryFeaturesEXT,
                  PHYSICAL_DEVICE_GRAPHICS_PIPELINE_LIBRARY_FEATURES_EXT, NULL, true),
             0, 1, INFO(VkDeviceQueueCreateInfo, DEVICE_QUEUE_CREATE_INFO, .queueCount = 1, &(float){1}), 0, NULL, 2,
             extensions, NULL);
    OK(vkCreateDevice(gpu.physical, device, NULL, &gpu.device));
    VkGraphicsPipelineCreateInfo info = stripes_info(new_target());
    info.pNext = INFO(VkGraphicsPipelineLibraryCreateInfoEXT, GRAPHICS_PIPELINE_LIBRARY_CREATE_INFO_EXT, NULL,
                      VK_GRAPHICS_PIPELINE_LIBRARY_PRE_RASTERIZATION_SHADERS_BIT_EXT);
    info.flags = VK_PIPELINE_CREATE_LIBRARY_BIT_KHR;
    info.stageCount = 1;
    info.pVertexInputState = JUNK;
    info.pInputAssemblyState = JUNK;
    info.pMultisampleState = JUNK;
    info.pDepthStencilState = JUNK;
    info.pColorBlendState = JUNK;
    graphics_pipeline(&info);
}

SCENARIO(unknown_struct) {
    open_device(NULL, NULL);
    VkBaseInStructure unknown = {UNKNOWN_TYPE, (void *)INFO(VkSemaphoreTypeCreateInfo, SEMAPHORE_TYPE_CREATE_INFO, NULL,
                                                            VK_SEMAPHORE_TYPE_TIMELINE, 7)};
    VkSemaphore timeline;
    OK(vkCreateSemaphore(gpu.device, INFO(VkSemaphoreCreateInfo, SEMAPHORE_CREATE_INFO, .pNext = &unknown), NULL,
                         &timeline));
    await_value(timeline, 7);
    copy_a_word(1);
}

SCENARIO(array_with_stride) {
    open_device("VK_EXT_multi_draw",
                INFO(VkPhysicalDeviceMultiDrawFeaturesEXT, PHYSICAL_DEVICE_MULTI_DRAW_FEATURES_EXT, NULL, true));
    struct target target = new_target();
    VkGraphicsPipelineCreateInfo info = stripes_info(target);
    struct {
        VkMultiDrawInfoEXT draw;
        uint32_t between[3];
    } draws[] = {{{0, 6}, {6, 6, 6}}, {{18, 6}, {6, 6, 6}}};
    VkCommandBuffer commands = begin();
    begin_pass(commands, target, VK_SUBPASS_CONTENTS_INLINE);
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, graphics_pipeline(&info));
    FUNCTION(vkCmdDrawMultiEXT)(commands, 2, &draws[0].draw, 1, 0, sizeof *draws);
    vkCmdEndRenderPass(commands);
    finish(commands);
    expect_stripes(target, "GRRG");
}

/* Only lavapipe has push descriptors, and the program does not use them. */
SCENARIO(chained_query) {
    open_device(NULL, NULL);
    VkPhysicalDevicePushDescriptorPropertiesKHR *push =
        INFO(VkPhysicalDevicePushDescriptorPropertiesKHR, PHYSICAL_DEVICE_PUSH_DESCRIPTOR_PROPERTIES_KHR);
    vkGetPhysicalDeviceProperties2(gpu.physical,
                                   INFO(VkPhysicalDeviceProperties2, PHYSICAL_DEVICE_PROPERTIES_2, .pNext = push));
    printf("%u\n", push->maxPushDescriptors);
    copy_a_word(1);
}

static VkDescriptorUpdateTemplate new_template(const VkDescriptorUpdateTemplateCreateInfo *info) {
    VkDescriptorUpdateTemplate template;
    OK(vkCreateDescriptorUpdateTemplate(gpu.device, info, NULL, &template));
    return template;
}

SCENARIO(descriptor_template) {
    open_device(NULL, INFO(VkPhysicalDeviceInlineUniformBlockFeatures, PHYSICAL_DEVICE_INLINE_UNIFORM_BLOCK_FEATURES,
                           .inlineUniformBlock = true));
    struct data {
        uint32_t before[6], numbers[4];
        struct {
            VkDescriptorBufferInfo info;
            void *between[2];
        } buffers[3];
    } data = {.numbers = {0, 0, 0, 3}};
    struct buffer buffers[3];
    for (uint32_t i = 0; i < 3; i++) {
        buffers[i] = new_buffer(256);
        buffers[i].words[0] = i + 1;
        data.buffers[i].info = (VkDescriptorBufferInfo){buffers[i].handle, 0, VK_WHOLE_SIZE};
        data.buffers[i].between[0] = data.buffers[i].between[1] = JUNK;
    }
    VkDescriptorSetLayout both =
        set_layout(0, 2,
                   (VkDescriptorSetLayoutBinding[]){
                       {0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 3, VK_SHADER_STAGE_COMPUTE_BIT, NULL},
                       {1, VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK, 16, VK_SHADER_STAGE_COMPUTE_BIT, NULL}});
    VkDescriptorUpdateTemplateEntry entries[] = {
        {0, 0, 3, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, offsetof(struct data, buffers), sizeof *data.buffers},
        {1, 0, 16, VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK, offsetof(struct data, numbers), 12345},
    };
    VkDescriptorSet set = new_set(both);
    vkUpdateDescriptorSetWithTemplate(
        gpu.device, set,
        new_template(INFO(VkDescriptorUpdateTemplateCreateInfo, DESCRIPTOR_UPDATE_TEMPLATE_CREATE_INFO,
                          .descriptorUpdateEntryCount = 2, entries, .descriptorSetLayout = both)),
        &data);
    VkPipelineLayout layout = pipeline_layout(both);
    VkCommandBuffer commands = begin();
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, compute_pipeline(layout, "sum.comp"));
    vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 0, 1, &set, 0, NULL);
    vkCmdDispatch(commands, 1, 1, 1);
    finish(commands);
    EXPECT(buffers[2].words[0] == 321);
}

SCENARIO(pushes_descriptors) {
    open_device("VK_KHR_push_descriptor", NULL);
    VkPipelineLayout layout = pipeline_layout(set_layout(
        VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT_KHR, 1,
        &(VkDescriptorSetLayoutBinding){0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, VK_SHADER_STAGE_COMPUTE_BIT, NULL}));
    VkDescriptorUpdateTemplate template = new_template(INFO(
        VkDescriptorUpdateTemplateCreateInfo, DESCRIPTOR_UPDATE_TEMPLATE_CREATE_INFO, .descriptorUpdateEntryCount = 1,
        &(VkDescriptorUpdateTemplateEntry){0, 0, 1, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 0,
                                           sizeof(VkDescriptorBufferInfo)},
        VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_PUSH_DESCRIPTORS_KHR, JUNK, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 0));
    struct buffer first = new_buffer(256), second = new_buffer(256);
    VkCommandBuffer commands = begin();
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, compute_pipeline(layout, "numbers.comp"));
    vkCmdPushConstants(commands, layout, VK_SHADER_STAGE_COMPUTE_BIT, 0, 4, &(uint32_t){1});
    FUNCTION(vkCmdPushDescriptorSetKHR)
    (commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 0, 1,
     INFO(VkWriteDescriptorSet, WRITE_DESCRIPTOR_SET, NULL, JUNK, 0, 0, 1, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, JUNK,
          &(VkDescriptorBufferInfo){first.handle, 0, 256}, JUNK));
    vkCmdDispatch(commands, 1, 1, 1);
    FUNCTION(vkCmdPushDescriptorSetWithTemplateKHR)
    (commands, template, layout, 0, &(VkDescriptorBufferInfo){second.handle, 0, 256});
    vkCmdDispatch(commands, 1, 1, 1);
    finish(commands);
    EXPECT(first.words[63] == 190 && second.words[63] == 190);
}

SCENARIO(handles_as_integers) {
    open_device(NULL, INFO(VkPhysicalDevicePrivateDataFeatures, PHYSICAL_DEVICE_PRIVATE_DATA_FEATURES, NULL, true));
    uint64_t fence = (uint64_t)new_fence(), data;
    OK(FUNCTION(vkSetDebugUtilsObjectNameEXT)(gpu.device,
                                              INFO(VkDebugUtilsObjectNameInfoEXT, DEBUG_UTILS_OBJECT_NAME_INFO_EXT,
                                                   NULL, VK_OBJECT_TYPE_FENCE, fence, "the fence")));
    VkPrivateDataSlot slot;
    OK(vkCreatePrivateDataSlot(gpu.device, INFO(VkPrivateDataSlotCreateInfo, PRIVATE_DATA_SLOT_CREATE_INFO), NULL,
                               &slot));
    OK(vkSetPrivateData(gpu.device, VK_OBJECT_TYPE_FENCE, fence, slot, 99));
    vkGetPrivateData(gpu.device, VK_OBJECT_TYPE_FENCE, fence, slot, &data);
    EXPECT(data == 99);
    copy_a_word(1);
}

/* Prints some of what the device offers, and whether a device with wide lines can be made. */
SCENARIO(describes_device) {
    open_instance();
    VkPhysicalDeviceVulkan12Features *core =
        INFO(VkPhysicalDeviceVulkan12Features, PHYSICAL_DEVICE_VULKAN_1_2_FEATURES);
    vkGetPhysicalDeviceFeatures2(gpu.physical,
                                 INFO(VkPhysicalDeviceFeatures2, PHYSICAL_DEVICE_FEATURES_2, .pNext = core));
    VkPhysicalDeviceFeatures features;
    vkGetPhysicalDeviceFeatures(gpu.physical, &features);
    VkPhysicalDeviceProperties properties;
    vkGetPhysicalDeviceProperties(gpu.physical, &properties);
    VkFormatProperties bc1;
    vkGetPhysicalDeviceFormatProperties(gpu.physical, VK_FORMAT_BC1_RGB_UNORM_BLOCK, &bc1);
    VkImageFormatProperties image;
    VkResult bc1_image =
        vkGetPhysicalDeviceImageFormatProperties(gpu.physical, VK_FORMAT_BC1_RGB_UNORM_BLOCK, VK_IMAGE_TYPE_2D,
                                                 VK_IMAGE_TILING_OPTIMAL, VK_IMAGE_USAGE_SAMPLED_BIT, 0, &image);
    printf("version=1.%u wideLines=%u widest=%g logicOp=%u drawIndirectCount=%u bc1=%d bc1Image=%d",
           VK_API_VERSION_MINOR(properties.apiVersion), features.wideLines, properties.limits.lineWidthRange[1],
           features.logicOp, core->drawIndirectCount, bc1.optimalTilingFeatures != 0, bc1_image == VK_SUCCESS);
    OK(vkGetPhysicalDeviceImageFormatProperties(gpu.physical, VK_FORMAT_R8G8B8A8_UNORM, VK_IMAGE_TYPE_2D,
                                                VK_IMAGE_TILING_OPTIMAL, VK_IMAGE_USAGE_SAMPLED_BIT, 0, &image));
    printf(" width=%u levels=%u", image.maxExtent.width, image.maxMipLevels);
    VkExtensionProperties extensions[512];
    uint32_t count = 512;
    OK(vkEnumerateDeviceExtensionProperties(gpu.physical, NULL, &count, extensions));
    for (uint32_t i = 0; i < count; i++) printf(" %s", extensions[i].extensionName);
    VkDeviceCreateInfo *info =
        INFO(VkDeviceCreateInfo, DEVICE_CREATE_INFO, .queueCreateInfoCount = 1,
             INFO(VkDeviceQueueCreateInfo, DEVICE_QUEUE_CREATE_INFO, .queueCount = 1, &(float){1}),
             .pEnabledFeatures = &(VkPhysicalDeviceFeatures){.wideLines = true});
    printf(" created=%d\n", vkCreateDevice(gpu.physical, info, NULL, &gpu.device) == VK_SUCCESS);
}

SCENARIO(vulkan_1_0) {
    OK(vkCreateInstance(INFO(VkInstanceCreateInfo, INSTANCE_CREATE_INFO), NULL, &gpu.instance));
    EXPECT(vkEnumeratePhysicalDevices(gpu.instance, &(uint32_t){1}, &gpu.physical) >= 0);
    OK(vkCreateDevice(gpu.physical,
                      INFO(VkDeviceCreateInfo, DEVICE_CREATE_INFO, .queueCreateInfoCount = 1,
                           INFO(VkDeviceQueueCreateInfo, DEVICE_QUEUE_CREATE_INFO, .queueCount = 1, &(float){1})),
                      NULL, &gpu.device));
}
