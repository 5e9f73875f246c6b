/**
 * Optional features, and the versions and extensions that bring them, read from the API table. Knows nothing of
 * traces.
 */
@NullMarked
package dev.vkreel.vulkan.feature;

import org.jspecify.annotations.NullMarked;
