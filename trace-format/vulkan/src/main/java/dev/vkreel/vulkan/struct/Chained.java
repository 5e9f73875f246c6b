package dev.vkreel.vulkan.struct;

/** A struct that may stand in the {@code pNext} chain of another. */
public interface Chained extends Struct {
    int sType();
}
