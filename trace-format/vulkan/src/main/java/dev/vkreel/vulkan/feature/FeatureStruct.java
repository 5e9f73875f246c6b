package dev.vkreel.vulkan.feature;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.codec.Decoder;
import dev.vkreel.vulkan.codec.Encoder;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.table.Members;
import dev.vkreel.vulkan.table.Table;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A type of struct whose members are features. */
public final class FeatureStruct {
    private static final List<String> UNIFIED = List.of(
            "VkPhysicalDeviceFeatures",
            "VkPhysicalDeviceVulkan11Features",
            "VkPhysicalDeviceVulkan12Features",
            "VkPhysicalDeviceVulkan13Features",
            "VkPhysicalDeviceVulkan14Features");
    private static final Map<String, FeatureStruct> BY_NAME = new LinkedHashMap<>();
    static final Map<String, Feature> BY_LOWER_CASE_NAME = new LinkedHashMap<>();
    static final List<Feature> FEATURES;

    static {
        for (String name : UNIFIED)
            BY_NAME.put(name, new FeatureStruct(Objects.requireNonNull(Spellings.struct(name))));
        for (Table.Line line : Spellings.extending("VkPhysicalDeviceFeatures2")) {
            if (!BY_NAME.containsKey(line.word(1))) BY_NAME.put(line.word(1), new FeatureStruct(line));
        }
        FEATURES = List.copyOf(BY_LOWER_CASE_NAME.values());
    }

    private final String name;
    private final Map<String, Feature> members = new LinkedHashMap<>();

    private FeatureStruct(Table.Line declaration) {
        name = declaration.word(1);
        for (Table.Line member : declaration.children()) {
            if (!member.word(1).equals("VkBool32")) continue;
            String featureName = member.has("featurelink") ? member.get("featurelink") : member.word(0);
            Feature feature = BY_LOWER_CASE_NAME.get(featureName.toLowerCase(Locale.ROOT));
            if (feature == null) {
                feature = new Feature(featureName, BY_LOWER_CASE_NAME.size());
                BY_LOWER_CASE_NAME.put(featureName.toLowerCase(Locale.ROOT), feature);
            }
            feature.structs.add(this);
            members.put(member.word(0), feature);
        }
    }

    /** By any of its names. */
    public static @Nullable FeatureStruct find(String name) {
        return BY_NAME.get(Spellings.canonical(name));
    }

    /** The type of a struct, or null when it holds no features. {@code VkPhysicalDeviceFeatures2} counts as its one member. */
    public static @Nullable FeatureStruct of(Struct struct) {
        return BY_NAME.get(unwrap(struct).getClass().getSimpleName());
    }

    public static @Nullable Feature feature(String struct, String member) {
        FeatureStruct type = find(struct);
        return type == null ? null : type.members.get(member);
    }

    public String name() {
        return name;
    }

    /** The features by member name, in the order of the struct. */
    public Map<String, Feature> members() {
        return Collections.unmodifiableMap(members);
    }

    /** For the struct that gathers a version's features, that version; else 0. */
    public int unifiedVersion() {
        int minor = UNIFIED.indexOf(name);
        return minor < 0 ? 0 : VK_API_VERSION_1_0 + ApiVersion.of(0, minor, 0);
    }

    public List<Provider> providers() {
        return Spellings.providers(name);
    }

    /** The features that are true in a struct of this type. */
    public NavigableSet<Feature> read(Struct struct) {
        // All members are booleans, and packing them is much cheaper than reflection in a cold JVM.
        Encoder packed = new Encoder();
        unwrap(struct).writeMembers(packed);
        Decoder values = decoder(packed);
        NavigableSet<Feature> features = new TreeSet<>();
        for (Feature feature : members.values()) {
            if (values.bool()) features.add(feature);
        }
        return features;
    }

    /** The 1.0 features that pass a test. */
    public static VkPhysicalDeviceFeatures core(Predicate<Feature> set) {
        return VkPhysicalDeviceFeatures.read(
                Objects.requireNonNull(BY_NAME.get(UNIFIED.getFirst())).pack(set));
    }

    /** A struct of this type with the features that pass a test; null when traces cannot hold the type. */
    public @Nullable Chained make(Predicate<Feature> set) {
        if (unifiedVersion() == VK_API_VERSION_1_0) return new VkPhysicalDeviceFeatures2(Chain.EMPTY, core(set));
        try {
            Class<? extends Chained> type =
                    Class.forName(Chained.class.getPackageName() + "." + name).asSubclass(Chained.class);
            return Structs.read(Members.zero(type).sType(), pack(set));
        } catch (ClassNotFoundException _) {
            return null;
        }
    }

    private Decoder pack(Predicate<Feature> set) {
        Encoder packed = new Encoder();
        for (Feature feature : members.values()) packed.bool(set.test(feature));
        return decoder(packed);
    }

    private static Decoder decoder(Encoder packed) {
        Decoder decoder = new Decoder();
        decoder.reset(packed.array(), 0, packed.size());
        return decoder;
    }

    private static Struct unwrap(Struct struct) {
        return struct instanceof VkPhysicalDeviceFeatures2 outer ? outer.features() : struct;
    }

    @Override
    public String toString() {
        return name;
    }
}
