/** Machinery for passes that need the contents of buffers, or helper buffers that the GPU fills before a draw. */
@NullMarked
package dev.vkreel.analyzer.remap.memory;

import org.jspecify.annotations.NullMarked;
