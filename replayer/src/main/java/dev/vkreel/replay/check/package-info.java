/** Refuses, by name, what the capture device offered and the replay device lacks. It changes no call. */
@NullMarked
package dev.vkreel.replay.check;

import org.jspecify.annotations.NullMarked;
