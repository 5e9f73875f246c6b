/** Samples of the features of formats, samplers and storage images. */
@NullMarked
package dev.vkreel.samples.images;

import org.jspecify.annotations.NullMarked;
