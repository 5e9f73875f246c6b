/* What a physical device offers: as the program is told it, and as the trace records it. */
#pragma once
#include "loader/dispatch.h"

static inline uint32_t minor_version(uint32_t version) { return version >> 12 & 0x3ff; }

/* VK_SUCCESS, or the error for a device that asks for something that the program was not offered. */
VkResult check_offered(struct dispatch *instance, VkPhysicalDevice physical_device, const VkDeviceCreateInfo *info);
void forget_physical_devices(struct dispatch *instance);
