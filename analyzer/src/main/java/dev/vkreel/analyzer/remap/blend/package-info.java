/** Passes for the optional ways of writing colour attachments. */
@NullMarked
package dev.vkreel.analyzer.remap.blend;

import org.jspecify.annotations.NullMarked;
