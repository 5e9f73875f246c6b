package dev.vkreel.vulkan.struct;

import dev.vkreel.vulkan.codec.Encoder;

/** A Vulkan struct or union. */
public interface Struct {
    /** Packs the members that follow {@code pNext}. */
    void writeMembers(Encoder out);

    /** Packs the struct with its chain, if it has one. */
    default void write(Encoder out) {
        writeMembers(out);
    }
}
