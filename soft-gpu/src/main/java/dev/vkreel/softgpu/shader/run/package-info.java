/**
 * Runs the intermediate form. A program is scheduled and given registers once, then linked into steps for each thread. A
 * step does its work for all lanes; hot runs of arithmetic are compiled to JVM bytecode. It knows nothing of SPIR-V's
 * instructions.
 */
@NullMarked
package dev.vkreel.softgpu.shader.run;

import org.jspecify.annotations.NullMarked;
