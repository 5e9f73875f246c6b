/**
 * Runs the calls that are not recorded into command buffers, and says what the device offers. It makes the objects of
 * the other packages.
 */
@NullMarked
package dev.vkreel.softgpu.device;

import org.jspecify.annotations.NullMarked;
