package dev.vkreel.vulkan.profile;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.feature.FeatureStruct;
import dev.vkreel.vulkan.feature.Features;
import dev.vkreel.vulkan.feature.Prerequisite;
import dev.vkreel.vulkan.feature.Provider;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * What a device, or every device of a profile, can be relied on for.
 *
 * @param features with those that its extensions imply
 * @param formats by {@code VkFormat}
 * @param properties its limits and other comparable properties
 */
public record Target(
        String name,
        int apiVersion,
        Set<Feature> features,
        Set<String> extensions,
        Map<Integer, VkFormatProperties3> formats,
        Limits properties) {
    /** The values that the specification prescribes for limits whose feature is not supported. */
    private static final Map<String, Map<String, Double>> LIMITS_WITHOUT = Map.of(
            "wideLines", Map.of("lineWidthRange[0]", 1.0, "lineWidthRange[1]", 1.0),
            "largePoints", Map.of("pointSizeRange[0]", 1.0, "pointSizeRange[1]", 1.0),
            "multiDrawIndirect", Map.of("maxDrawIndirectCount", 1.0),
            "multiViewport", Map.of("maxViewports", 1.0),
            "samplerAnisotropy", Map.of("maxSamplerAnisotropy", 1.0),
            "fullDrawIndexUint32", Map.of("maxDrawIndexedIndexValue", 0x1p24 - 1),
            "dualSrcBlend", Map.of("maxFragmentDualSrcAttachments", 0.0),
            "shaderClipDistance", Map.of("maxClipDistances", 0.0),
            "shaderCullDistance", Map.of("maxCullDistances", 0.0),
            "shaderStorageImageMultisample", Map.of("storageImageSampleCounts", (double) VK_SAMPLE_COUNT_1_BIT));

    public Target {
        features = Collections.unmodifiableSortedSet(new TreeSet<>(features));
        extensions = Collections.unmodifiableSortedSet(new TreeSet<>(extensions));
        formats = Collections.unmodifiableSortedMap(new TreeMap<>(formats));
    }

    public static Target of(DeviceDescription device) {
        return new Target(
                        device.name(),
                        device.apiVersion(),
                        Features.supported(device),
                        Features.extensions(device),
                        device.formats(),
                        Limits.of(device.properties()))
                .withCoreBehaviour();
    }

    /** Adds the extension features that became plain behaviour in its version. */
    Target withCoreBehaviour() {
        Set<Feature> all = new HashSet<>(features);
        if (apiVersion >= VK_API_VERSION_1_3)
            all.addAll(Feature.setOf("extendedDynamicState", "extendedDynamicState2", "texelBufferAlignment"));
        return new Target(name, apiVersion, all, extensions, formats, properties);
    }

    /** The feature that guarantees a compressed format, or null. */
    public static @Nullable Feature featureOf(Format format) {
        return switch (format.compression()) {
            case BC -> Feature.named("textureCompressionBC");
            case ETC2, EAC -> Feature.named("textureCompressionETC2");
            case ASTC_LDR -> Feature.named("textureCompressionASTC_LDR");
            case ASTC_HDR -> Feature.named("textureCompressionASTC_HDR");
            case NONE, PVRTC -> null;
        };
    }

    /** The limits that are at their least without a feature. */
    public static Set<String> limitsOf(Feature feature) {
        return LIMITS_WITHOUT.getOrDefault(feature.name(), Map.of()).keySet();
    }

    public boolean has(Feature feature) {
        return features.contains(feature);
    }

    public boolean has(Provider provider) {
        return provider.isExtension() ? extensions.contains(provider.name()) : provider.version() <= apiVersion;
    }

    public boolean hasExtension(String extension) {
        return extensions.contains(extension);
    }

    public VkFormatProperties3 format(int format) {
        return formats.getOrDefault(format, VkFormatProperties3.ZERO);
    }

    /** The core limits as a struct. It is built on each call. */
    public VkPhysicalDeviceLimits limits() {
        return properties.applyTo(VkPhysicalDeviceLimits.class, VkPhysicalDeviceLimits.ZERO);
    }

    /** The features that its version, its extensions or its other features oblige it to have and it lacks, with who obliges it. */
    public Map<Provider.Obligation, Provider> unmetObligations() {
        Map<Provider.Obligation, Provider> unmet = new LinkedHashMap<>();
        for (Provider provider : Provider.all()) {
            for (Provider.Obligation obligation :
                    has(provider) ? provider.obligations() : List.<Provider.Obligation>of()) {
                if (obligation.anyOf().stream().noneMatch(this::has)
                        && obligation.when().holds(this::meets)) unmet.putIfAbsent(obligation, provider);
            }
        }
        return unmet;
    }

    /** A term of a {@code depends} expression: a version, an extension, or {@code Struct::feature}. */
    private boolean meets(String term) {
        String[] parts = term.split("::", -1);
        Feature feature = parts.length == 2 ? FeatureStruct.feature(parts[0], parts[1]) : null;
        Provider provider = Provider.find(term);
        return (feature != null && has(feature)) || (provider != null && has(provider));
    }

    public Target named(String other) {
        return new Target(other, apiVersion, features, extensions, formats, properties);
    }

    /**
     * The same device without some features. What cannot exist without them goes too: dependent features, extensions
     * that imply or require them, compressed formats, and the reach of their limits.
     */
    public Target without(Collection<Feature> removed) {
        if (removed.isEmpty()) return this;
        Set<Feature> gone = Prerequisite.withDependants(removed);
        Set<Feature> keptFeatures = new HashSet<>(features);
        keptFeatures.removeAll(gone);
        Set<String> keptExtensions = new HashSet<>(extensions);
        for (Feature feature : gone) {
            for (String extension : feature.extensions()) {
                if (extension.equals(feature.impliedBy()) || isPointless(extension, keptFeatures))
                    keptExtensions.remove(extension);
            }
        }
        Map<Integer, VkFormatProperties3> keptFormats = new HashMap<>(formats);
        keptFormats.keySet().removeIf(vkFormat -> {
            Format format = Format.find(vkFormat);
            Feature feature = format == null ? null : featureOf(format);
            return feature != null && gone.contains(feature);
        });
        if (gone.contains(Feature.named("shaderStorageImageReadWithoutFormat")))
            keptFormats.replaceAll((_, format) -> masked(format, ~VK_FORMAT_FEATURE_2_STORAGE_READ_WITHOUT_FORMAT_BIT));
        if (gone.contains(Feature.named("shaderStorageImageWriteWithoutFormat")))
            keptFormats.replaceAll(
                    (_, format) -> masked(format, ~VK_FORMAT_FEATURE_2_STORAGE_WRITE_WITHOUT_FORMAT_BIT));
        Map<String, Double> limits = new HashMap<>(properties.values());
        gone.forEach(feature -> limits.putAll(LIMITS_WITHOUT.getOrDefault(feature.name(), Map.of())));
        String lacking = String.join(", ", removed.stream().map(Feature::name).toList());
        return new Target(
                name + " without " + lacking,
                apiVersion,
                keptFeatures,
                keptExtensions,
                keptFormats,
                new Limits(limits));
    }

    /** What both offer, under this one's name. */
    public Target and(Target other) {
        Set<Feature> commonFeatures = new HashSet<>(features);
        commonFeatures.retainAll(other.features);
        Set<String> commonExtensions = new HashSet<>(extensions);
        commonExtensions.retainAll(other.extensions);
        Map<Integer, VkFormatProperties3> commonFormats = new HashMap<>();
        formats.forEach((format, mine) -> {
            VkFormatProperties3 theirs = other.format(format);
            VkFormatProperties3 common = new VkFormatProperties3(
                    mine.linearTilingFeatures() & theirs.linearTilingFeatures(),
                    mine.optimalTilingFeatures() & theirs.optimalTilingFeatures(),
                    mine.bufferFeatures() & theirs.bufferFeatures());
            if ((common.linearTilingFeatures() | common.optimalTilingFeatures() | common.bufferFeatures()) != 0)
                commonFormats.put(format, common);
        });
        return new Target(
                name,
                Math.min(apiVersion, other.apiVersion),
                commonFeatures,
                commonExtensions,
                commonFormats,
                properties.and(other.properties));
    }

    /** What either offers, under this one's name. */
    public Target or(Target other) {
        Set<Feature> allFeatures = new HashSet<>(features);
        allFeatures.addAll(other.features);
        Set<String> allExtensions = new HashSet<>(extensions);
        allExtensions.addAll(other.extensions);
        Map<Integer, VkFormatProperties3> allFormats = new HashMap<>(formats);
        other.formats.forEach((format, theirs) -> allFormats.merge(format, theirs, Target::union));
        return new Target(
                name,
                Math.max(apiVersion, other.apiVersion),
                allFeatures,
                allExtensions,
                allFormats,
                properties.or(other.properties));
    }

    /**
     * A device as it looks when it offers only what this target offers too. It keeps its swapchain, of which most
     * profiles say nothing.
     */
    public DeviceDescription restrict(DeviceDescription device) {
        Target both = of(device).and(this);
        VkPhysicalDeviceProperties core = device.properties().properties();
        VkPhysicalDeviceProperties2 lesser = new VkPhysicalDeviceProperties2(
                device.properties()
                        .pNext()
                        .map(Chained.class, struct -> both.properties.applyTo(Chained.class, struct)),
                core.withApiVersion(both.apiVersion)
                        .withLimits(both.properties.applyTo(VkPhysicalDeviceLimits.class, core.limits())));
        VkPhysicalDeviceFeatures2 fewer = new VkPhysicalDeviceFeatures2(
                Features.clear(device.features().pNext(), feature -> !has(feature)),
                Features.clear(device.features().features(), feature -> !has(feature)));
        List<VkExtensionProperties> common = device.extensions().stream()
                .filter(extension -> hasExtension(extension.extensionName())
                        || extension.extensionName().equals("VK_KHR_swapchain"))
                .toList();
        return new DeviceDescription(lesser, fewer, device.memory(), device.queueFamilies(), common, both.formats);
    }

    static VkFormatProperties3 union(VkFormatProperties3 one, VkFormatProperties3 other) {
        return new VkFormatProperties3(
                one.linearTilingFeatures() | other.linearTilingFeatures(),
                one.optimalTilingFeatures() | other.optimalTilingFeatures(),
                one.bufferFeatures() | other.bufferFeatures());
    }

    private static VkFormatProperties3 masked(VkFormatProperties3 format, long mask) {
        return new VkFormatProperties3(
                format.linearTilingFeatures() & mask,
                format.optimalTilingFeatures() & mask,
                format.bufferFeatures() & mask);
    }

    /** Whether an extension has no feature left to offer. */
    private static boolean isPointless(String extension, Set<Feature> left) {
        return Feature.impliedBy(List.of(extension)).isEmpty()
                && left.stream()
                        .noneMatch(feature -> feature.coreVersion() != VK_API_VERSION_1_0
                                && feature.extensions().contains(extension));
    }
}
