/** Passes for optional kinds of samplers, buffers and images. */
@NullMarked
package dev.vkreel.analyzer.remap.resource;

import org.jspecify.annotations.NullMarked;
