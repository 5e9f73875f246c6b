package dev.vkreel.analyzer.needs;

import dev.vkreel.trace.Event;
import dev.vkreel.vulkan.call.CreateDevice;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.feature.*;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.profile.*;
import dev.vkreel.vulkan.struct.VkDeviceCreateInfo;
import java.util.*;
import org.jspecify.annotations.Nullable;

/**
 * What the calls on one logical device need.
 *
 * @param created its {@code vkCreateDevice}, which may have failed
 * @param description the device that it was captured on
 * @param apiVersion the lesser of the program's and that device's
 * @param used each feature in use, enabled or not, with its reasons in order of first call
 * @param undecided features that only execution could show to be used or unused, with the reason
 * @param api the commands, structs, values and SPIR-V in use, by the versions and extensions any one of which brings them
 * @param limits by limit, each step by which the trace came to need more
 * @param queriedFormats the formats whose support the program asked about
 */
public record Needs(
        Event.Called created,
        @Nullable DeviceDescription description,
        int apiVersion,
        SortedSet<Feature> enabled,
        SortedMap<Feature, List<Use>> used,
        SortedMap<Feature, Use> undecided,
        Map<List<Provider>, Use> api,
        Map<FormatUse, Use> formats,
        SortedMap<String, List<Reach>> limits,
        Set<Integer> queriedFormats) {
    /** A value that a limit must allow. */
    public record Reach(double value, Use use) {}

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
    public SortedMap<String, Use> usedExtensions() {
        SortedMap<String, Use> extensions = new TreeMap<>();
        api.forEach((providers, use) -> providers.stream()
                .filter(this::had)
                .findFirst()
                .filter(Provider::isExtension)
                .ifPresent(provider -> extensions.merge(provider.name(), use, Needs::earlier)));
        return extensions;
    }

    /** The smallest set of features that would do: those used or undecided, and those that must be enabled with them. */
    public SortedSet<Feature> smallest() {
        SortedSet<Feature> features = new TreeSet<>(used.keySet());
        features.addAll(undecided.keySet());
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

    public SortedSet<Feature> unused() {
        SortedSet<Feature> unused = new TreeSet<>(enabled);
        unused.removeAll(smallest());
        return unused;
    }

    /**
     * What is used and the target lacks: features, then versions and extensions, formats and limits. A lack that follows
     * from a missing feature is not listed again. Presentation is left out, since a replay needs none of it.
     */
    public List<Missing> missingOn(Target target) {
        List<Missing> missing = new ArrayList<>();
        Set<Feature> lacking = new HashSet<>();
        used.forEach((feature, uses) -> {
            if (!target.has(feature) && !hasFormatsOf(feature, target)) {
                lacking.add(feature);
                missing.add(new Missing.OfFeature(feature, uses.getFirst()));
            }
        });
        Set<String> explained = new HashSet<>();
        for (Feature feature : lacking) {
            explained.addAll(feature.extensions());
            explained.addAll(Target.limitsOf(feature));
        }
        Map<Provider, Use> absent = new LinkedHashMap<>();
        api.forEach((providers, use) -> {
            List<Provider> relied = providers.stream().filter(this::had).toList();
            if (relied.isEmpty()) relied = providers;
            if (relied.stream()
                            .noneMatch(provider ->
                                    target.has(provider) || provider.isWindowSystem() || provider.isInstanceExtension())
                    && providers.stream().noneMatch(provider -> explained.contains(provider.name())))
                absent.merge(relied.getLast(), use, Needs::earlier);
        });
        absent.forEach((provider, use) -> missing.add(new Missing.OfApi(provider, use)));
        formats.forEach((format, use) -> {
            if (!format.isIn(target.format(format.format())) && !lacking.contains(featureOf(format)))
                missing.add(new Missing.OfFormat(format, use));
        });
        limits.forEach((name, steps) -> {
            if (explained.contains(name)) return;
            steps.stream()
                    .filter(step -> !target.properties().allows(name, step.value()))
                    .findFirst()
                    .ifPresent(step -> missing.add(new Missing.OfLimit(
                            name,
                            steps.getLast().value(),
                            Objects.requireNonNull(target.properties().get(name)),
                            step.use())));
        });
        return missing;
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
