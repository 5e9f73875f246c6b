package dev.vkreel.analyzer.remap.format;

import dev.vkreel.analyzer.remap.memory.Range;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.trace.Event;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.format.Format;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What the host and transfer commands have put into buffers by the time that a command runs, for any pass. */
public final class HostBytes {
    private final Schedule schedule;
    private final Mirror mirror;

    /** Only the given memory objects are followed. */
    public HostBytes(Pass pass, Set<Long> memories) {
        schedule = new Schedule(pass);
        mirror = new Mirror(pass, schedule, memories);
    }

    public void follow(Event.MemoryWrite write) {
        mirror.hostWrite(write);
    }

    public void follow(Call call) {
        Call plain = call instanceof Cmd cmd ? Copy.plain(cmd) : call;
        schedule.follow(plain);
        mirror.follow(plain);
    }

    /** Runs a step each time that the GPU comes to this point of a recording. */
    public void whenRun(long commandBuffer, Runnable step) {
        schedule.add(commandBuffer, step);
    }

    /** Reads equal records into one array, now or in a later step. It gives null when the GPU may have written them. */
    public Supplier<byte @Nullable []> reader(Range first, int size, long stride, int count) {
        return mirror.inBuffer(
                first.buffer(), first.offset(), new Format.BufferLayout(size, stride, count, stride * count, 1))::read;
    }
}
