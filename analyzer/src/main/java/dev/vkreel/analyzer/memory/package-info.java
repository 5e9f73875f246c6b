/** What can be known of buffer contents without running a trace. Holds a bounded amount of memory. */
@NullMarked
package dev.vkreel.analyzer.memory;

import org.jspecify.annotations.NullMarked;
