#include "encoding/untyped.h"

#include <string.h>

#include "loader/dispatch.h"
#include "memory/resources.h"

struct template {
    uint32_t count;
    VkDescriptorUpdateTemplateEntry entries[];
};

void after_vkCreateDescriptorUpdateTemplate(struct dispatch *d, const vkCreateDescriptorUpdateTemplate_call *call) {
    if (call->result != VK_SUCCESS) return;
    uint32_t count = call->pCreateInfo->descriptorUpdateEntryCount;
    struct template *template = allocate_zeroed(1, sizeof *template + count * sizeof *template->entries);
    template->count = count;
    for (uint32_t i = 0; i < count; i++) template->entries[i] = call->pCreateInfo->pDescriptorUpdateEntries[i];
    LOCK(d);
    free(map_put(&d->templates, *call->pDescriptorUpdateTemplate, template));
}

void before_vkDestroyDescriptorUpdateTemplate(struct dispatch *d, const vkDestroyDescriptorUpdateTemplate_call *call) {
    LOCK(d);
    free(map_remove(&d->templates, call->descriptorUpdateTemplate));
}

static const struct template *find_template(struct dispatch *d, VkDescriptorUpdateTemplate handle) {
    static const struct template none;
    LOCK(d);
    const struct template *template = map_get(&d->templates, handle);
    return template ? template : &none;
}

static void visit_entry(const VkDescriptorUpdateTemplateEntry *entry, const char *data, descriptor_visitor *visit,
                        void *context) {
    VkDescriptorType type = entry->descriptorType;
    VkWriteDescriptorSetInlineUniformBlock block = {VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET_INLINE_UNIFORM_BLOCK, NULL,
                                                    entry->descriptorCount, data};
    size_t size = takes_image_info(type)    ? sizeof(VkDescriptorImageInfo)
                  : takes_buffer_info(type) ? sizeof(VkDescriptorBufferInfo)
                  : takes_buffer_view(type) ? sizeof(VkBufferView)
                                            : 0;
    /* The program's elements may have any stride and alignment. */
    uint64_t few[64];
    size_t total = size * entry->descriptorCount;
    void *packed = total <= sizeof few ? few : allocate_zeroed(1, total);
    for (size_t i = 0; i * size < total; i++) memcpy((char *)packed + i * size, data + i * entry->stride, size);
    visit(context, &(VkWriteDescriptorSet){
                       .sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                       .pNext = type == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK ? &block : NULL,
                       .dstBinding = entry->dstBinding,
                       .dstArrayElement = entry->dstArrayElement,
                       .descriptorCount = entry->descriptorCount,
                       .descriptorType = type,
                       .pImageInfo = packed,
                       .pBufferInfo = packed,
                       .pTexelBufferView = packed,
                   });
    if (packed != few) free(packed);
}

void visit_template_data(struct dispatch *d, VkDescriptorUpdateTemplate handle, const void *data,
                         descriptor_visitor *visit, void *context) {
    const struct template *template = find_template(d, handle);
    /* Some programs pass null, and whole addresses as offsets. */
    for (uint32_t i = 0; i < template->count; i++)
        visit_entry(&template->entries[i], (const char *)((uintptr_t)data + template->entries[i].offset), visit,
                    context);
}

void scope_vkUpdateDescriptorSetWithTemplate(struct writer *w, const vkUpdateDescriptorSetWithTemplate_call *call) {
    w->scope.updated_set = call->descriptorSet;
}

static void put_write(void *writer, const VkWriteDescriptorSet *write) {
    struct writer *w = writer;
    VkWriteDescriptorSet named = *write;
    named.dstSet = w->scope.updated_set;
    put_VkWriteDescriptorSet(w, &named);
}

void put_template_data(struct writer *w, VkDescriptorUpdateTemplate handle, const void *data) {
    put_number(w, find_template(w->dispatch, handle)->count);
    visit_template_data(w->dispatch, handle, data, put_write, w);
}

void scope_VkCopyMemoryToImageInfo(struct writer *w, const VkCopyMemoryToImageInfo *info) {
    w->scope.copied_image = info->dstImage;
    w->scope.copies_raw_image = info->flags & VK_HOST_IMAGE_COPY_MEMCPY_BIT;
}

void scope_VkCopyImageToMemoryInfo(struct writer *w, const VkCopyImageToMemoryInfo *info) {
    w->scope.copied_image = info->srcImage;
    w->scope.copies_raw_image = info->flags & VK_HOST_IMAGE_COPY_MEMCPY_BIT;
}

static uint64_t raw_layer_size(struct dispatch *d, VkImage image, const VkImageSubresourceLayers *layers) {
    VkSubresourceHostMemcpySize size = {.sType = VK_STRUCTURE_TYPE_SUBRESOURCE_HOST_MEMCPY_SIZE};
    VkSubresourceLayout2 layout = {.sType = VK_STRUCTURE_TYPE_SUBRESOURCE_LAYOUT_2, .pNext = &size};
    VkImageSubresource2 which = {
        VK_STRUCTURE_TYPE_IMAGE_SUBRESOURCE_2, NULL, {layers->aspectMask, layers->mipLevel, layers->baseArrayLayer}};
    NEXT(d, vkGetImageSubresourceLayout2)(d->handle, image, &which, &layout);
    return size.size;
}

uint64_t host_copy_size(struct writer *w, const VkImageSubresourceLayers *subresource, VkExtent3D extent,
                        uint32_t row_length, uint32_t image_height) {
    struct dispatch *d = w->dispatch;
    LOCK(d);
    const struct resource *image = map_get(&d->images, w->scope.copied_image);
    if (!image) return 0;
    if (w->scope.copies_raw_image)
        return raw_layer_size(d, image->handle, subresource) * layer_count(image, subresource);
    return texels_size(copied_texels(image, subresource, extent, row_length, image_height));
}
