package dev.vkreel.softgpu.object;

/** A {@code VkFence}. */
public final class Fence {
    public boolean signalled;
}
