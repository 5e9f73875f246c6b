/**
 * The process that the layer starts: it reads calls from shared memory, gives their objects ids and writes the trace.
 * It uses the trace file module and never touches Vulkan.
 */
@NullMarked
package dev.vkreel.capture.recorder;

import org.jspecify.annotations.NullMarked;
