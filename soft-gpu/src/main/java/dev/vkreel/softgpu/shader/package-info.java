/**
 * Compiles SPIR-V and runs it for many invocations at once. The rest of the device uses only this package: a {@link
 * dev.vkreel.softgpu.shader.Shader} for each stage, and its {@link dev.vkreel.softgpu.shader.Invocations} on each thread.
 * Shaders touch only the bounds-checked segments and the textures that {@link dev.vkreel.softgpu.shader.Resources} gives.
 */
@NullMarked
package dev.vkreel.softgpu.shader;

import org.jspecify.annotations.NullMarked;
