/** Emits the Java constants, the records of structs and calls, and their packed encoding. */
@NullMarked
package dev.vkreel.generator.records;

import org.jspecify.annotations.NullMarked;
