package dev.vkreel.cli.command;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.cli.Exit;
import dev.vkreel.cli.supervisor.Child;
import dev.vkreel.replay.picture.Picture;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Trace;
import dev.vkreel.trace.TraceException;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import java.awt.image.BufferedImage;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import javax.imageio.ImageIO;

/**
 * A few small pictures from all over a trace.
 *
 * @param outcome the last line of the replay that gave them
 */
record Thumbnails(List<Picture> pictures, String outcome) {
    private static final int COUNT = 6;
    private static final int LONGEST_SIDE = 640;
    private static final int LAST_SUBMISSIONS = 200;
    private static final int RGBA = 4;

    /** Replays in another process, since a trace worth reporting may well crash the driver. */
    static Thumbnails of(Path file, Trace trace, List<String> deviceOption) {
        long frames = trace.summary().frames();
        long submits = trace.summary().submits();
        try (Scratch scratch = new Scratch()) {
            List<String> arguments = new ArrayList<>(List.of(
                    "replay", file.toAbsolutePath().toString(), "--timeout=60", "--screenshots=" + scratch.folder()));
            arguments.addAll(deviceOption);
            if (frames > 0)
                arguments.add("--frames="
                        + spread(frames)
                                .mapToObj(index -> String.valueOf(index + 1))
                                .collect(Collectors.joining(",")));
            else if (submits > LAST_SUBMISSIONS)
                arguments.addAll(List.of("--frame-by=submit", "--frames=" + (submits - LAST_SUBMISSIONS) + "-"));
            Child replay = Child.vkreel(arguments);
            List<File> saved = scratch.files().stream()
                    .filter(png -> png.getName().endsWith(".png"))
                    .toList();
            List<Picture> pictures = saved.isEmpty()
                    ? stored(trace)
                    : spread(saved.size())
                            .mapToObj(index -> shrink(read(saved.get((int) index))))
                            .toList();
            String outcome = replay.output()
                    .lines()
                    .filter(line -> replay.status() == Exit.OK && line.startsWith("replayed "))
                    .map(line -> line.replaceAll("^replayed |;.*", ""))
                    .findFirst()
                    .orElse(replay.lastLine());
            return new Thumbnails(
                    pictures, outcome.replace(file.toAbsolutePath().toString(), String.valueOf(file.getFileName())));
        }
    }

    private static List<Picture> stored(Trace trace) {
        Set<Long> chosen = spread(trace.summary().screenshots()).boxed().collect(Collectors.toSet());
        List<Picture> pictures = new ArrayList<>();
        long[] seen = {0};
        trace.forEach(event -> {
            if (event instanceof Event.Screenshot shot && chosen.contains(seen[0]++))
                pictures.add(
                        shrink(new Picture("stored screenshot " + seen[0], 0, shot.width(), shot.height(), shot.rgba())
                                .opaque()));
        });
        return pictures;
    }

    /** Indices from the first to the last. */
    private static LongStream spread(long count) {
        return LongStream.range(0, count == 0 ? 0 : COUNT)
                .map(i -> i * (count - 1) / (COUNT - 1))
                .distinct();
    }

    private static Picture read(File png) {
        try {
            BufferedImage image = ImageIO.read(png);
            ByteBuffer rgba = ByteBuffer.allocate(image.getWidth() * image.getHeight() * RGBA);
            for (int argb : image.getRGB(0, 0, image.getWidth(), image.getHeight(), null, 0, image.getWidth()))
                rgba.putInt(Integer.rotateLeft(argb, Byte.SIZE));
            return new Picture(
                            png.getName().replace(".png", ""),
                            0,
                            image.getWidth(),
                            image.getHeight(),
                            Bytes.wrap(rgba.array()))
                    .opaque();
        } catch (IOException e) {
            throw TraceException.of("read", png.toPath(), e);
        }
    }

    private static Picture shrink(Picture picture) {
        int step = Math.ceilDiv(Math.max(picture.width(), picture.height()), LONGEST_SIDE);
        int width = Math.ceilDiv(picture.width(), step);
        int height = Math.ceilDiv(picture.height(), step);
        byte[] small = new byte[width * height * RGBA];
        for (int at = 0; at < small.length; at++) {
            int sum = 0;
            for (int sample = 0; sample < step * step; sample++) {
                int x = Math.min(at / RGBA % width * step + sample % step, picture.width() - 1);
                int y = Math.min(at / RGBA / width * step + sample / step, picture.height() - 1);
                sum += picture.rgba().get((y * picture.width() + x) * RGBA + at % RGBA) & 255;
            }
            small[at] = (byte) (sum / (step * step));
        }
        return new Picture(picture.name(), picture.call(), width, height, Bytes.wrap(small));
    }
}
