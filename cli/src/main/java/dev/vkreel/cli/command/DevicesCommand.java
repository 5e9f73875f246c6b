package dev.vkreel.cli.command;

import dev.vkreel.cli.command.Devices.Device;
import dev.vkreel.cli.output.Json;
import dev.vkreel.cli.output.Terminal;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.feature.ApiVersion;
import dev.vkreel.vulkan.struct.VkPhysicalDeviceDriverProperties;
import dev.vkreel.vulkan.table.EnumNames;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code vkreel devices}. */
@Command(
        name = "devices",
        description = "Lists the devices that can replay. The first is the default.",
        footer = "%nExample:%n  vkreel devices")
public final class DevicesCommand implements Runnable {
    @Spec
    CommandSpec spec = CommandSpec.create();

    @Option(names = "--json", description = "Print one JSON document.")
    boolean json;

    @Override
    public void run() {
        Terminal terminal = Terminal.of(spec);
        List<Device> devices = Devices.all();
        if (devices.size() == 1)
            terminal.warning(
                    "no Vulkan driver was found; install one (such as mesa-vulkan-drivers) to replay on more than soft");
        if (json) {
            Json.document(
                    terminal.out(),
                    out -> Json.objects(out, "devices", devices, device -> {
                        DeviceDescription description = device.description();
                        out.writeNumberField("index", device.index());
                        out.writeStringField("name", device.name());
                        out.writeStringField("type", type(description));
                        out.writeStringField("apiVersion", ApiVersion.fullText(description.apiVersion()));
                        out.writeStringField("driver", driver(description));
                    }));
            return;
        }
        int width = devices.stream()
                .mapToInt(device -> device.name().length())
                .max()
                .orElseThrow();
        for (Device device : devices) {
            DeviceDescription description = device.description();
            terminal.result("%d  %s  Vulkan %-8s %s, %s"
                    .formatted(
                            device.index(),
                            device.name() + " ".repeat(width - device.name().length()),
                            ApiVersion.fullText(description.apiVersion()),
                            type(description),
                            driver(description)));
        }
    }

    private static String type(DeviceDescription device) {
        return EnumNames.of(
                        "VkPhysicalDeviceType", device.properties().properties().deviceType())
                .replace("VK_PHYSICAL_DEVICE_TYPE_", "")
                .toLowerCase(Locale.ROOT);
    }

    private static String driver(DeviceDescription device) {
        VkPhysicalDeviceDriverProperties driver =
                device.properties().pNext().find(VkPhysicalDeviceDriverProperties.class);
        return driver == null ? "" : (driver.driverName() + " " + driver.driverInfo()).strip();
    }
}
