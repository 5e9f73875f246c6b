/* Version 2 of the interface between the loader and a layer, and the making and ending of instances and devices. */
#include <string.h>

#include "encoding/writer.h"
#include "frames/screenshots.h"
#include "loader/offer.h"
#include "memory/allocations.h"
#include "memory/gpu_writes.h"
#include "memory/submissions.h"
#include "tables.h"

enum { INTERFACE_VERSION = 2, LINK_INFO = 0, LOADER_DATA_CALLBACK = 1 };

struct negotiation {
    uint32_t sType;
    void *pNext;
    uint32_t version;
    get_proc_address *of_instance, *of_device, *of_physical_device;
};

/* One layer further down. The second function is for physical devices in an instance's list, for devices otherwise. */
struct layer_link {
    struct layer_link *next;
    get_proc_address *of_instance, *second;
};

/* What the loader chains to the create info of an instance or a device. */
struct loader_info {
    VkStructureType sType;
    const void *pNext;
    uint32_t function;
    union {
        struct layer_link *link;
        VkResult (*set_loader_data)(VkDevice device, void *object);
    };
};

static struct loader_info *find_loader_info(const void *chain, VkStructureType type, uint32_t function) {
    const struct loader_info *info = find_link(chain, type);
    while (info && info->function != function) info = find_link(info->pNext, type);
    return (struct loader_info *)info;
}

static PFN_vkVoidFunction next_function(const struct dispatch *d, const struct command *command) {
    PFN_vkVoidFunction function = d->get_next(d->handle, command->name);
    if (!function && command->level == LEVEL_PHYSICAL_DEVICE && d->get_next_of_physical_device)
        function = d->get_next_of_physical_device(d->handle, command->name);
    return function;
}

static void load_functions(struct dispatch *d) {
    for (const struct command *command = commands; command < commands + command_count; command++) {
        if (command->level == LEVEL_GLOBAL || (d->instance && command->level != LEVEL_DEVICE)) continue;
        PFN_vkVoidFunction function = d->next[command->id] = next_function(d, command);
        /* A device may have a core function that the program's version forbids, but only enabled extensions. */
        if (function && (d->instance || !d->any[command->canonical_id])) d->any[command->canonical_id] = function;
        /* The loader hands out the device commands of instance extensions, such as debug utils, by instance only. */
        if (!function && d->instance) d->next[command->id] = d->instance->next[command->id];
    }
}

static bool is_listed(const char *name, const char *const *names, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        if (strcmp(names[i], name) == 0) return true;
    return false;
}

VkResult instead_vkCreateInstance(struct dispatch *none, const vkCreateInstance_call *call) {
    static const char properties2[] = "VK_KHR_get_physical_device_properties2";
    (void)none;
    VkInstanceCreateInfo info = *call->pCreateInfo;
    struct loader_info *loader = find_loader_info(info.pNext, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO, LINK_INFO);
    if (!loader) return VK_ERROR_INITIALIZATION_FAILED;
    struct layer_link below = *loader->link;
    loader->link = below.next;

    /* A whole description of a device needs this extension under Vulkan 1.0. The loader has it for every driver. */
    bool core = info.pApplicationInfo && minor_version(info.pApplicationInfo->apiVersion) >= 1;
    const char **names = allocate_zeroed(info.enabledExtensionCount + 1, sizeof *names);
    for (uint32_t i = 0; i < info.enabledExtensionCount; i++) names[i] = info.ppEnabledExtensionNames[i];
    if (!core && !is_listed(properties2, names, info.enabledExtensionCount))
        names[info.enabledExtensionCount++] = properties2;
    info.ppEnabledExtensionNames = names;
    PFN_vkCreateInstance create = (PFN_vkCreateInstance)below.of_instance(VK_NULL_HANDLE, "vkCreateInstance");
    VkResult result = create(&info, call->pAllocator, call->pInstance);
    free(names);
    if (result != VK_SUCCESS) return result;

    struct dispatch *d = dispatch_create(*call->pInstance);
    d->get_next = below.of_instance;
    d->get_next_of_physical_device = below.second;
    load_functions(d);
    if (!core) {
        d->any[ID_vkGetPhysicalDeviceFeatures2] = d->next[ID_vkGetPhysicalDeviceFeatures2KHR];
        d->any[ID_vkGetPhysicalDeviceProperties2] = d->next[ID_vkGetPhysicalDeviceProperties2KHR];
        d->any[ID_vkGetPhysicalDeviceFormatProperties2] = d->next[ID_vkGetPhysicalDeviceFormatProperties2KHR];
    }
    d->has_properties2 = d->any[ID_vkGetPhysicalDeviceFeatures2] != NULL;
    return result;
}

void after_vkDestroyInstance(struct dispatch *d, const vkDestroyInstance_call *call) {
    (void)call;
    forget_physical_devices(d);
    dispatch_destroy(d);
}

VkResult instead_vkCreateDevice(struct dispatch *instance, const vkCreateDevice_call *call) {
    const VkDeviceCreateInfo *info = call->pCreateInfo;
    struct loader_info *loader = find_loader_info(info->pNext, VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO, LINK_INFO);
    if (!loader) return VK_ERROR_INITIALIZATION_FAILED;
    VkResult result = check_offered(instance, call->physicalDevice, info);
    if (result != VK_SUCCESS) return result;
    struct layer_link below = *loader->link;
    loader->link = below.next;
    PFN_vkCreateDevice create = (PFN_vkCreateDevice)below.of_instance(instance->handle, "vkCreateDevice");
    result = create(call->physicalDevice, info, call->pAllocator, call->pDevice);
    if (result != VK_SUCCESS) return result;

    struct dispatch *d = dispatch_create(*call->pDevice);
    d->get_next = below.second;
    d->instance = instance;
    load_functions(d);
    d->physical_device = call->physicalDevice;
    loader = find_loader_info(info->pNext, VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO, LOADER_DATA_CALLBACK);
    d->set_loader_data = loader ? loader->set_loader_data : NULL;
    d->advanced_blending =
        is_listed("VK_EXT_blend_operation_advanced", info->ppEnabledExtensionNames, info->enabledExtensionCount);
    VkPhysicalDeviceProperties properties;
    NEXT(instance, vkGetPhysicalDeviceProperties)(call->physicalDevice, &properties);
    d->is_cpu = properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU;
    NEXT(instance, vkGetPhysicalDeviceMemoryProperties)(call->physicalDevice, &d->memory_properties);
    return result;
}

void before_vkDestroyDevice(struct dispatch *d, const vkDestroyDevice_call *call) {
    (void)call;
    forget_swapchains(d);
    forget_submissions(d);
    forget_command_buffers(d);
    forget_resources(d);
    forget_memories(d);
    map_clear(&d->render_passes, free);
    map_clear(&d->templates, free);
}

void after_vkDestroyDevice(struct dispatch *d, const vkDestroyDevice_call *call) {
    (void)call;
    dispatch_destroy(d);
}

static int compare_name(const void *name, const void *command) {
    return strcmp(name, ((const struct command *)command)->name);
}

static const struct command *find_command(const char *name) {
    return bsearch(name, commands, command_count, sizeof *commands, compare_name);
}

/* A command that the next layer lacks stays absent, and one that the table lacks goes straight down. */
static PFN_vkVoidFunction intercept(const char *name, PFN_vkVoidFunction next) {
    const struct command *command = find_command(name);
    return next && command ? command->record : next;
}

static PFN_vkVoidFunction get_of_device(VkDevice device, const char *name) {
    if (strcmp(name, "vkGetDeviceProcAddr") == 0) return (PFN_vkVoidFunction)get_of_device;
    return intercept(name, dispatch_of(device)->get_next(device, name));
}

static PFN_vkVoidFunction get_of_physical_device(VkInstance instance, const char *name) {
    const struct dispatch *d = dispatch_of(instance);
    const struct command *command = find_command(name);
    if (command) return command->level == LEVEL_PHYSICAL_DEVICE ? intercept(name, d->next[command->id]) : NULL;
    return d->get_next_of_physical_device ? d->get_next_of_physical_device(instance, name) : NULL;
}

/* The desktop loader reads these facts from the manifest, but the interface lets any loader ask. */
static VkResult list_own_layer(uint32_t *count, VkLayerProperties *properties) {
    if (properties && *count == 0) return VK_INCOMPLETE;
    *count = 1;
    if (properties)
        *properties = (VkLayerProperties){LAYER_NAME, 1 << 22 | 4 << 12, 1, "Records Vulkan calls in a vkreel trace"};
    return VK_SUCCESS;
}

static VkResult list_own_extensions(const char *layer, uint32_t *count, VkExtensionProperties *properties) {
    (void)properties;
    if (!layer || strcmp(layer, LAYER_NAME) != 0) return VK_ERROR_LAYER_NOT_PRESENT;
    *count = 0;
    return VK_SUCCESS;
}

static PFN_vkVoidFunction get_of_instance(VkInstance instance, const char *name) {
    if (strcmp(name, "vkGetInstanceProcAddr") == 0) return (PFN_vkVoidFunction)get_of_instance;
    if (strcmp(name, "vkGetDeviceProcAddr") == 0) return (PFN_vkVoidFunction)get_of_device;
    if (strcmp(name, "vk_layerGetPhysicalDeviceProcAddr") == 0) return (PFN_vkVoidFunction)get_of_physical_device;
    if (strcmp(name, "vkEnumerateInstanceLayerProperties") == 0) return (PFN_vkVoidFunction)list_own_layer;
    if (strcmp(name, "vkEnumerateInstanceExtensionProperties") == 0) return (PFN_vkVoidFunction)list_own_extensions;
    /* These two must be found whatever the instance is. */
    if (strcmp(name, "vkCreateInstance") == 0 || strcmp(name, "vkCreateDevice") == 0)
        return intercept(name, (PFN_vkVoidFunction)get_of_instance);
    return instance ? intercept(name, dispatch_of(instance)->get_next(instance, name)) : NULL;
}

__attribute__((visibility("default"))) VkResult vkNegotiateLoaderLayerInterfaceVersion(struct negotiation *loader) {
    if (loader->version < INTERFACE_VERSION) return VK_ERROR_INITIALIZATION_FAILED;
    loader->version = INTERFACE_VERSION;
    loader->of_instance = get_of_instance;
    loader->of_device = get_of_device;
    loader->of_physical_device = get_of_physical_device;
    return VK_SUCCESS;
}
