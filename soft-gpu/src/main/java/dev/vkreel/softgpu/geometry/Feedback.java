package dev.vkreel.softgpu.geometry;

import static java.lang.foreign.ValueLayout.JAVA_FLOAT_UNALIGNED;

import dev.vkreel.softgpu.pipeline.VertexLayout;
import dev.vkreel.softgpu.shader.Port;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;

/** Transform feedback: the bound buffers, and how much has been written to each. Chunks must come in order. */
public final class Feedback {
    public static final int MAX_BUFFERS = 4;

    private final MemorySegment[] buffers = new MemorySegment[MAX_BUFFERS];
    private final long[] written = new long[MAX_BUFFERS];

    public Feedback() {
        Arrays.fill(buffers, MemorySegment.NULL);
    }

    public void bind(int buffer, MemorySegment range) {
        buffers[buffer] = range;
    }

    /** In bytes from the start of the bound range. */
    public long position(int buffer) {
        return written[buffer];
    }

    public void seek(int buffer, long position) {
        written[buffer] = position;
    }

    /** Stores whole primitives for as long as every buffer has room, and gives their number. */
    int capture(Mesh mesh, VertexLayout layout, int stream) {
        long[] strides = new long[MAX_BUFFERS];
        for (Port port : layout.outputs()) {
            if (port.capture().offset() >= 0 && port.capture().stream() == stream)
                strides[port.capture().buffer()] = port.capture().stride();
        }
        long fitting = mesh.primitives;
        for (int b = 0; b < MAX_BUFFERS; b++) {
            if (strides[b] > 0)
                fitting = Math.clamp((buffers[b].byteSize() - written[b]) / (strides[b] * mesh.arity), 0, fitting);
        }
        for (int output = 0; output < layout.outputs().size(); output++) {
            Port.Capture to = layout.outputs().get(output).capture();
            for (int i = 0; i < fitting * mesh.arity && to.offset() >= 0 && to.stream() == stream; i++) {
                float value = mesh.data[mesh.corners[i] * mesh.stride + layout.slot(output)];
                buffers[to.buffer()].set(
                        JAVA_FLOAT_UNALIGNED, written[to.buffer()] + i * strides[to.buffer()] + to.offset(), value);
            }
        }
        for (int b = 0; b < MAX_BUFFERS; b++) written[b] += fitting * mesh.arity * strides[b];
        return (int) fitting;
    }
}
