/** Finds what only execution shows, for a deep analysis. It reads the state of draws and changes none. */
@NullMarked
package dev.vkreel.softgpu.inspect;

import org.jspecify.annotations.NullMarked;
