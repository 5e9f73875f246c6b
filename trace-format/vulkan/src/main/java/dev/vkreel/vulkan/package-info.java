/** Facts about Vulkan that every module shares. This package holds the generated constants. */
@NullMarked
package dev.vkreel.vulkan;

import org.jspecify.annotations.NullMarked;
