/**
 * The rules that tell which features, formats and limits a call needs, one class for each part of the API, written
 * from the specification's valid usage. They only read a trace.
 */
@NullMarked
package dev.vkreel.analyzer.rules;

import org.jspecify.annotations.NullMarked;
