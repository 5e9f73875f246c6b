/** Rewrites a trace for a device that lacks features: the planner, its list of passes, and its report. */
@NullMarked
package dev.vkreel.analyzer.remap;

import org.jspecify.annotations.NullMarked;
