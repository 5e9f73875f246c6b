#include "loader/lesser.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "loader/description.h"
#include "transport/messages.h"
#include "transport/session.h"

static void withdraw_extension(struct physical_device *device, const char *name) {
    size_t kept = 0;
    EACH(extension, device->offered) {
        if (strcmp(extension->extensionName, name) == 0) APPEND(device->hidden, *extension);
        else device->offered.items[kept++] = *extension;
    }
    device->offered.count = kept;
}

static void change_member(struct physical_device *device, VkStructureType type, const char *name, uint32_t index,
                          uint64_t value) {
    for (const struct member_place *place = member_places; place < member_places + member_place_count; place++)
        if (place->type == type && index < place->count && strcmp(place->name, name) == 0)
            APPEND(device->lesser_members, (struct lesser_member){type, place->offset + index * place->size,
                                                                  place->size, value, place->is_feature});
}

/* One line of the answer, as LesserDevice.java writes it. */
static void apply(struct physical_device *device, const char *line) {
    char name[VK_MAX_EXTENSION_NAME_SIZE];
    uint32_t type, index;
    uint64_t value;
    struct lesser_format format;
    if (sscanf(line, "extension %255s", name) == 1) withdraw_extension(device, name);
    else if (sscanf(line, "member %u %255s %u %" SCNx64, &type, name, &index, &value) == 4)
        change_member(device, type, name, index, value);
    else if (sscanf(line, "format %u %" SCNx64 " %" SCNx64 " %" SCNx64, &format.format, &format.linear, &format.optimal,
                    &format.buffer) == 4)
        APPEND(device->lesser_formats, format);
}

void ask_for_target(struct dispatch *d, struct physical_device *device) {
    const char *target = setting("VKREEL_TARGET"), *without = setting("VKREEL_WITHOUT");
    if (!target && !without) return;
    struct writer *w = begin_message(MESSAGE_ASK_TARGET);
    char *folder = getcwd(NULL, 0);
    put_text(w, target);
    put_text(w, without);
    put_text(w, folder);
    free(folder);
    put_description(w, d, device);
    char *answer = publish_question(w);
    for (char *rest = answer, *line; (line = strsep(&rest, "\n"));) apply(device, line);
    free(answer);
}

/* The struct starts at the given offset of one of that type. */
static void lessen_part(const struct physical_device *device, VkStructureType type, void *part, size_t offset) {
    EACH(member, device->lesser_members) {
        if (member->type == type) memcpy((char *)part + member->offset - offset, &member->value, member->size);
    }
}

void lessen_chain(const struct physical_device *device, void *head) {
    for (struct link *link = head; link; link = (struct link *)link->pNext) lessen_part(device, link->sType, link, 0);
}

bool enables_lessened_feature(const struct physical_device *device, const VkDeviceCreateInfo *info) {
    VkPhysicalDeviceFeatures2 core = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, info->pNext, {0}};
    if (info->pEnabledFeatures) core.features = *info->pEnabledFeatures;
    EACH(member, device->lesser_members) {
        const char *asked = find_link(info->pEnabledFeatures ? &core : info->pNext, member->type);
        if (member->is_feature && asked && *(const VkBool32 *)(asked + member->offset)) return true;
    }
    return false;
}

void lessen_format(const struct physical_device *device, VkFormat format, VkFormatProperties3 *support) {
    EACH(lesser, device->lesser_formats) {
        if (lesser->format != format) continue;
        support->linearTilingFeatures &= lesser->linear;
        support->optimalTilingFeatures &= lesser->optimal;
        support->bufferFeatures &= lesser->buffer;
    }
}

void instead_vkGetPhysicalDeviceFeatures(struct dispatch *d, const vkGetPhysicalDeviceFeatures_call *call) {
    call->next(call->physicalDevice, call->pFeatures);
    lessen_part(find_physical_device(d, call->physicalDevice), VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2,
                call->pFeatures, offsetof(VkPhysicalDeviceFeatures2, features));
}

void instead_vkGetPhysicalDeviceProperties(struct dispatch *d, const vkGetPhysicalDeviceProperties_call *call) {
    call->next(call->physicalDevice, call->pProperties);
    lessen_part(find_physical_device(d, call->physicalDevice), VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2,
                call->pProperties, offsetof(VkPhysicalDeviceProperties2, properties));
}

void instead_vkGetPhysicalDeviceProperties2(struct dispatch *d, const vkGetPhysicalDeviceProperties2_call *call) {
    call->next(call->physicalDevice, call->pProperties);
    lessen_chain(find_physical_device(d, call->physicalDevice), call->pProperties);
}

static void lessen_narrow_format(const struct physical_device *device, VkFormat format, VkFormatProperties *support) {
    VkFormatProperties3 wide = {0, NULL, support->linearTilingFeatures, support->optimalTilingFeatures,
                                support->bufferFeatures};
    lessen_format(device, format, &wide);
    *support = (VkFormatProperties){(uint32_t)wide.linearTilingFeatures, (uint32_t)wide.optimalTilingFeatures,
                                    (uint32_t)wide.bufferFeatures};
}

void instead_vkGetPhysicalDeviceFormatProperties(struct dispatch *d,
                                                 const vkGetPhysicalDeviceFormatProperties_call *call) {
    call->next(call->physicalDevice, call->format, call->pFormatProperties);
    lessen_narrow_format(find_physical_device(d, call->physicalDevice), call->format, call->pFormatProperties);
}

void instead_vkGetPhysicalDeviceFormatProperties2(struct dispatch *d,
                                                  const vkGetPhysicalDeviceFormatProperties2_call *call) {
    call->next(call->physicalDevice, call->format, call->pFormatProperties);
    const struct physical_device *device = find_physical_device(d, call->physicalDevice);
    lessen_narrow_format(device, call->format, &call->pFormatProperties->formatProperties);
    const VkFormatProperties3 *wide = find_link(call->pFormatProperties->pNext, VK_STRUCTURE_TYPE_FORMAT_PROPERTIES_3);
    if (wide) lessen_format(device, call->format, (VkFormatProperties3 *)wide);
}

static bool allows_image(struct dispatch *d, VkPhysicalDevice handle, VkFormat format, VkImageTiling tiling,
                         VkImageUsageFlags usage, VkImageCreateFlags flags) {
    static const struct {
        VkImageUsageFlags usage;
        VkFormatFeatureFlags needs;
    } uses[] = {
        {VK_IMAGE_USAGE_SAMPLED_BIT, VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT},
        {VK_IMAGE_USAGE_STORAGE_BIT, VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT},
        {VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BIT},
        {VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT, VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT},
    };
    VkFormatProperties3 kept = {0, NULL, UINT64_MAX, UINT64_MAX, UINT64_MAX};
    lessen_format(find_physical_device(d, handle), format, &kept);
    uint64_t features = tiling == VK_IMAGE_TILING_LINEAR ? kept.linearTilingFeatures : kept.optimalTilingFeatures;
    for (size_t i = 0; i < sizeof uses / sizeof *uses && !(flags & VK_IMAGE_CREATE_EXTENDED_USAGE_BIT); i++)
        if ((usage & uses[i].usage) && !(features & uses[i].needs)) return false;
    return features != 0;
}

static void lower(uint32_t *value, uint32_t most) { *value = (uint32_t)smaller(*value, most); }

/* A device may allow one format more than its limits say, so only the limits that the target lowers count. */
static void lessen_image(struct dispatch *d, VkPhysicalDevice handle, const VkPhysicalDeviceImageFormatInfo2 *info,
                         VkImageFormatProperties *image) {
    VkPhysicalDeviceProperties lowered;
    memset(&lowered, 0xff, sizeof lowered);
    lessen_part(find_physical_device(d, handle), VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &lowered,
                offsetof(VkPhysicalDeviceProperties2, properties));
    const VkPhysicalDeviceLimits *limits = &lowered.limits;
    uint32_t side = info->type == VK_IMAGE_TYPE_1D                        ? limits->maxImageDimension1D
                    : info->type == VK_IMAGE_TYPE_3D                      ? limits->maxImageDimension3D
                    : (info->flags & VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT) ? limits->maxImageDimensionCube
                                                                          : limits->maxImageDimension2D;
    lower(&image->maxExtent.width, side);
    lower(&image->maxExtent.height, side);
    lower(&image->maxExtent.depth, side);
    lower(&image->maxMipLevels, 32 - (uint32_t)__builtin_clz(side | 1));
    lower(&image->maxArrayLayers, limits->maxImageArrayLayers);
    uint32_t samples = UINT32_MAX;
    if (info->usage & VK_IMAGE_USAGE_STORAGE_BIT) samples &= limits->storageImageSampleCounts;
    if (info->usage & VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT) samples &= limits->framebufferColorSampleCounts;
    if (info->usage & VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT) samples &= limits->framebufferDepthSampleCounts;
    image->sampleCounts &= samples | VK_SAMPLE_COUNT_1_BIT;
}

VkResult instead_vkGetPhysicalDeviceImageFormatProperties(struct dispatch *d,
                                                          const vkGetPhysicalDeviceImageFormatProperties_call *call) {
    if (!allows_image(d, call->physicalDevice, call->format, call->tiling, call->usage, call->flags)) {
        *call->pImageFormatProperties = (VkImageFormatProperties){0};
        return VK_ERROR_FORMAT_NOT_SUPPORTED;
    }
    VkResult result = call->next(call->physicalDevice, call->format, call->type, call->tiling, call->usage, call->flags,
                                 call->pImageFormatProperties);
    VkPhysicalDeviceImageFormatInfo2 info = {.type = call->type, .usage = call->usage, .flags = call->flags};
    if (result == VK_SUCCESS) lessen_image(d, call->physicalDevice, &info, call->pImageFormatProperties);
    return result;
}

VkResult instead_vkGetPhysicalDeviceImageFormatProperties2(struct dispatch *d,
                                                           const vkGetPhysicalDeviceImageFormatProperties2_call *call) {
    const VkPhysicalDeviceImageFormatInfo2 *info = call->pImageFormatInfo;
    VkImageFormatProperties *image = &call->pImageFormatProperties->imageFormatProperties;
    if (!allows_image(d, call->physicalDevice, info->format, info->tiling, info->usage, info->flags)) {
        *image = (VkImageFormatProperties){0};
        return VK_ERROR_FORMAT_NOT_SUPPORTED;
    }
    VkResult result = call->next(call->physicalDevice, info, call->pImageFormatProperties);
    if (result == VK_SUCCESS) lessen_image(d, call->physicalDevice, info, image);
    return result;
}
