/**
 * Passes that replace image formats which the target lacks: compressed ones are decoded, and depth ones swapped. They
 * use the pass framework and the texel codecs, and no other pass.
 */
@NullMarked
package dev.vkreel.analyzer.remap.format;

import org.jspecify.annotations.NullMarked;
