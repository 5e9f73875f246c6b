package dev.vkreel.cli.command;

import dev.vkreel.analyzer.needs.Needs;
import dev.vkreel.cli.UsageException;
import dev.vkreel.cli.output.Terminal;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.profile.ProfileException;
import dev.vkreel.vulkan.profile.Target;
import dev.vkreel.vulkan.profile.Targets;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The lesser device that a command works for: {@code --target} and {@code --without}. */
final class TargetOptions {
    private static final String DEVICE = "device:";

    @Option(
            names = "--target",
            paramLabel = "T",
            description =
                    "A Vulkan Profiles file (FILE or FILE#PROFILE), device:D, or a built-in name such as vulkan-1.1, android-2022, roadmap-2024 or desktop-2023.")
    List<String> targets = new ArrayList<>();

    @Option(
            names = "--without",
            paramLabel = "F",
            split = ",",
            description = "Features to take away from the target, or from the device when there is no target.")
    List<String> without = new ArrayList<>();

    private @Nullable List<Target> named;

    boolean isGiven() {
        return !targets.isEmpty() || !without.isEmpty();
    }

    /** Reads the names and files, so that a mistake in them shows before any long work. */
    List<Target> check(Terminal terminal) {
        removed();
        if (named == null)
            named = targets.stream()
                    .flatMap(text -> find(text, terminal).stream())
                    .toList();
        return named;
    }

    /** Every target; with {@code --without} alone, the capture device less those features; with neither option, none. */
    List<Target> resolveAll(List<Needs> devices, Terminal terminal) {
        return isGiven() ? resolveAll(() -> captureDevice(devices), terminal) : List.of();
    }

    /** The one target, or else the capture device, less the features. */
    Target resolve(List<Needs> devices, Terminal terminal) {
        return single(resolveAll(() -> captureDevice(devices), terminal));
    }

    /** The one target, or else this device, less the features. */
    Target resolve(DeviceDescription device, Terminal terminal) {
        return single(resolveAll(() -> Target.of(device), terminal));
    }

    private List<Target> resolveAll(Supplier<Target> fallback, Terminal terminal) {
        List<Target> all = targets.isEmpty() ? List.of(fallback.get()) : check(terminal);
        return all.stream().map(target -> target.without(removed())).toList();
    }

    private static Target single(List<Target> all) {
        if (all.size() == 1) return all.getFirst();
        throw new UsageException("this command takes one target; choose among "
                + String.join(", ", all.stream().map(Target::name).toList()) + " (FILE#PROFILE picks one from a file)");
    }

    private Set<Feature> removed() {
        Set<Feature> features = new LinkedHashSet<>();
        try {
            without.stream()
                    .map(String::strip)
                    .filter(name -> !name.isEmpty())
                    .forEach(name -> features.add(Feature.named(name)));
        } catch (IllegalArgumentException e) {
            throw new UsageException(String.valueOf(e.getMessage()), e);
        }
        return features;
    }

    private static List<Target> find(String text, Terminal terminal) {
        if (text.regionMatches(true, 0, DEVICE, 0, DEVICE.length()))
            return List.of(
                    Target.of(Devices.choose(text.substring(DEVICE.length())).description()));
        try {
            return Targets.resolve(text, note -> terminal.message("vkreel: note: " + note));
        } catch (ProfileException e) {
            throw new UsageException(String.valueOf(e.getMessage()), e);
        }
    }

    private static Target captureDevice(List<Needs> devices) {
        return devices.stream()
                .map(Needs::description)
                .filter(Objects::nonNull)
                .distinct()
                .map(Target::of)
                .reduce(Target::or)
                .orElseThrow(() -> new UsageException(
                        "the trace describes no device to take features away from; name one with --target"));
    }
}
