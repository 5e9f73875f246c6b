package dev.vkreel.vulkan.codec;

/** How a handle comes to stand in a call. */
public enum Origin {
    /** The program passed it. */
    GIVEN,
    /** The call made its object. */
    CREATED,
    /** The call returned it, and may have returned it before: a physical device, a queue, a swapchain image. */
    FOUND
}
