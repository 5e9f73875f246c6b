package dev.vkreel.softgpu.pipeline;

import dev.vkreel.softgpu.object.AddressSpace;
import dev.vkreel.softgpu.object.DescriptorSet;
import dev.vkreel.softgpu.shader.Resources;
import dev.vkreel.softgpu.texture.Sampler;
import dev.vkreel.softgpu.texture.Texture;
import dev.vkreel.softgpu.work.Workers;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.value.Ints;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The descriptors and push constants of one draw or dispatch. Immutable, so workers may read it while more is bound. */
public final class Bindings implements Resources {
    public static final int MAX_SETS = 32;
    public static final int MAX_PUSH_CONSTANTS = 256;

    private final @Nullable Bound[] sets;
    private final MemorySegment pushConstants;
    private final AddressSpace addresses;
    private final Workers workers;

    private record Bound(DescriptorSet set, Ints dynamicOffsets) {}

    public Bindings(AddressSpace addresses, Workers workers) {
        this(new Bound[0], MemorySegment.ofArray(new byte[MAX_PUSH_CONSTANTS]), addresses, workers);
    }

    private Bindings(@Nullable Bound[] sets, MemorySegment pushConstants, AddressSpace addresses, Workers workers) {
        this.sets = sets;
        this.pushConstants = pushConstants;
        this.addresses = addresses;
        this.workers = workers;
    }

    public Bindings withSet(int index, DescriptorSet set, Ints dynamicOffsets) {
        if (index < 0 || index >= MAX_SETS) throw new Refusal("soft binds at most " + MAX_SETS + " descriptor sets");
        @Nullable Bound[] changed = Arrays.copyOf(sets, Math.max(sets.length, index + 1));
        changed[index] = new Bound(set, dynamicOffsets);
        return new Bindings(changed, pushConstants, addresses, workers);
    }

    /** The bytes must not change afterwards. */
    public Bindings withPushConstants(byte[] bytes) {
        return new Bindings(sets, MemorySegment.ofArray(bytes), addresses, workers);
    }

    public @Nullable DescriptorSet set(int index) {
        Bound bound = bound(index);
        return bound == null ? null : bound.set();
    }

    private @Nullable Bound bound(int index) {
        return index >= 0 && index < sets.length ? sets[index] : null;
    }

    @Override
    public MemorySegment buffer(int set, int binding, int element) {
        Bound bound = bound(set);
        return bound == null ? MemorySegment.NULL : bound.set().buffer(binding, element, bound.dynamicOffsets());
    }

    @Override
    public Texture texture(int set, int binding, int element) {
        Bound bound = bound(set);
        return bound == null ? Texture.NULL : bound.set().texture(binding, element);
    }

    @Override
    public @Nullable Sampler sampler(int set, int binding, int element) {
        Bound bound = bound(set);
        return bound == null ? null : bound.set().sampler(binding, element);
    }

    @Override
    public MemorySegment pushConstants() {
        return pushConstants;
    }

    @Override
    public @Nullable AddressRange bufferAt(long address) {
        return addresses.find(address);
    }

    @Override
    public MemorySegment clock() {
        return addresses.clock();
    }

    @Override
    public void poll() {
        workers.poll();
    }
}
