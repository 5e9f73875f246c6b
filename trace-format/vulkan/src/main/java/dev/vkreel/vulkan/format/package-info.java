/**
 * What a {@code VkFormat} is made of, and how its texels and compressed blocks convert to and from numbers. Every
 * conversion gives the same bits on any CPU. Touches only the memory that it is handed.
 */
@NullMarked
package dev.vkreel.vulkan.format;

import org.jspecify.annotations.NullMarked;
