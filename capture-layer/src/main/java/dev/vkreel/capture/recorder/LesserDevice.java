package dev.vkreel.capture.recorder;

import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.profile.Target;
import dev.vkreel.vulkan.profile.Targets;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.table.Members;
import dev.vkreel.vulkan.value.Floats;
import dev.vkreel.vulkan.value.Ints;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Works out what the layer must change in a device's answers for {@code VKREEL_TARGET} and {@code VKREEL_WITHOUT}. */
final class LesserDevice {
    private final String target;
    private final String without;
    private final String programFolder;
    private final StringBuilder lines = new StringBuilder();

    LesserDevice(String target, String without, String programFolder) {
        this.target = target;
        this.without = without;
        this.programFolder = programFolder;
    }

    /** With no folder in it, since it goes into the trace. */
    String name() {
        return (target.isEmpty() ? "the device" : target.substring(target.lastIndexOf('/') + 1))
                + (without.isEmpty() ? "" : " without " + without);
    }

    /** One change a line, as {@code lesser.c} reads them. */
    String changesTo(DeviceDescription device) {
        List<Feature> removed = Arrays.stream(without.split(",", -1))
                .map(String::strip)
                .filter(name -> !name.isEmpty())
                .map(Feature::named)
                .toList();
        DeviceDescription lesser = (target.isEmpty() ? Target.of(device) : named())
                .without(removed)
                .restrict(device);
        for (VkExtensionProperties extension : device.extensions()) {
            if (!lesser.hasExtension(extension.extensionName()))
                lines.append("extension ").append(extension.extensionName()).append('\n');
        }
        device.formats().forEach((format, whole) -> {
            VkFormatProperties3 kept = lesser.format(format);
            if (!kept.equals(whole))
                lines.append("format %d %x %x %x\n"
                        .formatted(
                                format,
                                kept.linearTilingFeatures(),
                                kept.optimalTilingFeatures(),
                                kept.bufferFeatures()));
        });
        compare(device.features().sType(), "", device.features(), lesser.features());
        compare(device.properties().sType(), "", device.properties(), lesser.properties());
        return lines.toString();
    }

    private Target named() {
        if (target.startsWith("device:"))
            throw new IllegalArgumentException(
                    "VKREEL_TARGET cannot name a device; write its profile with 'vkreel profile'");
        Path folder = Path.of(programFolder);
        boolean file = Files.exists(folder.resolve(target.replaceFirst("#[^#]*$", "")));
        List<Target> found = Targets.resolve(file ? folder.resolve(target).toString() : target, _ -> {});
        if (found.size() != 1)
            throw new IllegalArgumentException(target + " holds several profiles; choose one with FILE#PROFILE");
        return found.getFirst();
    }

    private void compare(int sType, String path, @Nullable Object whole, @Nullable Object lesser) {
        if (whole == null || lesser == null || Objects.equals(whole, lesser)) return;
        switch (lesser) {
            case Chain chain ->
                chain.forEach(struct -> compare(struct.sType(), "", ((Chain) whole).find(struct.getClass()), struct));
            case Struct struct -> {
                for (Members.Member member : Members.of(struct.getClass())) {
                    compare(
                            sType,
                            (path.isEmpty() ? "" : path + ".") + member.name(),
                            member.get(whole),
                            member.get(struct));
                }
            }
            case Boolean flag -> member(sType, path, 0, flag ? 1 : 0);
            case Float number -> member(sType, path, 0, Float.floatToRawIntBits(number));
            case Number number -> member(sType, path, 0, number.longValue());
            case Ints numbers -> {
                for (int i = 0; i < numbers.size(); i++) member(sType, path, i, numbers.get(i));
            }
            case Floats numbers -> {
                for (int i = 0; i < numbers.size(); i++)
                    member(sType, path, i, Float.floatToRawIntBits(numbers.get(i)));
            }
            default -> throw new IllegalStateException("a target cannot change " + path);
        }
    }

    private void member(int sType, String path, int index, long bits) {
        lines.append("member %d %s %d %x\n".formatted(sType, path, index, bits));
    }
}
