package dev.vkreel.cli.command;

import dev.vkreel.cli.UsageException;
import dev.vkreel.replay.driver.Drivers;
import dev.vkreel.replay.driver.ValidationMessage;
import dev.vkreel.softgpu.SoftGpu;
import dev.vkreel.vulkan.device.Backend;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.device.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The devices that can replay: the real ones in the loader's order, then the software GPU. */
final class Devices {
    private Devices() {}

    /** A device, by its name and its index among the real ones. */
    record Device(String name, int index, boolean soft) {
        DeviceDescription description() {
            if (!soft) return Drivers.installed().description(index);
            try (Backend backend = new SoftGpu()) {
                return backend.description();
            }
        }

        /** Messages of the validation layer go to the listener; with none, the layer is not loaded. */
        Backend open(@Nullable Consumer<ValidationMessage> validation) {
            if (soft && validation != null)
                throw new UsageException(
                        "the validation layer needs a real driver; choose one with --device (see 'vkreel devices')");
            return soft ? new SoftGpu() : Drivers.installed().open(index, validation);
        }
    }

    static List<Device> all() {
        List<Device> devices = new ArrayList<>();
        for (String name : realNames()) devices.add(new Device(name, devices.size(), false));
        devices.add(new Device(SoftGpu.NAME, devices.size(), true));
        return devices;
    }

    /** By {@code soft}, an index, or part of a name in any case. With no choice, the first real device, else soft. */
    static Device choose(@Nullable String choice) {
        if (SoftGpu.NAME.equalsIgnoreCase(choice)) return new Device(SoftGpu.NAME, 0, true);
        List<Device> devices = all();
        if (choice == null) return devices.getFirst();
        for (Device device : devices) {
            if (choice.matches("\\d{1,2}")
                    ? device.index() == Integer.parseInt(choice)
                    : !device.soft()
                            && device.name().toLowerCase(Locale.ROOT).contains(choice.toLowerCase(Locale.ROOT)))
                return device;
        }
        if (devices.size() == 1)
            throw new UsageException("no Vulkan driver was found, so there is no device '" + choice
                    + "'; install one (such as mesa-vulkan-drivers), or use --device soft");
        throw new UsageException("there is no device '" + choice + "'; choose from "
                + String.join(", ", devices.stream().map(Device::name).toList()));
    }

    private static List<String> realNames() {
        try {
            return Drivers.installed().names();
        } catch (Refusal noLoader) {
            return List.of();
        }
    }
}
