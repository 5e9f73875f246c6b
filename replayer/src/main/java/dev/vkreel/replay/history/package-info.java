/**
 * Works out from a stream alone what its submissions have done so far (commands run, image layouts, descriptors,
 * signals), and writes the calls that save or restore a resource. Trimming, comparing and reducing build on it.
 */
@NullMarked
package dev.vkreel.replay.history;

import org.jspecify.annotations.NullMarked;
