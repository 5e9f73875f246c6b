/** Distils the Khronos SPIR-V grammars into a table, and generates constants from that table. */
@NullMarked
package dev.vkreel.generator.spirv;

import org.jspecify.annotations.NullMarked;
