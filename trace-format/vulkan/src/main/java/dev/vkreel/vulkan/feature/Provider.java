package dev.vkreel.vulkan.feature;

import dev.vkreel.vulkan.table.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A Vulkan version or an extension: what brings commands, structs, enum values and features. */
public final class Provider {
    private static final Map<String, Provider> BY_NAME = new LinkedHashMap<>();

    static {
        for (Table.Line line : Table.read("requirements.txt")) {
            Provider provider = new Provider(line);
            BY_NAME.put(provider.name, provider);
        }
    }

    /** Apart, since a plain replay does without it. */
    private static final class Items {
        static final Map<String, List<Provider>> PROVIDERS = new HashMap<>();

        static {
            for (Provider provider : BY_NAME.values()) {
                for (Table.Line item : provider.line.children()) {
                    if (item.word(0).equals("feature") || item.word(0).equals("revision")) continue;
                    List<Provider> providers = PROVIDERS.computeIfAbsent(item.word(1), _ -> new ArrayList<>(2));
                    if (!providers.contains(provider)) providers.add(provider);
                }
            }
        }
    }

    private final String name;
    private final Table.Line line;
    private final int version;

    /** A device must support one of these features when the condition holds. */
    public record Obligation(List<Feature> anyOf, Depends when) {}

    private Provider(Table.Line line) {
        this.line = line;
        name = line.word(1);
        String[] parts = name.split("_", -1);
        version = line.word(0).equals("version")
                ? ApiVersion.of(Integer.parseInt(parts[2]), Integer.parseInt(parts[3]), 0)
                : 0;
    }

    /** Versions first, then extensions by number. */
    public static Collection<Provider> all() {
        return Collections.unmodifiableCollection(BY_NAME.values());
    }

    public static @Nullable Provider find(String name) {
        return BY_NAME.get(name);
    }

    /** Those that bring a command, type or added enum value under exactly this spelling. */
    public static List<Provider> of(String item) {
        return Collections.unmodifiableList(Items.PROVIDERS.getOrDefault(item, List.of()));
    }

    /** Each once: versions first, then extensions by name. */
    static List<Provider> sorted(Collection<Provider> providers) {
        return providers.stream()
                .distinct()
                .sorted(Comparator.comparing(Provider::isExtension).thenComparing(Provider::name))
                .toList();
    }

    public String name() {
        return name;
    }

    /** The packed version number, or 0 for an extension. */
    public int version() {
        return version;
    }

    public boolean isExtension() {
        return version == 0;
    }

    public boolean isInstanceExtension() {
        return line.get("type").equals("instance");
    }

    public Depends depends() {
        return Depends.parse(line.get("depends"));
    }

    /** The version that took this extension in, perhaps by way of another extension, or 0. */
    public int promotedTo() {
        Provider successor = BY_NAME.get(line.get("promotedto"));
        return successor == null ? 0 : successor.isExtension() ? successor.promotedTo() : successor.version;
    }

    /**
     * Whether a replay needs nothing of it from its device: it belongs to the instance, presents, or shares memory and
     * signals with other processes.
     */
    public boolean isLeftToReplay() {
        return isInstanceExtension() || name.contains("_external_") || isWindowSystem();
    }

    /** Whether it serves surfaces and presentation. */
    public boolean isWindowSystem() {
        return name.equals("VK_KHR_surface")
                || !depends().holds(other -> {
                    Provider needed = BY_NAME.get(other);
                    return needed == null || !needed.isWindowSystem();
                });
    }

    /** The names of what it brings: {@code kind} is {@code command}, {@code type} or {@code enum}. */
    public List<String> items(String kind) {
        return line.children().stream()
                .filter(item -> item.word(0).equals(kind))
                .map(item -> item.word(1))
                .distinct()
                .toList();
    }

    /** The features that a device with this version or extension must support. */
    public List<Obligation> obligations() {
        Set<Obligation> obligations = new LinkedHashSet<>();
        for (Table.Line item : line.children()) {
            if (item.word(0).equals("feature")) {
                List<Feature> anyOf = Arrays.stream(item.word(1).split(",", -1))
                        .map(member -> FeatureStruct.feature(item.get("struct"), member))
                        .filter(Objects::nonNull)
                        .toList();
                if (!anyOf.isEmpty()) obligations.add(new Obligation(anyOf, Depends.parse(item.get("depends"))));
            }
        }
        return List.copyOf(obligations);
    }

    /** For messages: {@code Vulkan 1.2}, or the extension's name. */
    @Override
    public String toString() {
        return isExtension() ? name : "Vulkan " + ApiVersion.text(version);
    }
}
