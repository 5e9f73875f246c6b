/**
 * The object tracker: what exists at a point of a stream, what it was made from, and what each command buffer has
 * bound. Internal.
 */
@NullMarked
package dev.vkreel.trace.objects;

import org.jspecify.annotations.NullMarked;
