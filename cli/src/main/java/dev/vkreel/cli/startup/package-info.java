/** What makes commands start quickly. {@code scripts/prepare-start} runs the parts that are done once, at build time. */
@NullMarked
package dev.vkreel.cli.startup;

import org.jspecify.annotations.NullMarked;
