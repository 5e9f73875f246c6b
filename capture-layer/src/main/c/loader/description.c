#include "loader/description.h"

#include <string.h>

#include "loader/lesser.h"

/* An empty struct of each type of features, or of properties, that the device has. */
static struct link *offered_chain(const struct physical_device *device, bool features) {
    struct link *chain = NULL;
    for (size_t i = description_struct_count; i-- > 0;) {
        const struct description_struct *type = &description_structs[i];
        if ((type->features > 0) != features || !is_offered(device, type)) continue;
        struct link *link = allocate_zeroed(1, type->size);
        *link = (struct link){type->type, chain};
        chain = link;
    }
    return chain;
}

static void free_chain(const void *chain) {
    for (const struct link *link = chain, *next; link; link = next) {
        next = link->pNext;
        free((void *)link);
    }
}

static bool has_extension(const struct physical_device *device, const char *name) {
    EACH(extension, device->offered)
        if (strcmp(extension->extensionName, name) == 0) return true;
    return false;
}

static VkFormatProperties3 format_support(struct dispatch *d, VkPhysicalDevice device, VkFormat format, bool wide) {
    VkFormatProperties3 support = {.sType = VK_STRUCTURE_TYPE_FORMAT_PROPERTIES_3};
    VkFormatProperties2 head = {.sType = VK_STRUCTURE_TYPE_FORMAT_PROPERTIES_2, .pNext = &support};
    if (wide) NEXT(d, vkGetPhysicalDeviceFormatProperties2)(device, format, &head);
    else NEXT(d, vkGetPhysicalDeviceFormatProperties)(device, format, &head.formatProperties);
    support.linearTilingFeatures |= head.formatProperties.linearTilingFeatures;
    support.optimalTilingFeatures |= head.formatProperties.optimalTilingFeatures;
    support.bufferFeatures |= head.formatProperties.bufferFeatures;
    return support;
}

/* A driver may only be asked about the formats of its own version and extensions. */
static bool knows_format(const struct physical_device *device, VkFormat format) {
    static const struct {
        VkFormat first, last;
        uint32_t core_since_minor;
        const char *extension;
    } groups[] = {
        {VK_FORMAT_R4G4_UNORM_PACK8, VK_FORMAT_ASTC_12x12_SRGB_BLOCK, 0, ""},
        {VK_FORMAT_G8B8G8R8_422_UNORM, VK_FORMAT_G16_B16_R16_3PLANE_444_UNORM, 1, "VK_KHR_sampler_ycbcr_conversion"},
        {VK_FORMAT_G8_B8R8_2PLANE_444_UNORM, VK_FORMAT_G16_B16R16_2PLANE_444_UNORM, 3,
         "VK_EXT_ycbcr_2plane_444_formats"},
        {VK_FORMAT_A4R4G4B4_UNORM_PACK16, VK_FORMAT_A4B4G4R4_UNORM_PACK16, 3, "VK_EXT_4444_formats"},
        {VK_FORMAT_ASTC_4x4_SFLOAT_BLOCK, VK_FORMAT_ASTC_12x12_SFLOAT_BLOCK, 3, "VK_EXT_texture_compression_astc_hdr"},
        {VK_FORMAT_A1B5G5R5_UNORM_PACK16, VK_FORMAT_A8_UNORM, 4, "VK_KHR_maintenance5"},
        {VK_FORMAT_PVRTC1_2BPP_UNORM_BLOCK_IMG, VK_FORMAT_PVRTC2_4BPP_SRGB_BLOCK_IMG, NEVER_CORE,
         "VK_IMG_format_pvrtc"},
    };
    for (size_t i = 0; i < sizeof groups / sizeof *groups; i++)
        if (format >= groups[i].first && format <= groups[i].last)
            return device->minor_version >= groups[i].core_since_minor || has_extension(device, groups[i].extension);
    /* With this, any value may be asked about. */
    return device->minor_version >= 4 || has_extension(device, "VK_KHR_maintenance5");
}

static void put_formats(struct writer *w, struct dispatch *d, const struct physical_device *device) {
    bool wide =
        d->has_properties2 && (device->minor_version >= 3 || has_extension(device, "VK_KHR_format_feature_flags2"));
    struct supported {
        VkFormat format;
        VkFormatProperties3 support;
    };
    LIST(struct supported) formats = {0};
    for (size_t i = 0; i < format_aspect_count; i++) {
        VkFormat format = format_aspects[i].format;
        if ((i > 0 && format_aspects[i - 1].format == format) || !knows_format(device, format)) continue;
        VkFormatProperties3 support = format_support(d, device->handle, format, wide);
        lessen_format(device, format, &support);
        if (support.linearTilingFeatures | support.optimalTilingFeatures | support.bufferFeatures)
            APPEND(formats, (struct supported){format, support});
    }
    put_number(w, formats.count);
    EACH(entry, formats) {
        put_number(w, entry->format);
        put_number(w, entry->support.linearTilingFeatures);
        put_number(w, entry->support.optimalTilingFeatures);
        put_number(w, entry->support.bufferFeatures);
    }
    free(formats.items);
}

void put_description(struct writer *w, struct dispatch *d, const struct physical_device *device) {
    VkPhysicalDeviceProperties2 properties = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2};
    VkPhysicalDeviceFeatures2 features = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2};
    if (d->has_properties2) {
        properties.pNext = offered_chain(device, false);
        features.pNext = offered_chain(device, true);
        NEXT(d, vkGetPhysicalDeviceProperties2)(device->handle, &properties);
        NEXT(d, vkGetPhysicalDeviceFeatures2)(device->handle, &features);
    } else {
        NEXT(d, vkGetPhysicalDeviceProperties)(device->handle, &properties.properties);
        NEXT(d, vkGetPhysicalDeviceFeatures)(device->handle, &features.features);
    }
    lessen_chain(device, &properties);
    lessen_chain(device, &features);
    put_VkPhysicalDeviceProperties2(w, &properties);
    put_VkPhysicalDeviceFeatures2(w, &features);
    free_chain(properties.pNext);
    free_chain(features.pNext);

    VkPhysicalDeviceMemoryProperties memory;
    NEXT(d, vkGetPhysicalDeviceMemoryProperties)(device->handle, &memory);
    put_VkPhysicalDeviceMemoryProperties(w, &memory);

    VkQueueFamilyProperties families[64];
    uint32_t family_count = sizeof families / sizeof *families;
    NEXT(d, vkGetPhysicalDeviceQueueFamilyProperties)(device->handle, &family_count, families);
    for (size_t i = 0, n = put_count(w, family_count); i < n; i++) put_VkQueueFamilyProperties(w, &families[i]);

    put_number(w, device->offered.count);
    EACH(extension, device->offered) put_VkExtensionProperties(w, extension);
    put_formats(w, d, device);
}
