/* Data whose shape the registry cannot describe: that of descriptor update templates, and of host image copies. */
#pragma once
#include "encoding/writer.h"

typedef void descriptor_visitor(void *context, const VkWriteDescriptorSet *write);

/* Shows the data as one write for each entry of the template, with no set named. */
void visit_template_data(struct dispatch *d, VkDescriptorUpdateTemplate handle, const void *data,
                         descriptor_visitor *visit, void *context);
void put_template_data(struct writer *w, VkDescriptorUpdateTemplate handle, const void *data);

uint64_t host_copy_size(struct writer *w, const VkImageSubresourceLayers *subresource, VkExtent3D extent,
                        uint32_t row_length, uint32_t image_height);
