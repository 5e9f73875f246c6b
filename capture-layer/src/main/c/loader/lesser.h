/* Shows the program only what a target offers too. The recorder knows targets, and says what to change. */
#pragma once
#include "loader/offer.h"

struct lesser_member {
    VkStructureType type;
    uint32_t offset, size;
    uint64_t value;
    bool is_feature;
};

struct lesser_format {
    VkFormat format;
    uint64_t linear, optimal, buffer;
};

/* Does nothing unless the user named a target, or features to do without. */
void ask_for_target(struct dispatch *instance, struct physical_device *device);
/* For a chain of features or properties, with its head. */
void lessen_chain(const struct physical_device *device, void *head);
void lessen_format(const struct physical_device *device, VkFormat format, VkFormatProperties3 *support);
bool enables_lessened_feature(const struct physical_device *device, const VkDeviceCreateInfo *info);
