/** Rewrites of a SPIR-V module's built-ins and resources, one for each remap. They know nothing of traces. */
@NullMarked
package dev.vkreel.analyzer.remap.shader.rewrites;

import org.jspecify.annotations.NullMarked;
