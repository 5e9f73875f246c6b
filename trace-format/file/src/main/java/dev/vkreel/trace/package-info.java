/**
 * Reads and writes trace files as a stream of events. With the generated records of calls and structs, this package
 * is vkreel's public Java API.
 */
@NullMarked
package dev.vkreel.trace;

import org.jspecify.annotations.NullMarked;
