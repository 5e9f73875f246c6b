/** Immutable arrays with value equality, a map by id, and the annotation that keeps a component's C type. */
@NullMarked
package dev.vkreel.vulkan.value;

import org.jspecify.annotations.NullMarked;
