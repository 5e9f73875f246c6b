/** Samples of the features of draw commands. */
@NullMarked
package dev.vkreel.samples.draws;

import org.jspecify.annotations.NullMarked;
