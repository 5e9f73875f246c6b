/**
 * Parses, inspects, edits and writes SPIR-V. {@link dev.vkreel.spirv.SpirvModule} is the way in; the constants are
 * generated into {@code dev.vkreel.spirv.grammar}. It knows nothing of Vulkan's API or of traces.
 */
@NullMarked
package dev.vkreel.spirv;

import org.jspecify.annotations.NullMarked;
