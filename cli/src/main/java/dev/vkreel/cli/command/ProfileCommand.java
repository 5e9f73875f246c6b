package dev.vkreel.cli.command;

import dev.vkreel.cli.UsageException;
import dev.vkreel.cli.output.Json;
import dev.vkreel.cli.output.Terminal;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.FrameBy;
import dev.vkreel.vulkan.call.CreateDevice;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.profile.BuiltInProfiles;
import dev.vkreel.vulkan.profile.ProfileWriter;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code vkreel profile}. */
@Command(
        name = "profile",
        description = "Writes a device, or the devices that a trace ran on, as Vulkan Profiles JSON for --target.",
        footer =
                "%nExamples:%n  vkreel profile --device llvmpipe > lavapipe.json%n  vkreel profile cube.reel > their-gpu.json")
public final class ProfileCommand implements Runnable {
    @Spec
    CommandSpec spec = CommandSpec.create();

    @Parameters(arity = "0..1", paramLabel = "TRACE", description = "A .reel file.")
    @Nullable
    Path file;

    @Option(names = "--device", paramLabel = "D", description = "soft, an index, or part of a name.")
    @Nullable
    String device;

    @Option(names = "--list", description = "List the built-in targets instead.")
    boolean list;

    @Mixin
    TargetOptions target = new TargetOptions();

    @Override
    public void run() {
        Terminal terminal = Terminal.of(spec);
        if (list) {
            BuiltInProfiles.names()
                    .forEach((name, published) -> terminal.result("%-14s %s".formatted(name, published)));
            return;
        }
        if ((file == null) == (device == null))
            throw new UsageException("give either a trace or --device; see 'vkreel profile --help'");
        List<DeviceDescription> devices =
                file == null ? List.of(Devices.choose(device).description()) : devicesOf(file, terminal);
        List<DeviceDescription> offered = devices.stream()
                .map(own -> target.isGiven() ? target.resolve(own, terminal).restrict(own) : own)
                .toList();
        Json.document(terminal.out(), json -> ProfileWriter.write(json, offered));
    }

    private static List<DeviceDescription> devicesOf(Path file, Terminal terminal) {
        Map<Long, DeviceDescription> seen = new LinkedHashMap<>();
        Set<DeviceDescription> used = new LinkedHashSet<>();
        TraceInput.open(file, FrameBy.PRESENT, terminal).forEach(event -> {
            if (event instanceof Event.DeviceSeen found) seen.put(found.physicalDevice(), found.description());
            if (event instanceof Event.Called called
                    && called.call() instanceof CreateDevice create
                    && seen.containsKey(create.physicalDevice())) used.add(seen.get(create.physicalDevice()));
        });
        if (seen.isEmpty()) throw new UsageException(file + " describes no device, as the program never created one");
        return List.copyOf(used.isEmpty() ? new LinkedHashSet<>(seen.values()) : used);
    }
}
