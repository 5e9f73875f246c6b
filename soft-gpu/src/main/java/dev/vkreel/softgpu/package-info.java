/**
 * The software GPU: a Vulkan device in pure Java. {@link dev.vkreel.softgpu.SoftGpu} is all that other modules use.
 */
@NullMarked
package dev.vkreel.softgpu;

import org.jspecify.annotations.NullMarked;
