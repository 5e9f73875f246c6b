/** Samples of the features of shaders and shader stages. */
@NullMarked
package dev.vkreel.samples.shaders;

import org.jspecify.annotations.NullMarked;
