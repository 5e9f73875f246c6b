/**
 * Lays the trace's allocations out in the replay device's memory, and relocates the device addresses in its data.
 */
@NullMarked
package dev.vkreel.replay.memory;

import org.jspecify.annotations.NullMarked;
