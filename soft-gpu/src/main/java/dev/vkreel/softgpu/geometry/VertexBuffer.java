package dev.vkreel.softgpu.geometry;

import java.lang.foreign.MemorySegment;

/** A bound vertex buffer, from its offset on. The stride counts only if the pipeline leaves it dynamic. */
public record VertexBuffer(MemorySegment memory, long stride) {
    public static final VertexBuffer NONE = new VertexBuffer(MemorySegment.NULL, 0);
}
