/** The packed encoding of calls, which trace files and the layer's ring share. Knows nothing of files. */
@NullMarked
package dev.vkreel.vulkan.codec;

import org.jspecify.annotations.NullMarked;
