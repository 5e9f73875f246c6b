/** Makes a standalone trace of a range of frames. */
@NullMarked
package dev.vkreel.replay.trim;

import org.jspecify.annotations.NullMarked;
