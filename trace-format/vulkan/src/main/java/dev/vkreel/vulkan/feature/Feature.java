package dev.vkreel.vulkan.feature;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * One optional feature, whichever struct or extension names it. There is one instance of each, so they compare with
 * {@code ==}. Core features sort first, by version.
 */
public final class Feature implements Comparable<Feature> {
    /** The extensions that switched a feature on before it had a name. */
    private static final Map<String, String> IMPLIED_BY = Map.of(
            "shaderDrawParameters", "VK_KHR_shader_draw_parameters",
            "drawIndirectCount", "VK_KHR_draw_indirect_count",
            "samplerMirrorClampToEdge", "VK_KHR_sampler_mirror_clamp_to_edge",
            "descriptorIndexing", "VK_EXT_descriptor_indexing",
            "samplerFilterMinmax", "VK_EXT_sampler_filter_minmax",
            "shaderOutputViewportIndex", "VK_EXT_shader_viewport_index_layer",
            "shaderOutputLayer", "VK_EXT_shader_viewport_index_layer",
            "pushDescriptor", "VK_KHR_push_descriptor");

    private final String name;
    private final int index;
    final List<FeatureStruct> structs = new ArrayList<>();

    Feature(String name, int index) {
        this.name = name;
        this.index = index;
    }

    public static List<Feature> all() {
        return FeatureStruct.FEATURES;
    }

    /** By its name in any case. */
    public static @Nullable Feature find(String name) {
        return FeatureStruct.BY_LOWER_CASE_NAME.get(name.toLowerCase(Locale.ROOT));
    }

    /** Like {@link #find}, but throws an {@link IllegalArgumentException} whose message suggests a near name. */
    public static Feature named(String name) {
        Feature feature = find(name);
        if (feature != null) return feature;
        String suggestion = Suggestion.among(all().stream().map(Feature::name).toList(), name);
        throw new IllegalArgumentException("there is no feature '" + name + "'"
                + (suggestion.isEmpty() ? "; use Vulkan's names, such as wideLines" : suggestion));
    }

    /** A modifiable, sorted set of features by name. */
    public static NavigableSet<Feature> setOf(String... names) {
        NavigableSet<Feature> features = new TreeSet<>();
        for (String name : names) features.add(named(name));
        return features;
    }

    /** The member's name. Where two extensions give different features one name, the lesser has a vendor suffix. */
    public String name() {
        return name;
    }

    /** Its place in {@link #all}. */
    public int index() {
        return index;
    }

    /** The version that made it core, or 0. */
    public int coreVersion() {
        return structs.getFirst().unifiedVersion();
    }

    /** The structs that hold it; for a core feature, the one of its version comes first. */
    public List<FeatureStruct> structs() {
        return Collections.unmodifiableList(structs);
    }

    /** The extension whose presence means this feature, or null. */
    public @Nullable String impliedBy() {
        return IMPLIED_BY.get(name);
    }

    /** The extensions through which a device can offer it. */
    public List<String> extensions() {
        Set<String> names = new LinkedHashSet<>();
        for (FeatureStruct struct : structs) {
            for (Provider provider : struct.providers()) {
                if (provider.isExtension()) names.add(provider.name());
            }
        }
        String implying = impliedBy();
        if (implying != null) names.add(implying);
        return List.copyOf(names);
    }

    /** The features that these extensions switch on by themselves. */
    public static NavigableSet<Feature> impliedBy(Collection<String> extensions) {
        NavigableSet<Feature> features = new TreeSet<>();
        IMPLIED_BY.forEach((feature, extension) -> {
            if (extensions.contains(extension)) features.add(named(feature));
        });
        return features;
    }

    @Override
    public int compareTo(Feature other) {
        return Integer.compare(index, other.index);
    }

    @Override
    public String toString() {
        return name;
    }
}
