/** Text and JSON for people and scripts. Whatever comes from a trace passes through here, and stays text. */
@NullMarked
package dev.vkreel.cli.output;

import org.jspecify.annotations.NullMarked;
