/** Joins what a run of a trace showed to what the rules found in its calls. It runs nothing itself. */
@NullMarked
package dev.vkreel.analyzer.deep;

import org.jspecify.annotations.NullMarked;
