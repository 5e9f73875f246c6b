/** Samples that are about no single feature. */
@NullMarked
package dev.vkreel.samples.scenes;

import org.jspecify.annotations.NullMarked;
