#include "loader/description.h"

#include <string.h>

#include "tables.h"
#include "transport/messages.h"

struct physical_device {
    VkPhysicalDevice handle;
    uint32_t minor_version;
    LIST(VkExtensionProperties) offered, hidden;
    bool published;
};

static int compare_name(const void *name, const void *extension) {
    return strcmp(name, ((const struct extension *)extension)->name);
}

static const char *reason_to_hide(const char *name) {
    const struct extension *known = bsearch(name, extensions, extension_count, sizeof *extensions, compare_name);
    return known ? known->reason_to_hide : "it is newer than this vkreel";
}

static struct physical_device *find_physical_device(struct dispatch *d, VkPhysicalDevice handle) {
    LOCK(d);
    struct physical_device *device = map_get(&d->physical_devices, handle);
    if (device) return device;
    device = NEW(struct physical_device);
    device->handle = handle;
    VkPhysicalDeviceProperties properties;
    NEXT(d, vkGetPhysicalDeviceProperties)(handle, &properties);
    device->minor_version = minor_version(properties.apiVersion);
    uint32_t count = 0;
    NEXT(d, vkEnumerateDeviceExtensionProperties)(handle, NULL, &count, NULL);
    VkExtensionProperties *all = allocate_zeroed(count, sizeof *all);
    if (NEXT(d, vkEnumerateDeviceExtensionProperties)(handle, NULL, &count, all) < 0) count = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (reason_to_hide(all[i].extensionName)) APPEND(device->hidden, all[i]);
        else APPEND(device->offered, all[i]);
    }
    free(all);
    map_put(&d->physical_devices, handle, device);
    return device;
}

static void release(void *value) {
    struct physical_device *device = value;
    free(device->offered.items);
    free(device->hidden.items);
    free(device);
}

void forget_physical_devices(struct dispatch *d) { map_clear(&d->physical_devices, release); }

static bool is_among(const char *names, const char *name) {
    const char *found = strstr(names, name);
    while (found && found[strlen(name)] != ' ') found = strstr(found + 1, name);
    return found;
}

static bool is_offered(const struct physical_device *device, const struct description_struct *type) {
    EACH(extension, device->offered)
        if (is_among(type->extensions, extension->extensionName)) return true;
    return device->minor_version >= type->core_since_minor;
}

static bool is_hidden(const struct physical_device *device, const struct description_struct *type) {
    EACH(extension, device->hidden)
        if (is_among(type->extensions, extension->extensionName)) return !is_offered(device, type);
    return false;
}

#define EACH_DESCRIPTION_STRUCT(type)                                                                                  \
    for (const struct description_struct *type = description_structs;                                                  \
         type < description_structs + description_struct_count; type++)

VkResult instead_vkEnumerateDeviceExtensionProperties(struct dispatch *d,
                                                      const vkEnumerateDeviceExtensionProperties_call *call) {
    uint32_t *count = call->pPropertyCount;
    if (call->pLayerName && *call->pLayerName) {
        if (strcmp(call->pLayerName, "VK_LAYER_VKREEL_capture") != 0)
            return call->next(call->physicalDevice, call->pLayerName, count, call->pProperties);
        *count = 0;
        return VK_SUCCESS;
    }
    const struct physical_device *device = find_physical_device(d, call->physicalDevice);
    *count = (uint32_t)(call->pProperties ? smaller(*count, device->offered.count) : device->offered.count);
    for (uint32_t i = 0; call->pProperties && i < *count; i++) call->pProperties[i] = device->offered.items[i];
    return *count < device->offered.count ? VK_INCOMPLETE : VK_SUCCESS;
}

void instead_vkGetPhysicalDeviceFeatures2(struct dispatch *d, const vkGetPhysicalDeviceFeatures2_call *call) {
    call->next(call->physicalDevice, call->pFeatures);
    const struct physical_device *device = find_physical_device(d, call->physicalDevice);
    EACH_DESCRIPTION_STRUCT(type) {
        struct link *link = (struct link *)find_link(call->pFeatures->pNext, type->type);
        if (link && is_hidden(device, type)) memset(link + 1, 0, type->features * sizeof(VkBool32));
    }
}

VkResult check_offered(struct dispatch *d, VkPhysicalDevice physical_device, const VkDeviceCreateInfo *info) {
    const struct physical_device *device = find_physical_device(d, physical_device);
    for (uint32_t i = 0; i < info->enabledExtensionCount; i++)
        EACH(extension, device->hidden)
            if (strcmp(extension->extensionName, info->ppEnabledExtensionNames[i]) == 0)
                return VK_ERROR_EXTENSION_NOT_PRESENT;
    return VK_SUCCESS;
}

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

/* In the order of DeviceDescription.java. */
static void put_description(struct writer *w, struct dispatch *d, const struct physical_device *device) {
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

void before_vkCreateDevice(struct dispatch *d, const vkCreateDevice_call *call) {
    LOCK(d);
    struct physical_device *device = find_physical_device(d, call->physicalDevice);
    if (device->published) return;
    device->published = true;
    struct writer *w = begin_message(MESSAGE_DEVICE_SEEN);
    put_number(w, device->handle);
    put_description(w, d, device);
    publish(w);
    EACH(extension, device->hidden)
        publish_note("%s was hidden from the program: %s", extension->extensionName,
                     reason_to_hide(extension->extensionName));
}
