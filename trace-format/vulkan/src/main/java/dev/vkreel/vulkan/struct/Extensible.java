package dev.vkreel.vulkan.struct;

/** A struct that heads a {@code pNext} chain. */
public interface Extensible extends Struct {
    int sType();

    Chain pNext();

    Extensible withPNext(Chain pNext);
}
