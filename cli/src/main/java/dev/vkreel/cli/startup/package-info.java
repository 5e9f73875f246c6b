/** What the build does once so that every command starts quickly. {@code scripts/prepare-start} runs it. */
@NullMarked
package dev.vkreel.cli.startup;

import org.jspecify.annotations.NullMarked;
