/** Passes for the optional kinds of queries. */
@NullMarked
package dev.vkreel.analyzer.remap.query;

import org.jspecify.annotations.NullMarked;
