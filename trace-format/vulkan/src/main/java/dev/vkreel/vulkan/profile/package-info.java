/**
 * Targets: what a device or a Vulkan profile guarantees. Reads and writes Vulkan Profiles JSON. Knows nothing of
 * traces.
 */
@NullMarked
package dev.vkreel.vulkan.profile;

import org.jspecify.annotations.NullMarked;
