package dev.vkreel.cli.remap;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.analyzer.fit.Preflight;
import dev.vkreel.analyzer.needs.Needs;
import dev.vkreel.analyzer.needs.Use;
import dev.vkreel.analyzer.remap.Change;
import dev.vkreel.analyzer.remap.Remap;
import dev.vkreel.analyzer.rules.Scanner;
import dev.vkreel.replay.ReplayOptions;
import dev.vkreel.replay.Replays;
import dev.vkreel.replay.driver.Drivers;
import dev.vkreel.replay.picture.Picture;
import dev.vkreel.softgpu.SoftGpu;
import dev.vkreel.testing.Driver;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.device.Backend;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.profile.Target;
import dev.vkreel.vulkan.value.Bytes;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import javax.imageio.ImageIO;

/**
 * A trace that was remapped and then run on a real driver. Making one checks what every remap owes: the analysis finds
 * nothing in the result, a second remap changes nothing, the validation layer reports no error, and if it is exact, the
 * software GPU draws the very same pictures before and after.
 */
public record Trial(Remap remap, Replays.Outcome outcome) {
    private static final Map<Driver, Target> TARGETS = new EnumMap<>(Driver.class);

    /** A sample, captured on a driver and run there on a device without some features. */
    public static Trial without(Driver driver, String sample, String... features) {
        Captures.picture(driver, sample);
        return of(Captures.on(driver).get(sample), target(driver, features), driver);
    }

    public static Trial of(Trace trace, Target target, Driver driver) {
        return of(trace, Remap.plan(trace, "test.reel", target), target, driver);
    }

    public static Trial of(Trace trace, Remap remap, Target target, Driver driver) {
        Trace result = checked(remap, target);
        Replays.Outcome outcome = Replays.validated(driver.deviceName(), result);
        if (remap.isExact()
                && remap.changes().stream().anyMatch(change -> !change.how().equals(Change.DROPPED))) {
            assertThat(onSoft(result).equals(onSoft(trace)))
                    .as("the same pictures on soft after %s", remap.changes())
                    .isTrue();
        }
        assertThat(outcome.errors()).as("validation errors").isEmpty();
        return new Trial(remap, outcome);
    }

    private static List<Bytes> onSoft(Trace trace) {
        SoftGpu soft = new SoftGpu();
        List<Picture> pictures = Replays.on(
                        soft, Preflight.fit(trace, Target.of(soft.description()), _ -> {}), ReplayOptions.PICTURES)
                .pictures();
        assertThat(pictures).isNotEmpty();
        return pictures.stream().map(Picture::rgba).toList();
    }

    /** The result as its file reads, after all checks but the replay. */
    public static Trace checked(Remap remap, Target target) {
        assertThat(remap.blocked()).isEmpty();
        Trace result = Trace.open(Captures.write(remap.trace(), newFile(".reel")));
        List<Needs> devices = Scanner.scan(result);
        for (Needs needs : devices) {
            assertThat(needs.missingOn(target)).isEmpty();
            assertThat(needs.enabled()).allMatch(target::has, "offered by the target");
            needs.used()
                    .forEach((feature, uses) -> assertThat(needs.enabled().contains(feature)
                                    || uses.stream().noneMatch(Use::required))
                            .as("%s is enabled: %s", feature, uses)
                            .isTrue());
        }
        Remap again = Remap.plan(result, "again.reel", devices, target);
        assertThat(again.changes()).isEmpty();
        assertThat(events(again.trace())).isEqualTo(events(result));
        return result;
    }

    public static synchronized Target target(Driver driver, String... without) {
        return TARGETS.computeIfAbsent(driver, _ -> {
                    try (Backend backend = Drivers.open(driver.deviceName())) {
                        return Target.of(backend.description());
                    }
                })
                .without(Feature.setOf(without));
    }

    /** What the report says about a feature. */
    public Change change(String feature) {
        assertThat(remap.changes()).extracting(Change::feature).contains(feature);
        return remap.changes().stream()
                .filter(change -> change.feature().equals(feature))
                .findFirst()
                .orElseThrow();
    }

    /** The last picture of the replay, as a PNG file. */
    public Path picture() {
        Picture picture = outcome.lastPicture();
        ByteBuffer rgba = picture.rgba().buffer().order(ByteOrder.BIG_ENDIAN);
        BufferedImage image = new BufferedImage(picture.width(), picture.height(), BufferedImage.TYPE_INT_ARGB);
        for (int i = 0; i < picture.width() * picture.height(); i++)
            image.setRGB(i % picture.width(), i / picture.width(), Integer.rotateRight(rgba.getInt(), Byte.SIZE));
        Path file = newFile(".png");
        try {
            ImageIO.write(image, "png", file.toFile());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return file;
    }

    static List<Event> events(Trace trace) {
        List<Event> events = new ArrayList<>();
        trace.forEach(events::add);
        return events;
    }

    private static Path newFile(String ending) {
        try {
            return Files.createTempDirectory(Captures.FOLDER, "trial").resolve("result" + ending);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
