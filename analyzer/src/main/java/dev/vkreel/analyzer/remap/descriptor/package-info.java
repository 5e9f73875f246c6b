/** What descriptor sets hold at each draw, and the passes that bind other sets in their place. */
@NullMarked
package dev.vkreel.analyzer.remap.descriptor;

import org.jspecify.annotations.NullMarked;
