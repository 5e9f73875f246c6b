package dev.vkreel.samples.harness;

import org.lwjgl.vulkan.*;

/** A small Vulkan program. What it draws depends on the frame number alone. */
public interface Sample {
    default Needs needs() {
        return Needs.nothing();
    }

    /** For a sample whose needs depend on what the device offers. */
    default Needs needs(Adapter adapter) {
        return needs();
    }

    default Size size() {
        return new Size(256, 256);
    }

    /** Creates the sample's objects, which live as long as the device. */
    Frame prepare(Gpu gpu);

    /** Records the commands that fill {@link Gpu#picture()} and leave it in its home layout. */
    @FunctionalInterface
    interface Frame {
        /** Frames count from 0. */
        void record(VkCommandBuffer commands, int frame);

        /** These commands, a barrier, and then those of the next. */
        default Frame then(Gpu gpu, Frame next) {
            return (commands, frame) -> {
                record(commands, frame);
                gpu.barrier(commands);
                next.record(commands, frame);
            };
        }
    }

    /** The size of a picture in pixels. */
    record Size(int width, int height) {}
}
