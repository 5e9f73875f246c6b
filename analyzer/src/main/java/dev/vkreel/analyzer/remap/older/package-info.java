/** Passes that express newer commands and states by the older calls. */
@NullMarked
package dev.vkreel.analyzer.remap.older;

import org.jspecify.annotations.NullMarked;
