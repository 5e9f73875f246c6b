/** The command line of the samples, and their list. Samples use LWJGL and nothing of vkreel's. */
@NullMarked
package dev.vkreel.samples;

import org.jspecify.annotations.NullMarked;
