/** The pictures of a replay: taking them from readbacks, comparing them with the capture's, and saving them. */
@NullMarked
package dev.vkreel.replay.picture;

import org.jspecify.annotations.NullMarked;
