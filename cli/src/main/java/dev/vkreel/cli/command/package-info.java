/** One Picocli class for each subcommand. They parse and print; the work is done in the other modules. */
@NullMarked
package dev.vkreel.cli.command;

import org.jspecify.annotations.NullMarked;
