/** Passes that rewrite shaders. They decide which modules to change and what that costs; the packages below do it. */
@NullMarked
package dev.vkreel.analyzer.remap.shader;

import org.jspecify.annotations.NullMarked;
