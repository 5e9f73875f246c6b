/* Speaks to the layer as a loader does, by Khronos' own declarations of their interface. */
#include <dlfcn.h>

#include "gpu.h"

#include <vulkan/vk_layer.h>

#define LAYER "VK_LAYER_VKREEL_capture"

static VkNegotiateLayerInterface negotiate(void) {
    char path[4096];
    snprintf(path, sizeof path, "%s/libVkLayer_vkreel_capture.so", getenv("VK_ADD_LAYER_PATH"));
    void *library = dlopen(path, RTLD_NOW);
    EXPECT(library);
    PFN_vkNegotiateLoaderLayerInterfaceVersion agree = dlsym(library, "vkNegotiateLoaderLayerInterfaceVersion");
    VkNegotiateLayerInterface newer = {LAYER_NEGOTIATE_INTERFACE_STRUCT, .loaderLayerInterfaceVersion = 99};
    OK(agree(&newer));
    EXPECT(newer.loaderLayerInterfaceVersion == 2);
    return newer;
}

static void check_introspection(PFN_vkGetInstanceProcAddr of_instance) {
    PFN_vkEnumerateInstanceLayerProperties layers = (void *)of_instance(NULL, "vkEnumerateInstanceLayerProperties");
    VkLayerProperties own[2], listed[64];
    uint32_t count = 2;
    EXPECT(layers && layers(&count, own) == VK_SUCCESS && count == 1 && layers(&(uint32_t){0}, own) == VK_INCOMPLETE);
    count = 64;
    OK(vkEnumerateInstanceLayerProperties(&count, listed));
    VkLayerProperties *manifest = listed;
    while (strcmp(manifest->layerName, own->layerName) != 0) EXPECT(++manifest < listed + count);
    EXPECT(manifest->specVersion == own->specVersion && manifest->implementationVersion == own->implementationVersion);
    EXPECT(strcmp(manifest->description, own->description) == 0);

    PFN_vkEnumerateInstanceExtensionProperties extensions =
        (void *)of_instance(NULL, "vkEnumerateInstanceExtensionProperties");
    EXPECT(extensions(LAYER, &count, NULL) == VK_SUCCESS && count == 0);
    EXPECT(extensions(NULL, &count, NULL) == VK_ERROR_LAYER_NOT_PRESENT);
}

SCENARIO(acts_as_loader) {
    VkNegotiateLayerInterface layer = negotiate();
    check_introspection(layer.pfnGetInstanceProcAddr);
    open_device(NULL, NULL);
    EXPECT(layer.pfnGetInstanceProcAddr(NULL, "vkCreateInstance"));
    EXPECT(layer.pfnGetInstanceProcAddr(gpu.instance, "vkCreateInstance"));
    EXPECT(layer.pfnGetInstanceProcAddr(NULL, "vkCreateDevice"));
    EXPECT((void *)layer.pfnGetInstanceProcAddr(gpu.instance, "vk_layerGetPhysicalDeviceProcAddr") ==
           layer.pfnGetPhysicalDeviceProcAddr);
    EXPECT(layer.pfnGetPhysicalDeviceProcAddr(gpu.instance, "vkGetPhysicalDeviceFeatures"));
    EXPECT(!layer.pfnGetPhysicalDeviceProcAddr(gpu.instance, "vkEnumeratePhysicalDevices"));
    EXPECT(!layer.pfnGetPhysicalDeviceProcAddr(gpu.instance, "vkCmdDraw"));
    EXPECT(!layer.pfnGetPhysicalDeviceProcAddr(gpu.instance, "vkNoSuchCommand"));
    EXPECT(layer.pfnGetDeviceProcAddr(gpu.device, "vkCmdDraw"));
    EXPECT(!layer.pfnGetDeviceProcAddr(gpu.device, "vkCmdPushDescriptorSetKHR"));
    EXPECT(!layer.pfnGetDeviceProcAddr(gpu.device, "vkGetPhysicalDeviceFeatures"));
    uint32_t count = 1;
    EXPECT(vkEnumerateDeviceExtensionProperties(gpu.physical, LAYER, &count, NULL) == VK_SUCCESS && count == 0);
}
