/**
 * Schedules draws: queues their chunks, bins shapes into tiles and finds the samples they cover. It joins the
 * geometry and pixel packages.
 */
@NullMarked
package dev.vkreel.softgpu.raster;

import org.jspecify.annotations.NullMarked;
