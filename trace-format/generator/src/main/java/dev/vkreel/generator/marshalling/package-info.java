/** Emits the replayer's code that lays calls out in native memory, makes them and reads their outputs back. */
@NullMarked
package dev.vkreel.generator.marshalling;

import org.jspecify.annotations.NullMarked;
