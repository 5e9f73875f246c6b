#include "encoding/ignored.h"

#include "encoding/writer.h"
#include "loader/dispatch.h"
#include "memory/gpu_writes.h"

/* Render passes: which kinds of attachment each subpass has, and whether any attachment is cleared. */

enum { USES_COLOR = 1, USES_DEPTH_STENCIL = 2 };

struct render_pass {
    bool clears;
    uint32_t subpass_count;
    uint8_t uses[];
};

/* Both versions of the create info have these members, with different types. */
#define REMEMBER_RENDER_PASS(d, call)                                                                                  \
    __typeof__(call->pCreateInfo) info = call->pCreateInfo;                                                            \
    if (call->result != VK_SUCCESS) return;                                                                            \
    struct render_pass *pass = allocate_zeroed(1, sizeof *pass + info->subpassCount);                                  \
    pass->subpass_count = info->subpassCount;                                                                          \
    for (uint32_t i = 0; i < info->attachmentCount; i++)                                                               \
        pass->clears |= info->pAttachments[i].loadOp == VK_ATTACHMENT_LOAD_OP_CLEAR ||                                 \
                        info->pAttachments[i].stencilLoadOp == VK_ATTACHMENT_LOAD_OP_CLEAR;                            \
    for (uint32_t i = 0; i < info->subpassCount; i++) {                                                                \
        __typeof__(info->pSubpasses) subpass = &info->pSubpasses[i];                                                   \
        for (uint32_t color = 0; color < subpass->colorAttachmentCount; color++)                                       \
            if (subpass->pColorAttachments[color].attachment != VK_ATTACHMENT_UNUSED) pass->uses[i] |= USES_COLOR;     \
        if (subpass->pDepthStencilAttachment && subpass->pDepthStencilAttachment->attachment != VK_ATTACHMENT_UNUSED)  \
            pass->uses[i] |= USES_DEPTH_STENCIL;                                                                       \
    }                                                                                                                  \
    LOCK(d);                                                                                                           \
    free(map_put(&d->render_passes, *call->pRenderPass, pass))

void after_vkCreateRenderPass(struct dispatch *d, const vkCreateRenderPass_call *call) {
    REMEMBER_RENDER_PASS(d, call);
}

void after_vkCreateRenderPass2(struct dispatch *d, const vkCreateRenderPass2_call *call) {
    REMEMBER_RENDER_PASS(d, call);
}

void before_vkDestroyRenderPass(struct dispatch *d, const vkDestroyRenderPass_call *call) {
    LOCK(d);
    free(map_remove(&d->render_passes, call->renderPass));
}

void scope_VkRenderPassBeginInfo(struct writer *w, const VkRenderPassBeginInfo *info) {
    LOCK(w->dispatch);
    const struct render_pass *pass = map_get(&w->dispatch->render_passes, info->renderPass);
    w->scope.clears = !pass || pass->clears;
}

static unsigned subpass_uses(struct dispatch *d, VkRenderPass handle, uint32_t subpass) {
    LOCK(d);
    const struct render_pass *pass = map_get(&d->render_passes, handle);
    return pass && subpass < pass->subpass_count ? pass->uses[subpass] : USES_COLOR | USES_DEPTH_STENCIL;
}

/* Pipelines. The specification's section "Graphics Pipelines" says which state belongs to which part. */

bool is_static(struct scope scope, VkDynamicState state) {
    if (scope.dynamic && scope.dynamic->pDynamicStates)
        for (uint32_t i = 0; i < scope.dynamic->dynamicStateCount; i++)
            if (scope.dynamic->pDynamicStates[i] == state) return false;
    return true;
}

static uint64_t pipeline_flags(const void *chain, VkPipelineCreateFlags flags) {
    const VkPipelineCreateFlags2CreateInfo *wide =
        find_link(chain, VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO);
    return wide ? wide->flags : flags;
}

bool is_derivative(const void *chain, VkPipelineCreateFlags flags) {
    return pipeline_flags(chain, flags) & VK_PIPELINE_CREATE_DERIVATIVE_BIT;
}

static VkGraphicsPipelineLibraryFlagsEXT parts_defined(const VkGraphicsPipelineCreateInfo *info) {
    const VkGraphicsPipelineLibraryCreateInfoEXT *parts =
        find_link(info->pNext, VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_LIBRARY_CREATE_INFO_EXT);
    const VkPipelineLibraryCreateInfoKHR *linked =
        find_link(info->pNext, VK_STRUCTURE_TYPE_PIPELINE_LIBRARY_CREATE_INFO_KHR);
    if (parts) return parts->flags;
    bool library = pipeline_flags(info->pNext, info->flags) & VK_PIPELINE_CREATE_LIBRARY_BIT_KHR;
    return library || (linked && linked->libraryCount > 0) ? 0 : ~0u;
}

static unsigned attachments_used(struct dispatch *d, const VkGraphicsPipelineCreateInfo *info, bool has_output) {
    if (info->renderPass) return subpass_uses(d, info->renderPass, info->subpass);
    /* A fragment shader library cannot know the formats, so it always has depth and stencil state. */
    if (!has_output) return USES_DEPTH_STENCIL;
    const VkPipelineRenderingCreateInfo *formats =
        find_link(info->pNext, VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO);
    if (!formats) return 0;
    return (formats->colorAttachmentCount ? USES_COLOR : 0) |
           (formats->depthAttachmentFormat || formats->stencilAttachmentFormat ? USES_DEPTH_STENCIL : 0);
}

void scope_VkGraphicsPipelineCreateInfo(struct writer *w, const VkGraphicsPipelineCreateInfo *info) {
    struct scope *scope = &w->scope;
    VkGraphicsPipelineLibraryFlagsEXT parts = parts_defined(info);
    bool geometry = parts & VK_GRAPHICS_PIPELINE_LIBRARY_PRE_RASTERIZATION_SHADERS_BIT_EXT;
    scope->in_pipeline = true;
    scope->dynamic = info->pDynamicState;
    bool discards = geometry && info->pRasterizationState && info->pRasterizationState->rasterizerDiscardEnable &&
                    is_static(*scope, VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE);
    bool fragments = !discards && (parts & VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_SHADER_BIT_EXT);
    bool output = !discards && (parts & VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_OUTPUT_INTERFACE_BIT_EXT);

    scope->stages = geometry || fragments;
    VkShaderStageFlags stages = 0;
    if (scope->stages && info->pStages)
        for (uint32_t i = 0; i < info->stageCount; i++) stages |= info->pStages[i].stage;
    scope->vertex_input = (parts & VK_GRAPHICS_PIPELINE_LIBRARY_VERTEX_INPUT_INTERFACE_BIT_EXT) &&
                          !(stages & VK_SHADER_STAGE_MESH_BIT_EXT);
    scope->tessellation = geometry && (stages & VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT);
    scope->rasterization = geometry;
    scope->viewport = geometry && !discards;
    scope->multisample = fragments || output;

    unsigned used = scope->multisample ? attachments_used(w->dispatch, info, output) : 0;
    scope->depth_stencil = fragments && (used & USES_DEPTH_STENCIL);
    scope->color_blend = output && (used & USES_COLOR);
    scope->attachment_formats = output && !info->renderPass;
    bool equations_dynamic =
        !is_static(*scope, VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT) &&
        (!w->dispatch->advanced_blending || !is_static(*scope, VK_DYNAMIC_STATE_COLOR_BLEND_ADVANCED_EXT));
    scope->blend_attachments = !equations_dynamic || is_static(*scope, VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT) ||
                               is_static(*scope, VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT);
}

/* Descriptors and command buffers. */

void scope_VkWriteDescriptorSet(struct writer *w, const VkWriteDescriptorSet *write) {
    w->scope.descriptor_type = write->descriptorType;
}

void scope_vkCmdPushDescriptorSet(struct writer *w, const vkCmdPushDescriptorSet_call *call) {
    (void)call;
    w->scope.pushes_descriptors = true;
}

void scope_VkPushDescriptorSetInfo(struct writer *w, const VkPushDescriptorSetInfo *info) {
    (void)info;
    w->scope.pushes_descriptors = true;
}

void scope_vkBeginCommandBuffer(struct writer *w, const vkBeginCommandBuffer_call *call) {
    const VkCommandBufferBeginInfo *info = call->pBeginInfo;
    struct scope *scope = &w->scope;
    scope->secondary = is_secondary(w->dispatch, call->commandBuffer);
    scope->continues_pass = scope->secondary && (info->flags & VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT);
    scope->attachment_formats = scope->continues_pass && info->pInheritanceInfo && !info->pInheritanceInfo->renderPass;
}
