package dev.vkreel.replay.check;

import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.table.EnumNames;
import java.util.function.ToIntFunction;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Refuses a demand that the replay device cannot meet. One that the capture device could not meet either is the
 * program's own fault, and is replayed as it was made.
 */
record Demands(DeviceDescription device, @Nullable DeviceDescription captured) {
    void format(int format, ToLongFunction<VkFormatProperties3> kind, long features) {
        long missing = features & ~kind.applyAsLong(device.format(format));
        if (captured != null) missing &= kind.applyAsLong(captured.format(format));
        if (missing == 0) return;
        throw new Refusal(device.name() + " lacks " + EnumNames.of("VkFormat", format)
                + (device.formats().containsKey(format)
                        ? " with " + EnumNames.of("VkFormatFeatureFlags2", missing)
                        : ""));
    }

    void atMost(String limit, ToIntFunction<VkPhysicalDeviceLimits> value, long needed) {
        long most = Integer.toUnsignedLong(value.applyAsInt(device.limits()));
        if (needed > most
                && (captured == null || needed <= Integer.toUnsignedLong(value.applyAsInt(captured.limits()))))
            throw new Refusal(device.name() + " has a " + limit + " of " + most + ", and the trace needs " + needed);
    }

    void aligned(String limit, ToLongFunction<VkPhysicalDeviceLimits> value, long offset) {
        long alignment = Math.max(1, value.applyAsLong(device.limits()));
        if (offset % alignment != 0 && (captured == null || alignment > value.applyAsLong(captured.limits())))
            throw new Refusal(device.name() + " has a " + limit + " of " + alignment
                    + ", and the trace uses an offset of " + offset);
    }
}
