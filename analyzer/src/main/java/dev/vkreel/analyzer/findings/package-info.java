/** Turns what a trace needs into findings for its author, and into a verdict for each target. It prints nothing. */
@NullMarked
package dev.vkreel.analyzer.findings;

import org.jspecify.annotations.NullMarked;
