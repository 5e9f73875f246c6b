package dev.vkreel.vulkan.codec;

import static dev.vkreel.vulkan.Vk.*;

/** The debug report extensions number a few object types in their own way. */
public final class ObjectTypes {
    private ObjectTypes() {}

    public static int ofDebugReport(int type) {
        return switch (type) {
            case VK_DEBUG_REPORT_OBJECT_TYPE_SURFACE_KHR_EXT -> VK_OBJECT_TYPE_SURFACE_KHR;
            case VK_DEBUG_REPORT_OBJECT_TYPE_SWAPCHAIN_KHR_EXT -> VK_OBJECT_TYPE_SWAPCHAIN_KHR;
            case VK_DEBUG_REPORT_OBJECT_TYPE_DEBUG_REPORT_CALLBACK_EXT_EXT -> VK_OBJECT_TYPE_DEBUG_REPORT_CALLBACK_EXT;
            case VK_DEBUG_REPORT_OBJECT_TYPE_DISPLAY_KHR_EXT -> VK_OBJECT_TYPE_DISPLAY_KHR;
            case VK_DEBUG_REPORT_OBJECT_TYPE_DISPLAY_MODE_KHR_EXT -> VK_OBJECT_TYPE_DISPLAY_MODE_KHR;
            case VK_DEBUG_REPORT_OBJECT_TYPE_VALIDATION_CACHE_EXT_EXT -> VK_OBJECT_TYPE_VALIDATION_CACHE_EXT;
            default -> type;
        };
    }
}
