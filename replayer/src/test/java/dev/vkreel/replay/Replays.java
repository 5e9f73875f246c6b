package dev.vkreel.replay;

import dev.vkreel.replay.driver.Drivers;
import dev.vkreel.replay.driver.ValidationMessage;
import dev.vkreel.replay.picture.Picture;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.device.Backend;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Replays a short trace and keeps all that comes of it in memory. */
public final class Replays {
    private Replays() {}

    /** The validation errors are empty unless the replay ran under the layer. */
    public record Outcome(
            ReplayReport report, List<Picture> pictures, List<String> warnings, List<ValidationMessage> errors) {
        public Picture lastPicture() {
            return pictures.getLast();
        }
    }

    /** With pictures and comparison. It closes the backend. */
    public static Outcome on(Backend backend, Trace trace) {
        return on(backend, trace, ReplayOptions.FULL);
    }

    public static Outcome on(Backend backend, Trace trace, ReplayOptions options) {
        List<Picture> pictures = new ArrayList<>();
        List<String> warnings = new ArrayList<>();
        try (backend) {
            ReplayReport report = Replayer.replay(trace, backend, options, new Observer() {
                @Override
                public void picture(Picture picture) {
                    pictures.add(picture);
                }

                @Override
                public void warning(String text) {
                    warnings.add(text);
                }
            });
            return new Outcome(report, pictures, warnings, List.of());
        }
    }

    /** On the real device with this in its name, under the validation layer. */
    public static Outcome validated(String partOfName, Trace trace) {
        List<ValidationMessage> messages = Collections.synchronizedList(new ArrayList<>());
        Outcome outcome = on(Drivers.open(partOfName, messages::add), trace);
        return new Outcome(
                outcome.report(),
                outcome.pictures(),
                outcome.warnings(),
                messages.stream().filter(ValidationMessage::error).toList());
    }
}
