/** The benchmark loads. A scale multiplies their work. */
@NullMarked
package dev.vkreel.samples.loads;

import org.jspecify.annotations.NullMarked;
