/**
 * Pipelines, and the state and bindings that a draw or dispatch takes with it. It uses objects and the shader
 * compiler.
 */
@NullMarked
package dev.vkreel.softgpu.pipeline;

import org.jspecify.annotations.NullMarked;
