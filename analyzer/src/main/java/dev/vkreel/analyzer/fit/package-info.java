/**
 * Takes out of a trace what a target lacks and the trace can do without. It changes nothing that is drawn or computed.
 */
@NullMarked
package dev.vkreel.analyzer.fit;

import org.jspecify.annotations.NullMarked;
