package dev.vkreel.analyzer.needs;

import static dev.vkreel.vulkan.Vk.VK_API_VERSION_1_3;

import dev.vkreel.trace.Event;
import dev.vkreel.vulkan.call.CreateDevice;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.feature.Features;
import dev.vkreel.vulkan.feature.Prerequisite;
import dev.vkreel.vulkan.feature.Provider;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.profile.Limits;
import dev.vkreel.vulkan.profile.Target;
import dev.vkreel.vulkan.struct.VkDeviceCreateInfo;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * What the calls on one logical device need.
 *
 * @param created its {@code vkCreateDevice}, which may have failed
 * @param description the device that it was captured on
 * @param apiVersion the lesser of the program's and that device's
 * @param used each feature in use, enabled or not, with its reasons in order of first call
 * @param undecided features that only execution could show to be used or unused, with the reason. One whose
 *     use is not {@code required} only matters to a program that misbehaves.
 * @param assumed parts of Vulkan 1.0 in use that are features on a device of the portability subset
 * @param api the commands, structs, values and SPIR-V in use, by the versions and extensions any one of which brings them
 * @param limits by limit, each step by which the trace came to need more
 * @param queriedFormats the formats whose support the program asked about
 * @param unread the parts of the trace that could not be understood
 */
public record Needs(
        Event.Called created,
        @Nullable DeviceDescription description,
        int apiVersion,
        NavigableSet<Feature> enabled,
        NavigableMap<Feature, List<Use>> used,
        NavigableMap<Feature, Use> undecided,
        NavigableMap<Feature, Use> assumed,
        Map<List<Provider>, Use> api,
        Map<FormatUse, Use> formats,
        NavigableMap<String, List<Reach>> limits,
        Set<Integer> queriedFormats,
        List<Use> unread) {
    /** The extension by which a device admits that it lacks parts of Vulkan 1.0. */
    public static final String PORTABILITY_SUBSET = "VK_KHR_portability_subset";

    /** A value that a limit must allow. */
    public record Reach(double value, Use use) {}

    /** Whether every device has this feature, unless it says that it is of the portability subset. */
    public static boolean isOfPortabilitySubset(Feature feature) {
        return feature.structs().getFirst().name().equals("VkPhysicalDevicePortabilitySubsetFeaturesKHR");
    }

    /** The id of the logical device; 0 when it could not be created. */
    public long device() {
        return created.call().created().isEmpty() ? 0 : created.call().created().get(0);
    }

    public VkDeviceCreateInfo createInfo() {
        return ((CreateDevice) created.call()).pCreateInfo();
    }

    public List<String> enabledExtensions() {
        return createInfo().ppEnabledExtensionNames();
    }

    public boolean uses(Feature feature) {
        return used.containsKey(feature);
    }

    /** The first use of a feature, or null. */
    public @Nullable Use firstUse(Feature feature) {
        List<Use> uses = used.get(feature);
        return uses == null ? null : uses.getFirst();
    }

    /** Whether the program had a version or extension at its disposal. */
    public boolean had(Provider provider) {
        return provider.isExtension()
                ? enabledExtensions().contains(provider.name())
                : provider.version() <= apiVersion;
    }

    /** The enabled extensions that bring something in use which the program's version does not. */
    public NavigableMap<String, Use> usedExtensions() {
        NavigableMap<String, Use> extensions = new TreeMap<>();
        api.forEach((providers, use) -> providers.stream()
                .filter(this::had)
                .findFirst()
                .filter(provider -> provider.isExtension() && use.required())
                .ifPresent(provider -> extensions.merge(provider.name(), use, Needs::earlier)));
        return extensions;
    }

    /** For what is said of its creation as a whole. */
    public Use atCreation(String vuid) {
        return new Use(created.index(), created.call().command(), created.frame(), "", 1, "", vuid, false);
    }

    /** The features in use, and those that must be enabled with them. */
    public NavigableSet<Feature> certain() {
        return withPrerequisites(new TreeSet<>(used.keySet()));
    }

    /** The smallest set of features that would do: the certain ones, and the enabled ones that are undecided. */
    public NavigableSet<Feature> smallest() {
        NavigableSet<Feature> features = new TreeSet<>(used.keySet());
        undecided.keySet().stream().filter(enabled::contains).forEach(features::add);
        return withPrerequisites(features);
    }

    private NavigableSet<Feature> withPrerequisites(NavigableSet<Feature> features) {
        features.addAll(Feature.impliedBy(usedExtensions().keySet()));
        for (int before = -1; before != features.size(); ) {
            before = features.size();
            for (Prerequisite each : Prerequisite.all()) {
                if (features.contains(each.feature()) && (!each.vuid().isEmpty() || enabled.contains(each.needs())))
                    features.add(each.needs());
            }
        }
        return features;
    }

    public NavigableSet<Feature> unused() {
        NavigableSet<Feature> unused = new TreeSet<>(enabled);
        unused.removeAll(smallest());
        return unused;
    }

    /**
     * What is used, or enabled and likely used, and the target lacks: features, then versions and extensions, formats and limits. A lack that follows
     * from a missing feature is not listed again. Presentation is left out, since a replay needs none of it.
     */
    public List<Missing> missingOn(Target target) {
        NavigableMap<Feature, Use> lacking = new TreeMap<>(assumed);
        Set<Feature> captureHad = description == null ? used.keySet() : Features.supported(description);
        used.forEach((feature, uses) -> {
            // What ran without a feature on a device that lacks it does not need it from the next device either.
            if (captureHad.contains(feature)
                    || enabled.contains(feature)
                    || uses.stream().anyMatch(Use::required)) lacking.put(feature, uses.getFirst());
        });
        undecided.forEach((feature, use) -> {
            if (use.required() && enabled.contains(feature)) lacking.put(feature, use);
        });
        lacking.keySet().removeIf(feature -> offers(target, feature));
        List<Missing> missing = new ArrayList<>();
        Set<String> explained = new HashSet<>();
        lacking.forEach((feature, use) -> {
            missing.add(new Missing.OfFeature(feature, use));
            explained.addAll(feature.extensions());
            explained.addAll(Target.limitsOf(feature));
        });
        Map<Provider, Use> absent = new LinkedHashMap<>();
        api.forEach((providers, use) -> {
            boolean met = providers.stream()
                    .anyMatch(provider -> explained.contains(provider.name()) || serves(provider, providers, target));
            if (use.required() && !met && standIn(providers, target) == null)
                absent.merge(
                        providers.stream().filter(this::had).findFirst().orElse(providers.getFirst()),
                        use,
                        Needs::earlier);
        });
        absent.forEach((provider, use) -> missing.add(new Missing.OfApi(provider, use)));
        formats.forEach((format, use) -> {
            Feature family = featureOf(format);
            if (!format.isIn(target.format(format.format())) && (family == null || !lacking.containsKey(family)))
                missing.add(new Missing.OfFormat(format, use));
        });
        limits.forEach((name, steps) -> {
            Double offered = target.properties().get(name);
            if (offered == null || explained.contains(name)) return;
            double most = steps.stream()
                    .mapToDouble(Reach::value)
                    .reduce((a, b) -> Limits.better(Limits.kind(name), a, b))
                    .orElseThrow();
            steps.stream()
                    .filter(step -> !target.properties().allows(name, step.value()))
                    .findFirst()
                    .ifPresent(step -> missing.add(new Missing.OfLimit(name, most, offered, step.use())));
        });
        return missing;
    }

    /** The enabled features that the target lacks and that only a misbehaving program would miss. */
    public NavigableMap<Feature, Use> doubtsOn(Target target) {
        NavigableMap<Feature, Use> doubts = new TreeMap<>(undecided);
        doubts.entrySet()
                .removeIf(entry -> entry.getValue().required()
                        || !enabled.contains(entry.getKey())
                        || offers(target, entry.getKey()));
        return doubts;
    }

    private boolean offers(Target target, Feature feature) {
        boolean presents = feature.coreVersion() == 0
                && feature.structs().getFirst().providers().stream().anyMatch(Provider::isLeftToReplay);
        return presents
                || target.has(feature)
                || hasFormatsOf(feature, target)
                || (isOfPortabilitySubset(feature) && !target.hasExtension(PORTABILITY_SUBSET));
    }

    /** The extensions that a replay enables because the target has them in place of Vulkan 1.4. */
    public List<String> standInsOn(Target target) {
        return api.keySet().stream()
                .map(providers -> standIn(providers, target))
                .filter(Objects::nonNull)
                .distinct()
                .toList();
    }

    private @Nullable String standIn(List<Provider> providers, Target target) {
        if (target.apiVersion() < VK_API_VERSION_1_3
                || providers.stream().anyMatch(provider -> serves(provider, providers, target))
                || providers.stream().noneMatch(provider -> had(provider) && !provider.isExtension())) return null;
        return providers.stream()
                .filter(provider -> provider.isExtension()
                        && target.has(provider)
                        && provider.depends().holds(Needs::isCoreOf13))
                .map(Provider::name)
                .findFirst()
                .orElse(null);
    }

    private static boolean isCoreOf13(String name) {
        Provider provider = Provider.find(name);
        int version = provider == null ? 0 : provider.isExtension() ? provider.promotedTo() : provider.version();
        return version != 0 && version <= VK_API_VERSION_1_3;
    }

    /** A replay can ask for a later version. It enables no other extension than the program's and their stand-ins. */
    private boolean serves(Provider provider, List<Provider> alternatives, Target target) {
        if (provider.isLeftToReplay()) return true;
        return target.has(provider)
                && (!provider.isExtension()
                        || had(provider)
                        || alternatives.stream().noneMatch(this::had));
    }

    /** A device may offer single compressed formats without the feature that promises the whole family. */
    private boolean hasFormatsOf(Feature feature, Target target) {
        List<FormatUse> family = formats.keySet().stream()
                .filter(format -> featureOf(format) == feature)
                .toList();
        return !family.isEmpty() && family.stream().allMatch(format -> format.isIn(target.format(format.format())));
    }

    private static @Nullable Feature featureOf(FormatUse use) {
        Format format = Format.find(use.format());
        return format == null ? null : Target.featureOf(format);
    }

    private static Use earlier(Use one, Use other) {
        return one.call() <= other.call() ? one : other;
    }
}
