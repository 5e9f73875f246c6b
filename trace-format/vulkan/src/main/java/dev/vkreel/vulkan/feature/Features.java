package dev.vkreel.vulkan.feature;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.struct.*;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;

/** Reads and changes the features of a device's create info or description, by whichever route they are given. */
public final class Features {
    private Features() {}

    /** What {@code pEnabledFeatures}, the chain and the implying extensions switch on. */
    public static NavigableSet<Feature> enabled(VkDeviceCreateInfo info) {
        NavigableSet<Feature> features = Feature.impliedBy(info.ppEnabledExtensionNames());
        features.addAll(read(structs(info)));
        return features;
    }

    /** What any of the device's structs or implying extensions reports. */
    public static NavigableSet<Feature> supported(DeviceDescription device) {
        NavigableSet<Feature> features = Feature.impliedBy(extensions(device));
        features.addAll(read(structs(device)));
        return features;
    }

    public static NavigableSet<String> extensions(DeviceDescription device) {
        NavigableSet<String> names = new TreeSet<>();
        device.extensions().forEach(extension -> names.add(extension.extensionName()));
        return names;
    }

    /** The structs that hold features. */
    public static List<Struct> structs(VkDeviceCreateInfo info) {
        List<Struct> structs = new ArrayList<>();
        if (info.pEnabledFeatures() != null) structs.add(info.pEnabledFeatures());
        for (Chained struct : info.pNext()) {
            if (FeatureStruct.of(struct) != null) structs.add(struct);
        }
        return structs;
    }

    public static List<Struct> structs(DeviceDescription device) {
        List<Struct> structs = new ArrayList<>(List.of(device.features().features()));
        structs.addAll(device.features().pNext().structs());
        return structs;
    }

    /** The features that are true in any of these structs. */
    public static NavigableSet<Feature> read(List<? extends Struct> structs) {
        NavigableSet<Feature> features = new TreeSet<>();
        for (Struct struct : structs) {
            FeatureStruct type = FeatureStruct.of(struct);
            if (type != null) features.addAll(type.read(struct));
        }
        return features;
    }

    public static VkDeviceCreateInfo without(VkDeviceCreateInfo info, Collection<Feature> features) {
        return without(info, features, Set.of());
    }

    /**
     * Switches features and extensions off. With a feature go the extension that implies it and the features that may
     * not be enabled without it; with an extension go the structs that only it brought. A feature struct that ends up
     * empty is unchained.
     */
    public static VkDeviceCreateInfo without(
            VkDeviceCreateInfo info, Collection<Feature> features, Collection<String> extensions) {
        Set<Feature> off = new HashSet<>(features);
        for (Prerequisite each : Prerequisite.all()) {
            if (!each.vuid().isEmpty() && features.contains(each.needs())) off.add(each.feature());
        }
        List<String> kept = new ArrayList<>(info.ppEnabledExtensionNames());
        kept.removeAll(extensions);
        off.forEach(feature -> kept.remove(feature.impliedBy()));
        Chain chain = clear(info.pNext(), off::contains).filter(struct -> {
            FeatureStruct type = FeatureStruct.of(struct);
            if (type != null && type.read(struct).isEmpty()) return false;
            List<Provider> providers = Spellings.providers(struct.getClass().getSimpleName());
            return providers.stream()
                            .noneMatch(
                                    provider -> info.ppEnabledExtensionNames().contains(provider.name()))
                    || providers.stream()
                            .anyMatch(provider -> !provider.isExtension() || kept.contains(provider.name()));
        });
        VkPhysicalDeviceFeatures core = info.pEnabledFeatures();
        return info.withPNext(chain)
                .withPpEnabledExtensionNames(kept)
                .withPEnabledFeatures(core == null ? null : clear(core, off::contains));
    }

    /**
     * Switches a feature on, in a struct that the info already has where it can. An extension that the feature needs at
     * this API version is added.
     */
    public static VkDeviceCreateInfo with(VkDeviceCreateInfo info, Feature feature, int apiVersion) {
        if (enabled(info).contains(feature)) return info;
        for (Chained struct : info.pNext()) {
            FeatureStruct type = FeatureStruct.of(struct);
            if (type != null && feature.structs().contains(type)) {
                Set<Feature> set = type.read(struct);
                return info.withPNext(info.pNext()
                        .with(Objects.requireNonNull(type.make(each -> each == feature || set.contains(each)))));
            }
        }
        if (feature.coreVersion() == VK_API_VERSION_1_0) {
            Set<Feature> set = read(structs(info));
            return info.withPEnabledFeatures(FeatureStruct.core(each -> each == feature || set.contains(each)));
        }
        // The small struct goes with any chain, whereas a version's own may not stand beside its parts.
        FeatureStruct type = feature.structs().getLast();
        boolean isCore = feature.coreVersion() != 0 && feature.coreVersion() <= apiVersion;
        boolean byExtensionAlone = type.unifiedVersion() != 0 && feature.impliedBy() != null;
        List<String> extensions = new ArrayList<>(info.ppEnabledExtensionNames());
        if ((byExtensionAlone || !isCore)
                && !feature.extensions().isEmpty()
                && Collections.disjoint(extensions, feature.extensions()))
            extensions.add(feature.extensions().getFirst());
        if (type.unifiedVersion() != 0 && !byExtensionAlone) return withInUnifiedStruct(info, feature);
        Chained added = byExtensionAlone ? null : type.make(feature::equals);
        return info.withPpEnabledExtensionNames(extensions)
                .withPNext(added == null ? info.pNext() : info.pNext().with(added));
    }

    /** Switches a feature on in the struct of its version, which takes the place of the smaller structs that it covers. */
    public static VkDeviceCreateInfo withInUnifiedStruct(VkDeviceCreateInfo info, Feature feature) {
        FeatureStruct unified = feature.structs().getFirst();
        Set<Feature> set = enabled(info);
        set.add(feature);
        Chain rest = info.pNext().filter(struct -> {
            FeatureStruct type = FeatureStruct.of(struct);
            return type == null
                    || Collections.disjoint(
                            type.members().values(), unified.members().values());
        });
        return info.withPNext(rest.with(Objects.requireNonNull(unified.make(set::contains))));
    }

    /** The chain with some features false. Every struct stays. */
    public static Chain clear(Chain chain, Predicate<Feature> off) {
        return chain.map(Chained.class, struct -> {
            FeatureStruct type = FeatureStruct.of(struct);
            if (type == null) return struct;
            Set<Feature> set = type.read(struct);
            return set.removeIf(off) ? Objects.requireNonNull(type.make(set::contains)) : struct;
        });
    }

    public static VkPhysicalDeviceFeatures clear(VkPhysicalDeviceFeatures core, Predicate<Feature> off) {
        Set<Feature> set = read(List.of(core));
        set.removeIf(off);
        return FeatureStruct.core(set::contains);
    }
}
