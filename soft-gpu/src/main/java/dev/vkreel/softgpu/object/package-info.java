/**
 * The device's plain objects: memory, buffers, descriptors, render passes, queries and what synchronises. Nothing
 * here runs work.
 */
@NullMarked
package dev.vkreel.softgpu.object;

import org.jspecify.annotations.NullMarked;
