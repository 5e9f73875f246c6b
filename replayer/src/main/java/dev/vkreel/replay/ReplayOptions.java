package dev.vkreel.replay;

import dev.vkreel.trace.Range;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.value.Bytes;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * What a replay does besides running the calls.
 *
 * @param frames those that are timed, and whose pictures are taken
 * @param stopAfter the last frame to run
 * @param shaders gives the code to use for each shader's code
 * @param restriction a lesser description of the backend's device, to which the replay must keep
 */
public record ReplayOptions(
        Range frames,
        boolean pictures,
        boolean verify,
        long stopAfter,
        UnaryOperator<Bytes> shaders,
        @Nullable DeviceDescription restriction) {
    /** All frames, with no pictures and no comparison. */
    public static final ReplayOptions PLAIN =
            new ReplayOptions(Range.ALL, false, false, Long.MAX_VALUE, UnaryOperator.identity(), null);

    /** All frames, with pictures. */
    public static final ReplayOptions PICTURES =
            new ReplayOptions(Range.ALL, true, false, Long.MAX_VALUE, UnaryOperator.identity(), null);

    /** All frames, with pictures and comparison. */
    public static final ReplayOptions FULL =
            new ReplayOptions(Range.ALL, true, true, Long.MAX_VALUE, UnaryOperator.identity(), null);

    public ReplayOptions withFrames(Range chosen) {
        return new ReplayOptions(chosen, pictures, verify, stopAfter, shaders, restriction);
    }
}
