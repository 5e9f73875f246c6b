/**
 * The backend for real drivers: it lays calls out in native memory and makes them through the Vulkan loader. It knows
 * nothing of traces.
 */
@NullMarked
package dev.vkreel.replay.driver;

import org.jspecify.annotations.NullMarked;
