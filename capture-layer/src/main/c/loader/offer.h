/* What a physical device offers the program: all that the driver has, less what is hidden or outside the target. */
#pragma once
#include "loader/dispatch.h"
#include "tables.h"

struct physical_device {
    VkPhysicalDevice handle;
    uint32_t minor_version;
    LIST(VkExtensionProperties) offered, hidden;
    /* Where a target offers less than the driver. */
    LIST(struct lesser_member) lesser_members;
    LIST(struct lesser_format) lesser_formats;
    bool published;
};

static inline uint32_t minor_version(uint32_t version) { return version >> 12 & 0x3ff; }

const struct physical_device *find_physical_device(struct dispatch *instance, VkPhysicalDevice handle);
bool is_offered(const struct physical_device *device, const struct description_struct *type);
/* VK_SUCCESS, or the error for a device that asks for something that the program was not offered. */
VkResult check_offered(struct dispatch *instance, VkPhysicalDevice physical_device, const VkDeviceCreateInfo *info);
void forget_physical_devices(struct dispatch *instance);
