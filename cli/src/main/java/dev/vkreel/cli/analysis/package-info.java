/** Prints analyses as text, JSON and SARIF. */
@NullMarked
package dev.vkreel.cli.analysis;

import org.jspecify.annotations.NullMarked;
