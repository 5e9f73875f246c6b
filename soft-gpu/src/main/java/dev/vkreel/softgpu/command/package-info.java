/**
 * Queues and command buffers: runs recorded commands in order, handing draws to the rasteriser and copies to the
 * texture package.
 */
@NullMarked
package dev.vkreel.softgpu.command;

import org.jspecify.annotations.NullMarked;
