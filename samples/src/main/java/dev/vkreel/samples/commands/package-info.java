/** Samples of queries, and of the commands that came after Vulkan 1.0. */
@NullMarked
package dev.vkreel.samples.commands;

import org.jspecify.annotations.NullMarked;
