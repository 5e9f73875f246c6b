/** Machinery for passes that change shaders or draw with variants of the program's pipelines. */
@NullMarked
package dev.vkreel.analyzer.remap.pipeline;

import org.jspecify.annotations.NullMarked;
