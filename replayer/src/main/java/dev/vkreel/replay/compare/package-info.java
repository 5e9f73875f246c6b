/** Compares two replays, and searches for the first draw or dispatch after which they differ. */
@NullMarked
package dev.vkreel.replay.compare;

import org.jspecify.annotations.NullMarked;
