/**
 * The compiler's intermediate form: scalar values, each for all lanes at once, in straight lines and loops. Branches have
 * become lane masks. It knows nothing of SPIR-V, nor of how a program is run.
 */
@NullMarked
package dev.vkreel.softgpu.shader.ir;

import org.jspecify.annotations.NullMarked;
