/** The device's threads, its deadline and its counters. It knows nothing of Vulkan's objects. */
@NullMarked
package dev.vkreel.softgpu.work;

import org.jspecify.annotations.NullMarked;
