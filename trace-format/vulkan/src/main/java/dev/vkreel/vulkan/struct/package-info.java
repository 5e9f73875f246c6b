/**
 * One immutable record for each Vulkan struct, generated from the API table. Each has a {@code ZERO} and a {@code
 * with} method for every component. An empty array stands for a null pointer.
 */
@NullMarked
package dev.vkreel.vulkan.struct;

import org.jspecify.annotations.NullMarked;
