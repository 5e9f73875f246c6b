#include "loader/offer.h"

#include <string.h>

#include "loader/description.h"
#include "loader/lesser.h"
#include "transport/messages.h"

static int compare_name(const void *name, const void *extension) {
    return strcmp(name, ((const struct extension *)extension)->name);
}

static const char *reason_to_hide(const char *name) {
    const struct extension *known = bsearch(name, extensions, extension_count, sizeof *extensions, compare_name);
    return known ? known->reason_to_hide : "it is newer than this vkreel";
}

const struct physical_device *find_physical_device(struct dispatch *d, VkPhysicalDevice handle) {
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
    ask_for_target(d, device);
    map_put(&d->physical_devices, handle, device);
    return device;
}

static void release(void *value) {
    struct physical_device *device = value;
    free(device->offered.items);
    free(device->hidden.items);
    free(device->lesser_members.items);
    free(device->lesser_formats.items);
    free(device);
}

void forget_physical_devices(struct dispatch *d) { map_clear(&d->physical_devices, release); }

static bool is_among(const char *names, const char *name) {
    const char *found = strstr(names, name);
    while (found && found[strlen(name)] != ' ') found = strstr(found + 1, name);
    return found;
}

bool is_offered(const struct physical_device *device, const struct description_struct *type) {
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
        if (strcmp(call->pLayerName, LAYER_NAME) != 0)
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
    lessen_chain(device, call->pFeatures);
}

VkResult check_offered(struct dispatch *d, VkPhysicalDevice physical_device, const VkDeviceCreateInfo *info) {
    const struct physical_device *device = find_physical_device(d, physical_device);
    for (uint32_t i = 0; i < info->enabledExtensionCount; i++)
        EACH(extension, device->hidden)
            if (strcmp(extension->extensionName, info->ppEnabledExtensionNames[i]) == 0)
                return VK_ERROR_EXTENSION_NOT_PRESENT;
    return enables_lessened_feature(device, info) ? VK_ERROR_FEATURE_NOT_PRESENT : VK_SUCCESS;
}

void before_vkCreateDevice(struct dispatch *d, const vkCreateDevice_call *call) {
    LOCK(d);
    struct physical_device *device = (struct physical_device *)find_physical_device(d, call->physicalDevice);
    if (device->published) return;
    device->published = true;
    struct writer *w = begin_message(MESSAGE_DEVICE_SEEN);
    put_number(w, device->handle);
    put_description(w, d, device);
    publish(w);
    EACH(extension, device->hidden) {
        const char *reason = reason_to_hide(extension->extensionName);
        if (reason) publish_note("%s was hidden from the program: %s", extension->extensionName, reason);
    }
}
