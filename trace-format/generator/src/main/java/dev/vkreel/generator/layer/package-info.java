/**
 * Writes the generated half of the capture layer in C: its Vulkan header, encoders, entry points and tables. It reads
 * the model and nothing else.
 */
@NullMarked
package dev.vkreel.generator.layer;

import org.jspecify.annotations.NullMarked;
