/** Takes 8-, 16- and 64-bit numbers out of a SPIR-V module. It knows modules, and nothing of traces. */
@NullMarked
package dev.vkreel.analyzer.remap.shader.numbers;

import org.jspecify.annotations.NullMarked;
