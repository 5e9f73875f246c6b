/**
 * The entry point of the vkreel command: it picks a subcommand, and turns failures into one line and an exit code.
 */
@NullMarked
package dev.vkreel.cli;

import org.jspecify.annotations.NullMarked;
