/** A window that shows a replay's pictures, whichever backend drew them. */
@NullMarked
package dev.vkreel.replay.window;

import org.jspecify.annotations.NullMarked;
