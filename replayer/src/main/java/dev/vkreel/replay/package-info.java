/**
 * Runs a trace on any backend. The replayer passes each call down a line of stages, which fit it to the device at
 * hand. Internal.
 */
@NullMarked
package dev.vkreel.replay;

import org.jspecify.annotations.NullMarked;
