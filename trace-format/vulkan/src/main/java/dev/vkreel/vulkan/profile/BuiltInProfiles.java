package dev.vkreel.vulkan.profile;

import dev.vkreel.vulkan.feature.ApiVersion;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.VkFormatProperties3;
import dev.vkreel.vulkan.table.Table;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The table of published profiles, and the importer that writes it. */
public final class BuiltInProfiles {
    static final String FOLDER = "/dev/vkreel/vulkan/profile/";
    private static final int WIDTH = 120;
    private static final Map<String, String> SHORT_PREFIXES = Map.of(
            "VP_LUNARG_minimum_requirements_", "vulkan-",
            "VP_LUNARG_desktop_baseline_", "desktop-",
            "VP_KHR_roadmap_", "roadmap-",
            "VP_ANDROID_vulkan_profile_", "android-");

    private BuiltInProfiles() {}

    /** Loaded apart, since the importer must run without it. */
    private static final class Loaded {
        static final List<Table.Line> LINES = Table.read(FOLDER + "profiles.txt");
    }

    /** The short name of each, such as {@code android-2022}, with its published name. */
    public static Map<String, String> names() {
        Map<String, String> names = new TreeMap<>();
        Loaded.LINES.forEach(line -> names.put(shortName(line.word(1)), line.word(1)));
        return names;
    }

    /** By either name, in any case. */
    static @Nullable Profile find(String name) {
        return Loaded.LINES.stream()
                .filter(line -> line.word(1).equalsIgnoreCase(name)
                        || shortName(line.word(1)).equalsIgnoreCase(name))
                .findFirst()
                .map(BuiltInProfiles::parse)
                .orElse(null);
    }

    private static String shortName(String name) {
        for (Map.Entry<String, String> prefix : SHORT_PREFIXES.entrySet()) {
            if (name.startsWith(prefix.getKey()))
                return prefix.getValue()
                        + name.substring(prefix.getKey().length()).replace('_', '.');
        }
        return name.replaceFirst("VP_ANDROID_(\\d+)_requirements", "android-$1");
    }

    private static Profile parse(Table.Line profile) {
        Set<Feature> features = new HashSet<>();
        Set<String> extensions = new HashSet<>();
        Map<String, Double> limits = new HashMap<>();
        Map<Integer, VkFormatProperties3> formats = new HashMap<>();
        for (Table.Line line : profile.children()) {
            List<String> words = line.words().subList(1, line.words().size());
            switch (line.word(0)) {
                case "features" -> words.forEach(name -> features.add(Feature.named(name)));
                case "extensions" -> extensions.addAll(words);
                case "limits" ->
                    words.forEach(pair -> limits.put(
                            pair.substring(0, pair.indexOf('=')), limit(pair.substring(pair.indexOf('=') + 1))));
                default -> {
                    long[] bits = Arrays.stream(line.word(0).split("/", -1))
                            .mapToLong(hex -> Long.parseUnsignedLong(hex, 16))
                            .toArray();
                    words.forEach(name -> formats.put(
                            Format.named(name).value(), new VkFormatProperties3(bits[0], bits[1], bits[2])));
                }
            }
        }
        int[] version = Arrays.stream(profile.word(2).split("\\.", -1))
                .mapToInt(Integer::parseInt)
                .toArray();
        Target stated = new Target(
                profile.word(1),
                ApiVersion.of(version[0], version[1], version[2]),
                features,
                extensions,
                formats,
                new Limits(limits));
        return new Profile(stated, profile.words().subList(3, profile.words().size()), false);
    }

    private static double limit(String text) {
        return text.contains(".") ? Float.parseFloat(text) : Double.parseDouble(text);
    }

    /** Rewrites the table from files of Vulkan Profiles JSON. */
    public static void main(String[] arguments) throws IOException {
        if (arguments.length < 2) {
            System.err.println("usage: BuiltInProfiles TABLE_FILE PROFILES_JSON...");
            System.exit(2);
        }
        List<String> lines = new ArrayList<>(
                List.of(
                        "# Facts from the Vulkan profiles of Khronos, Google and LunarG. Written by BuiltInProfiles.",
                        "# profile NAME VERSION REQUIRED_PROFILE...; a line of formats starts with their linear/optimal/buffer features."));
        for (String file : Arrays.asList(arguments).subList(1, arguments.length)) {
            ProfileReader reader = new ProfileReader(Path.of(file));
            reader.names().forEach(name -> print(reader.profile(name), lines));
        }
        Files.writeString(Path.of(arguments[0]), String.join("\n", lines) + "\n");
    }

    private static void print(Profile profile, List<String> lines) {
        Target stated = profile.stated();
        lines.add(("profile " + stated.name() + " " + ApiVersion.fullText(stated.apiVersion()) + " "
                        + String.join(" ", profile.requires()))
                .strip());
        // The published minimums claim features that the specification leaves optional, so the registry decides those.
        if (!shortName(stated.name()).startsWith("vulkan-"))
            wrap("features", stated.features().stream().map(Feature::name).toList(), lines);
        wrap("extensions", stated.extensions(), lines);
        wrap(
                "limits",
                stated.properties().values().entrySet().stream()
                        .map(limit -> limit.getKey() + "=" + Limits.text(limit.getValue()))
                        .toList(),
                lines);
        Map<String, List<String>> alike = new LinkedHashMap<>();
        stated.formats()
                .forEach((format, support) -> alike.computeIfAbsent(
                                "%x/%x/%x"
                                        .formatted(
                                                support.linearTilingFeatures(),
                                                support.optimalTilingFeatures(),
                                                support.bufferFeatures()),
                                _ -> new ArrayList<>())
                        .add(Format.of(format).name().replace("VK_FORMAT_", "")));
        alike.forEach((bits, formats) -> wrap(bits, formats, lines));
    }

    private static void wrap(String head, Collection<String> words, List<String> lines) {
        boolean open = false;
        for (String word : words) {
            if (open && lines.getLast().length() + word.length() < WIDTH) lines.add(lines.removeLast() + " " + word);
            else lines.add("  " + head + " " + word);
            open = true;
        }
    }
}
