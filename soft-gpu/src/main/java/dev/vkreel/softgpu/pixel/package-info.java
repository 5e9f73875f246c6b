/**
 * From covered samples to texels, one tile at a time: depth and stencil tests, interpolation, the fragment shader and
 * blending. It writes only the attachments of its tile.
 */
@NullMarked
package dev.vkreel.softgpu.pixel;

import org.jspecify.annotations.NullMarked;
