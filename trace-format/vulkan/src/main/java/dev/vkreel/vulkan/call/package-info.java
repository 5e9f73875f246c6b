/** One immutable record for each Vulkan command, generated from the API table. Aliases share a record. */
@NullMarked
package dev.vkreel.vulkan.call;

import org.jspecify.annotations.NullMarked;
