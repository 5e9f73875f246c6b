/** Samples of the features of rasterisation, depth and blending. */
@NullMarked
package dev.vkreel.samples.raster;

import org.jspecify.annotations.NullMarked;
