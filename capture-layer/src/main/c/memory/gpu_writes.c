#include "memory/gpu_writes.h"

#include "encoding/untyped.h"

struct command_buffer {
    VkCommandPool pool;
    bool secondary;
    gpu_write_list writes;
};

static void release(void *value) {
    struct command_buffer *commands = value;
    if (commands) free(commands->writes.items);
    free(commands);
}

void forget_command_buffers(struct dispatch *d) {
    map_clear(&d->command_buffers, release);
    map_clear(&d->buffer_views, free);
}

void after_vkAllocateCommandBuffers(struct dispatch *d, const vkAllocateCommandBuffers_call *call) {
    const VkCommandBufferAllocateInfo *info = call->pAllocateInfo;
    LOCK(d);
    for (uint32_t i = 0; call->result == VK_SUCCESS && i < info->commandBufferCount; i++) {
        struct command_buffer *commands = NEW(struct command_buffer);
        commands->pool = info->commandPool;
        commands->secondary = info->level == VK_COMMAND_BUFFER_LEVEL_SECONDARY;
        release(map_put(&d->command_buffers, call->pCommandBuffers[i], commands));
    }
}

void before_vkFreeCommandBuffers(struct dispatch *d, const vkFreeCommandBuffers_call *call) {
    LOCK(d);
    for (uint32_t i = 0; i < call->commandBufferCount; i++)
        release(map_remove(&d->command_buffers, call->pCommandBuffers[i]));
}

void before_vkDestroyCommandPool(struct dispatch *d, const vkDestroyCommandPool_call *call) {
    LOCK(d);
    LIST(VkCommandBuffer) ended = {0};
    EACH_ENTRY(entry, d->command_buffers) {
        if (((struct command_buffer *)entry->value)->pool == call->commandPool) APPEND(ended, entry->key);
    }
    EACH(handle, ended) release(map_remove(&d->command_buffers, *handle));
    free(ended.items);
}

bool is_secondary(struct dispatch *d, VkCommandBuffer handle) {
    LOCK(d);
    const struct command_buffer *commands = map_get(&d->command_buffers, handle);
    return !commands || commands->secondary;
}

void before_vkBeginCommandBuffer(struct dispatch *d, const vkBeginCommandBuffer_call *call) {
    LOCK(d);
    struct command_buffer *commands = map_get(&d->command_buffers, call->commandBuffer);
    if (commands) commands->writes.count = 0;
}

void append_gpu_writes(struct dispatch *d, VkCommandBuffer handle, gpu_write_list *writes) {
    const struct command_buffer *commands = map_get(&d->command_buffers, handle);
    if (commands && &commands->writes != writes)
        EACH(write, commands->writes) APPEND(*writes, *write);
}

void before_vkCmdExecuteCommands(struct dispatch *d, const vkCmdExecuteCommands_call *call) {
    LOCK(d);
    struct command_buffer *commands = map_get(&d->command_buffers, call->commandBuffer);
    for (uint32_t i = 0; commands && i < call->commandBufferCount; i++)
        append_gpu_writes(d, call->pCommandBuffers[i], &commands->writes);
}

/* Transfers. */

static void note_write(struct dispatch *d, VkCommandBuffer in, VkBuffer handle, uint64_t offset, uint64_t size,
                       struct texels picture) {
    LOCK(d);
    struct command_buffer *commands = map_get(&d->command_buffers, in);
    const struct resource *buffer = map_get(&d->buffers, handle);
    if (!commands || !buffer || !buffer->memory) return;
    struct range place = in_memory(buffer, range_within(buffer->size, offset, size));
    APPEND(commands->writes, (struct gpu_write){handle, buffer->serial, buffer->memory->handle, place, picture});
}

static void note_bytes(struct dispatch *d, VkCommandBuffer in, VkBuffer handle, uint64_t offset, uint64_t size) {
    note_write(d, in, handle, offset, size, (struct texels){0});
}

static void pass_on_instability(struct dispatch *d, VkBuffer from, VkBuffer to) {
    LOCK(d);
    struct resource *source = map_get(&d->buffers, from), *target = map_get(&d->buffers, to);
    if (source && target) target->unstable |= source->unstable;
}

void before_vkCmdCopyBuffer(struct dispatch *d, const vkCmdCopyBuffer_call *call) {
    pass_on_instability(d, call->srcBuffer, call->dstBuffer);
    for (uint32_t i = 0; i < call->regionCount; i++)
        note_bytes(d, call->commandBuffer, call->dstBuffer, call->pRegions[i].dstOffset, call->pRegions[i].size);
}

void before_vkCmdCopyBuffer2(struct dispatch *d, const vkCmdCopyBuffer2_call *call) {
    const VkCopyBufferInfo2 *info = call->pCopyBufferInfo;
    pass_on_instability(d, info->srcBuffer, info->dstBuffer);
    for (uint32_t i = 0; i < info->regionCount; i++)
        note_bytes(d, call->commandBuffer, info->dstBuffer, info->pRegions[i].dstOffset, info->pRegions[i].size);
}

static void note_picture(struct dispatch *d, VkCommandBuffer in, VkImage from, VkBuffer to,
                         const VkBufferImageCopy *copy) {
    LOCK(d);
    const struct resource *image = map_get(&d->images, from);
    struct texels picture = {0};
    if (image)
        picture = copied_texels(image, &copy->imageSubresource, copy->imageExtent, copy->bufferRowLength,
                                copy->bufferImageHeight);
    picture.offset = copy->bufferOffset;
    note_write(d, in, to, copy->bufferOffset, picture.rows ? texels_size(picture) : VK_WHOLE_SIZE, picture);
}

void before_vkCmdCopyImageToBuffer(struct dispatch *d, const vkCmdCopyImageToBuffer_call *call) {
    for (uint32_t i = 0; i < call->regionCount; i++)
        note_picture(d, call->commandBuffer, call->srcImage, call->dstBuffer, &call->pRegions[i]);
}

void before_vkCmdCopyImageToBuffer2(struct dispatch *d, const vkCmdCopyImageToBuffer2_call *call) {
    const VkCopyImageToBufferInfo2 *info = call->pCopyImageToBufferInfo;
    for (const VkBufferImageCopy2 *copy = info->pRegions; copy < info->pRegions + info->regionCount; copy++)
        note_picture(d, call->commandBuffer, info->srcImage, info->dstBuffer,
                     &(VkBufferImageCopy){copy->bufferOffset, copy->bufferRowLength, copy->bufferImageHeight,
                                          copy->imageSubresource, copy->imageOffset, copy->imageExtent});
}

void before_vkCmdFillBuffer(struct dispatch *d, const vkCmdFillBuffer_call *call) {
    note_bytes(d, call->commandBuffer, call->dstBuffer, call->dstOffset, call->size);
}

void before_vkCmdUpdateBuffer(struct dispatch *d, const vkCmdUpdateBuffer_call *call) {
    note_bytes(d, call->commandBuffer, call->dstBuffer, call->dstOffset, call->dataSize);
}

void before_vkCmdWriteBufferMarkerAMD(struct dispatch *d, const vkCmdWriteBufferMarkerAMD_call *call) {
    note_bytes(d, call->commandBuffer, call->dstBuffer, call->dstOffset, sizeof call->marker);
}

void before_vkCmdWriteBufferMarker2AMD(struct dispatch *d, const vkCmdWriteBufferMarker2AMD_call *call) {
    note_bytes(d, call->commandBuffer, call->dstBuffer, call->dstOffset, sizeof call->marker);
}

void before_vkCmdCopyQueryPoolResults(struct dispatch *d, const vkCmdCopyQueryPoolResults_call *call) {
    /* The size of the last result depends on the pool. None is larger than all pipeline statistics and a status. */
    enum { LARGEST_RESULT = 16 * sizeof(uint64_t) };
    LOCK(d);
    struct resource *buffer = map_get(&d->buffers, call->dstBuffer);
    if (buffer) buffer->unstable = true;
    note_bytes(d, call->commandBuffer, call->dstBuffer, call->dstOffset,
               call->queryCount * call->stride + LARGEST_RESULT);
}

/* Buffers that any submission may write. */

static void expose(struct dispatch *d, VkBuffer handle, uint64_t offset, uint64_t size) {
    LOCK(d);
    struct resource *buffer = map_get(&d->buffers, handle);
    if (buffer) let_gpu_write(buffer, range_within(buffer->size, offset, size));
}

void after_vkGetBufferDeviceAddress(struct dispatch *d, const vkGetBufferDeviceAddress_call *call) {
    expose(d, call->pInfo->buffer, 0, VK_WHOLE_SIZE);
}

void before_vkCmdBindTransformFeedbackBuffersEXT(struct dispatch *d,
                                                 const vkCmdBindTransformFeedbackBuffersEXT_call *call) {
    for (uint32_t i = 0; i < call->bindingCount; i++)
        expose(d, call->pBuffers[i], call->pOffsets[i], call->pSizes ? call->pSizes[i] : VK_WHOLE_SIZE);
}

void before_vkCmdEndTransformFeedbackEXT(struct dispatch *d, const vkCmdEndTransformFeedbackEXT_call *call) {
    for (uint32_t i = 0; call->pCounterBuffers && i < call->counterBufferCount; i++)
        note_bytes(d, call->commandBuffer, call->pCounterBuffers[i],
                   call->pCounterBufferOffsets ? call->pCounterBufferOffsets[i] : 0, sizeof(uint32_t));
}

void after_vkCreateBufferView(struct dispatch *d, const vkCreateBufferView_call *call) {
    if (call->result != VK_SUCCESS) return;
    VkDescriptorBufferInfo *view = NEW(VkDescriptorBufferInfo);
    *view = (VkDescriptorBufferInfo){call->pCreateInfo->buffer, call->pCreateInfo->offset, call->pCreateInfo->range};
    LOCK(d);
    free(map_put(&d->buffer_views, *call->pView, view));
}

void before_vkDestroyBufferView(struct dispatch *d, const vkDestroyBufferView_call *call) {
    LOCK(d);
    free(map_remove(&d->buffer_views, call->bufferView));
}

static void expose_descriptors(void *dispatch, const VkWriteDescriptorSet *write) {
    struct dispatch *d = dispatch;
    for (uint32_t i = 0; i < write->descriptorCount; i++) {
        if (write->descriptorType == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER) {
            expose(d, write->pBufferInfo[i].buffer, write->pBufferInfo[i].offset, write->pBufferInfo[i].range);
        } else if (write->descriptorType == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC) {
            expose(d, write->pBufferInfo[i].buffer, write->pBufferInfo[i].offset, VK_WHOLE_SIZE);
        } else if (write->descriptorType == VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER) {
            LOCK(d);
            const VkDescriptorBufferInfo *view = map_get(&d->buffer_views, write->pTexelBufferView[i]);
            if (view) expose(d, view->buffer, view->offset, view->range);
        } else {
            return;
        }
    }
}

static void expose_all(struct dispatch *d, uint32_t count, const VkWriteDescriptorSet *writes) {
    for (uint32_t i = 0; i < count; i++) expose_descriptors(d, &writes[i]);
}

void before_vkUpdateDescriptorSets(struct dispatch *d, const vkUpdateDescriptorSets_call *call) {
    expose_all(d, call->descriptorWriteCount, call->pDescriptorWrites);
}

void before_vkCmdPushDescriptorSet(struct dispatch *d, const vkCmdPushDescriptorSet_call *call) {
    expose_all(d, call->descriptorWriteCount, call->pDescriptorWrites);
}

void before_vkCmdPushDescriptorSet2(struct dispatch *d, const vkCmdPushDescriptorSet2_call *call) {
    expose_all(d, call->pPushDescriptorSetInfo->descriptorWriteCount, call->pPushDescriptorSetInfo->pDescriptorWrites);
}

void before_vkUpdateDescriptorSetWithTemplate(struct dispatch *d, const vkUpdateDescriptorSetWithTemplate_call *call) {
    visit_template_data(d, call->descriptorUpdateTemplate, call->pData, expose_descriptors, d);
}

void before_vkCmdPushDescriptorSetWithTemplate(struct dispatch *d,
                                               const vkCmdPushDescriptorSetWithTemplate_call *call) {
    visit_template_data(d, call->descriptorUpdateTemplate, call->pData, expose_descriptors, d);
}

void before_vkCmdPushDescriptorSetWithTemplate2(struct dispatch *d,
                                                const vkCmdPushDescriptorSetWithTemplate2_call *call) {
    const VkPushDescriptorSetWithTemplateInfo *info = call->pPushDescriptorSetWithTemplateInfo;
    visit_template_data(d, info->descriptorUpdateTemplate, info->pData, expose_descriptors, d);
}
