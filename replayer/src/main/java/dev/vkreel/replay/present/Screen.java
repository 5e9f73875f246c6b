package dev.vkreel.replay.present;

import dev.vkreel.replay.picture.Picture;

/** Where presented frames go. */
public interface Screen {
    /** Whether the frame that is about to be presented is worth reading back. */
    boolean wants(long swapchain);

    void show(long swapchain, Picture frame);
}
