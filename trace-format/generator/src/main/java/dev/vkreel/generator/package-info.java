/** The importers of the Khronos registries and the code generator. Build time only; may use no other module. */
@NullMarked
package dev.vkreel.generator;

import org.jspecify.annotations.NullMarked;
