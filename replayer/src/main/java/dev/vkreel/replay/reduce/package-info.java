/** Shrinks a trace while a condition holds, by delta debugging. */
@NullMarked
package dev.vkreel.replay.reduce;

import org.jspecify.annotations.NullMarked;
