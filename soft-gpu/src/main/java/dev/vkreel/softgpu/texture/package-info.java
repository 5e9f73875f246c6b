/**
 * Images: their layout in device memory, views, samplers, storage access, attachments and transfers. Work is done for
 * many lanes at once, in short loops over primitive arrays. Touches only the bounds-checked segments that it is bound
 * to, and knows nothing of shaders, pipelines or handles.
 */
@NullMarked
package dev.vkreel.softgpu.texture;

import org.jspecify.annotations.NullMarked;
