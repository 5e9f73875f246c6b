/** Writes SPIR-V for the shader remaps. It knows modules, and nothing of traces. */
@NullMarked
package dev.vkreel.analyzer.remap.shader.code;

import org.jspecify.annotations.NullMarked;
