/**
 * Runs the commands that enter a driver in a process of their own, so that a crash or a hang can be reported with its
 * call.
 */
@NullMarked
package dev.vkreel.cli.supervisor;

import org.jspecify.annotations.NullMarked;
