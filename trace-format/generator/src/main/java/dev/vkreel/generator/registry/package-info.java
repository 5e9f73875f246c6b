/** Distils vk.xml into the committed API table. Runs by hand, when the project moves to a newer registry. */
@NullMarked
package dev.vkreel.generator.registry;

import org.jspecify.annotations.NullMarked;
