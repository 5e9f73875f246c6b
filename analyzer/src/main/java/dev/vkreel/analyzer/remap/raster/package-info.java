/** Passes for the optional states of the rasteriser and the depth test. */
@NullMarked
package dev.vkreel.analyzer.remap.raster;

import org.jspecify.annotations.NullMarked;
