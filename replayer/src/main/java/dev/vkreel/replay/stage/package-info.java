/** What all stages share, and the small stages: those that leave calls out or change one thing about them. */
@NullMarked
package dev.vkreel.replay.stage;

import org.jspecify.annotations.NullMarked;
