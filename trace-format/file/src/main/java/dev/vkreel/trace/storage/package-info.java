/** The bytes of a trace file: chunks, records and Wire documents. Internal. */
@NullMarked
package dev.vkreel.trace.storage;

import org.jspecify.annotations.NullMarked;
