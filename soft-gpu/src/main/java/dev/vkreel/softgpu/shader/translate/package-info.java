/**
 * Translates one entry point from SPIR-V to the intermediate form, by running it symbolically: calls are inlined, composites
 * become scalars, variables become values, and branches become masks. One class handles each family of instructions.
 */
@NullMarked
package dev.vkreel.softgpu.shader.translate;

import org.jspecify.annotations.NullMarked;
