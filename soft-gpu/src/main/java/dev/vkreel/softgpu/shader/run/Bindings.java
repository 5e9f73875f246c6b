package dev.vkreel.softgpu.shader.run;

import dev.vkreel.softgpu.shader.Resources;
import dev.vkreel.softgpu.shader.ir.Space;
import dev.vkreel.softgpu.texture.Sampler;
import dev.vkreel.softgpu.texture.Texture;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/** Resolves handles to what the present draw has bound. A handle may be junk, from an idle lane or a wild index. */
final class Bindings {
    private static final int TICKS_PER_POLL = 256;
    private static final int SCRATCH_ALIGNMENT = 64;

    private final Space[] spaces;
    /** Element 0 of each space, once asked for. */
    private final @Nullable MemorySegment[] first;

    private final @Nullable MemorySegment[] scratch;
    private final int lanes;
    private @Nullable Resources resources;
    private int ticks;

    Bindings(List<Space> spaces, int lanes) {
        this.spaces = spaces.toArray(new Space[0]);
        this.first = new MemorySegment[spaces.size()];
        this.scratch = new MemorySegment[spaces.size()];
        this.lanes = lanes;
        for (int i = 0; i < scratch.length; i++) {
            if (spaces.get(i) instanceof Space.Scratch variable) {
                scratch[i] = Arena.ofAuto().allocate(bytes(variable, lanes), SCRATCH_ALIGNMENT);
            }
        }
    }

    static long bytes(Space.Scratch variable, int lanes) {
        return (long) variable.bytes() * Math.ceilDiv(lanes, variable.lanes());
    }

    void bind(Resources bound) {
        resources = bound;
        Arrays.fill(first, null);
    }

    Resources resources() {
        if (resources == null) {
            throw new IllegalStateException("a shader runs before its resources are bound");
        }
        return resources;
    }

    /** Leaves nothing of one run for the next to see. */
    void clearScratch(int count) {
        for (int i = 0; i < scratch.length; i++) {
            MemorySegment memory = scratch[i];
            if (memory != null) {
                memory.asSlice(0, bytes((Space.Scratch) spaces[i], Math.min(count, lanes)))
                        .fill((byte) 0);
            }
        }
    }

    /** Called for each round of a loop, so that an endless one can be ended. */
    void tick() {
        if (++ticks % TICKS_PER_POLL == 0) {
            if (Thread.currentThread().isInterrupted()) {
                throw new CancellationException("a shader was interrupted");
            }
            resources().poll();
        }
    }

    MemorySegment memory(int handle) {
        int index = handle >>> Space.ELEMENT_BITS;
        if (index >= spaces.length) {
            return MemorySegment.NULL;
        }
        if (element(handle) != 0) {
            return find(index, element(handle));
        }
        MemorySegment memory = first[index];
        if (memory == null) {
            memory = find(index, 0);
            first[index] = memory;
        }
        return memory;
    }

    private MemorySegment find(int index, int element) {
        if (spaces[index] instanceof Space.Descriptor at) {
            return resources().buffer(at.set(), at.binding(), element);
        }
        if (spaces[index] instanceof Space.Clock) {
            return resources().clock();
        }
        MemorySegment own =
                spaces[index] instanceof Space.PushConstants ? resources().pushConstants() : scratch[index];
        return own == null ? MemorySegment.NULL : own;
    }

    Texture texture(int handle) {
        Space.Descriptor at = descriptor(handle);
        return at == null ? Texture.NULL : resources().texture(at.set(), at.binding(), element(handle));
    }

    @Nullable
    Sampler sampler(int handle) {
        Space.Descriptor at = descriptor(handle);
        return at == null ? null : resources().sampler(at.set(), at.binding(), element(handle));
    }

    private Space.@Nullable Descriptor descriptor(int handle) {
        int index = handle >>> Space.ELEMENT_BITS;
        return index < spaces.length && spaces[index] instanceof Space.Descriptor at ? at : null;
    }

    private static int element(int handle) {
        return handle & Space.LAST_ELEMENT;
    }
}
