/**
 * What a trace needs of a device, and what of that a target lacks. Plain results: the rules fill them, and findings,
 * verdicts and remaps read them.
 */
@NullMarked
package dev.vkreel.analyzer.needs;

import org.jspecify.annotations.NullMarked;
