package dev.vkreel.replay.trim;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.history.Runner;
import dev.vkreel.replay.picture.Picture;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32C;

/** Checksums of what a replay produced, in order. */
final class Outputs implements Runner.Receiver {
    private final List<Long> frames = new ArrayList<>();

    /** The images that were copied to the host. With frames in flight, the program reads the last ones after the range. */
    private final List<Long> copies = new ArrayList<>();

    private final List<Long> readbacks = new ArrayList<>();

    static Outputs of(Runner runner, Trace trace) {
        Outputs outputs = new Outputs();
        runner.run(trace, outputs);
        return outputs;
    }

    @Override
    public void picture(Picture picture) {
        (picture.name().startsWith("frame") ? frames : copies)
                .add(checksum(picture.texels().bytes().toArray()));
    }

    @Override
    public void readback(Event.Readback readback, long call, byte[] bytes) {
        readbacks.add(checksum(bytes));
    }

    boolean isEmpty() {
        return frames.isEmpty() && copies.isEmpty() && readbacks.isEmpty();
    }

    boolean endsWith(Outputs tail) {
        return endsWith(frames, tail.frames) && endsWith(copies, tail.copies) && endsWith(readbacks, tail.readbacks);
    }

    private static boolean endsWith(List<Long> all, List<Long> tail) {
        return tail.size() <= all.size()
                && all.subList(all.size() - tail.size(), all.size()).equals(tail);
    }

    private static long checksum(byte[] bytes) {
        CRC32C crc = new CRC32C();
        crc.update(bytes);
        return crc.getValue();
    }
}
