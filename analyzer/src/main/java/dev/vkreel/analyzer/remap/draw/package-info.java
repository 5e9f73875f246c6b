/** Passes that turn one kind of draw command into plainer ones. */
@NullMarked
package dev.vkreel.analyzer.remap.draw;

import org.jspecify.annotations.NullMarked;
