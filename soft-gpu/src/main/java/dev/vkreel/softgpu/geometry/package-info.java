/**
 * From a draw's arguments to shapes on the screen: assembly, the shader stages before rasterisation, clipping and
 * set-up. It reads vertex and index buffers, and touches no attachment.
 */
@NullMarked
package dev.vkreel.softgpu.geometry;

import org.jspecify.annotations.NullMarked;
