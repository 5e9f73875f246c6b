package dev.vkreel.analyzer.scan;

import dev.vkreel.analyzer.needs.FormatUse;
import dev.vkreel.analyzer.needs.Needs;
import dev.vkreel.analyzer.needs.Use;
import dev.vkreel.trace.Event;
import dev.vkreel.vulkan.call.CreateDevice;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.feature.ApiVersion;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.feature.Features;
import dev.vkreel.vulkan.feature.Provider;
import dev.vkreel.vulkan.profile.Limits;
import dev.vkreel.vulkan.struct.VkDeviceCreateInfo;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What the rules have found so far on one logical device. */
public final class DeviceTally {
    /** A limit that creeps up with every object keeps only so many steps. */
    private static final int MOST_STEPS = 5000;

    private final Event.Called created;
    private final @Nullable DeviceDescription description;
    private final int apiVersion;
    private final NavigableSet<Feature> enabled;
    private final Map<Count, Rule> matches = new LinkedHashMap<>();
    private final Map<Count, ApiItem> items = new LinkedHashMap<>();
    private final Map<FormatUse, Count> formats = new LinkedHashMap<>();
    private final Map<Count, Limit> limits = new LinkedHashMap<>();
    private final Map<String, Count> blindSpots = new LinkedHashMap<>();
    private final Map<Feature, Count> obscured = new HashMap<>();
    private @Nullable Set<Feature> offered;
    private @Nullable Count[] byId = new Count[0];

    private static final class Count {
        final Site first;
        final String text;
        final List<Step> steps = new ArrayList<>();
        long calls = 1;
        long lastCall;
        double reached;

        Count(Site first, String text) {
            this.first = first;
            this.text = text;
            lastCall = first.called().index();
        }

        void again(long call) {
            if (call != lastCall) calls++;
            lastCall = call;
        }
    }

    private record Step(double value, Site site) {}

    DeviceTally(Event.Called created, @Nullable DeviceDescription description, int requestedVersion) {
        this.created = created;
        this.description = description;
        apiVersion = description == null
                ? requestedVersion
                : Math.min(requestedVersion, ApiVersion.release(description.apiVersion()));
        enabled = Features.enabled(createInfo());
    }

    public VkDeviceCreateInfo createInfo() {
        return ((CreateDevice) created.call()).pCreateInfo();
    }

    public @Nullable DeviceDescription description() {
        return description;
    }

    /** The lesser of the program's version and the device's. */
    public int apiVersion() {
        return apiVersion;
    }

    public boolean isEnabled(Feature feature) {
        return enabled.contains(feature);
    }

    public boolean isEnabled(String feature) {
        return enabled.contains(Feature.named(feature));
    }

    /** The features of the capture's device; none when the trace does not describe it. */
    public Set<Feature> offered() {
        if (offered == null) offered = description == null ? Set.of() : Features.supported(description);
        return offered;
    }

    public boolean hasExtension(String name) {
        return createInfo().ppEnabledExtensionNames().contains(name);
    }

    public boolean had(Provider provider) {
        return provider.isExtension() ? hasExtension(provider.name()) : provider.version() <= apiVersion;
    }

    /** Part of the trace cannot be read, so that the features that it might use cannot be called unused. */
    public void blind(String why, Site site, Predicate<Feature> affected) {
        Count count = blindSpots.computeIfAbsent(why, _ -> new Count(site, why));
        count.again(site.called().index());
        enabled.stream().filter(affected).forEach(feature -> obscured.putIfAbsent(feature, count));
    }

    boolean recount(int id, long call) {
        Count count = find(id);
        if (count != null) count.again(call);
        return count != null;
    }

    void add(int id, Rule rule, Site site, String vuid) {
        matches.put(start(id, site, vuid), rule);
    }

    void use(ApiItem item, Scan scan) {
        Count count = find(item.id());
        if (count != null) count.again(scan.called().index());
        else items.put(start(item.id(), scan.site(), ""), item);
    }

    void use(FormatUse format, String what, Scan scan) {
        formats.computeIfAbsent(format, _ -> new Count(scan.site(), what))
                .again(scan.called().index());
    }

    void reach(Limit limit, double value, Scan scan) {
        Count count = find(limit.id);
        if ((count != null && count.reached == value) || Double.isNaN(value)) return;
        double needed = count == null ? value : Limits.better(limit.kind(), count.reached, value);
        if (count == null) {
            count = start(limit.id, scan.site(), "");
            limits.put(count, limit);
        } else if (needed == count.reached) {
            return;
        }
        count.reached = needed;
        if (count.steps.size() == MOST_STEPS) count.steps.removeLast();
        count.steps.add(new Step(needed, scan.site()));
    }

    Needs needs(Set<Integer> queriedFormats) {
        NavigableMap<Feature, List<Use>> used = new TreeMap<>();
        NavigableMap<Feature, Use> undecided = new TreeMap<>();
        NavigableMap<Feature, Use> assumed = new TreeMap<>();
        matches.forEach((count, rule) -> {
            Strength strength = rule.strength();
            Use use = count.first.use(
                    count.calls,
                    rule.what(),
                    count.text,
                    strength == Strength.REQUIRED || strength == Strength.UNDECIDED);
            if (strength == Strength.UNDECIDED || strength == Strength.SAFETY_NET)
                undecided.merge(rule.feature(), use, DeviceTally::weightier);
            else if (Needs.isOfPortabilitySubset(rule.feature()) && !hasExtension(Needs.PORTABILITY_SUBSET))
                assumed.putIfAbsent(rule.feature(), use);
            else used.computeIfAbsent(rule.feature(), _ -> new ArrayList<>()).add(use);
        });
        used.values().forEach(uses -> uses.sort(Comparator.comparingLong(Use::call)));
        obscured.forEach((feature, count) ->
                undecided.putIfAbsent(feature, count.first.use(count.calls, count.text, "", false)));
        undecided.keySet().removeAll(used.keySet());
        Map<List<Provider>, Use> api = new LinkedHashMap<>();
        items.forEach((count, item) -> api.merge(
                item.providers(),
                count.first.use(count.calls, item.what(), "", item.required()),
                DeviceTally::weightier));
        List<Use> unread = blindSpots.values().stream()
                .map(count -> count.first.use(count.calls, count.text, "", false))
                .toList();
        return new Needs(
                created,
                description,
                apiVersion,
                enabled,
                used,
                undecided,
                assumed,
                api,
                formatUses(),
                reaches(),
                Set.copyOf(queriedFormats),
                unread);
    }

    /** What the capture device did not offer either, the program evidently did without. */
    private Map<FormatUse, Use> formatUses() {
        Map<FormatUse, Use> uses = new LinkedHashMap<>();
        formats.forEach((format, count) -> {
            if (description == null || format.isIn(description.format(format.format())))
                uses.put(format, count.first.use(count.calls, count.text, "", true));
        });
        return uses;
    }

    /** A program gets no more than the capture device's limit, so it needs no more either. */
    private NavigableMap<String, List<Needs.Reach>> reaches() {
        Limits own = description == null ? Limits.NONE : Limits.of(description.properties());
        NavigableMap<String, List<Needs.Reach>> reaches = new TreeMap<>();
        limits.forEach((count, limit) -> {
            Double most = own.get(limit.name);
            for (Step step : count.steps) {
                double value = most == null ? step.value : Limits.worse(limit.kind(), most, step.value);
                reaches.computeIfAbsent(limit.name, _ -> new ArrayList<>())
                        .add(new Needs.Reach(value, step.site.use(1, limit.what, "", true)));
            }
        });
        reaches.values()
                .forEach(steps ->
                        steps.sort(Comparator.comparingLong(step -> step.use().call())));
        return reaches;
    }

    private static Use weightier(Use earlier, Use later) {
        return later.required() && !earlier.required() ? later : earlier;
    }

    private @Nullable Count find(int id) {
        return id < byId.length ? byId[id] : null;
    }

    private Count start(int id, Site site, String text) {
        if (id >= byId.length) byId = Arrays.copyOf(byId, 2 * id + 1);
        Count count = new Count(site, text);
        byId[id] = count;
        return count;
    }
}
