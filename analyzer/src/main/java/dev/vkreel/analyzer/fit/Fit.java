package dev.vkreel.analyzer.fit;

import dev.vkreel.analyzer.needs.Needs;
import dev.vkreel.analyzer.scan.Inert;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.EventStream;
import dev.vkreel.trace.FrameBy;
import dev.vkreel.trace.Summary;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.feature.FeatureStruct;
import dev.vkreel.vulkan.feature.Features;
import dev.vkreel.vulkan.feature.Provider;
import dev.vkreel.vulkan.profile.Target;
import dev.vkreel.vulkan.struct.*;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A trace whose devices are created without the features and extensions that a target lacks. The inert calls, structs and
 * flags that go with them are dropped too, and a command whose extension became core is called by its core name. Calls
 * keep their numbers. Whether what is left can run is for {@link Needs#missingOn} to say.
 */
public final class Fit implements Trace {
    private final Trace trace;
    private final Target target;
    /** The version that the program must ask for, now that it does without the extensions that this version took in. */
    private final int version;

    /** By device, the extensions that it gets in place of a version. */
    private final Map<Long, List<String>> standIns;

    private Fit(Trace trace, Target target, int version, Map<Long, List<String>> standIns) {
        this.standIns = standIns;
        this.trace = trace;
        this.target = target;
        this.version = version;
    }

    public static Trace to(Trace trace, List<Needs> devices, Target target) {
        int version = devices.stream()
                .flatMap(needs -> needs.enabledExtensions().stream())
                .filter(name -> !target.hasExtension(name))
                .map(Provider::find)
                .filter(Objects::nonNull)
                .mapToInt(Provider::promotedTo)
                .filter(promoted -> promoted <= target.apiVersion())
                .max()
                .orElse(0);
        Map<Long, List<String>> standIns = new HashMap<>();
        devices.forEach(needs -> standIns.put(needs.device(), needs.standInsOn(target)));
        return new Fit(trace, withoutClashes(target, devices), version, standIns);
    }

    /** Some devices cannot have robust buffers beside buffers that are updated after binding. What is unused gives way. */
    private static Target withoutClashes(Target target, List<Needs> devices) {
        Double together = target.properties().get("robustBufferAccessUpdateAfterBind");
        Feature robust = Feature.named("robustBufferAccess");
        if (together == null
                || together != 0
                || devices.stream().noneMatch(needs -> needs.enabled().contains(robust))) return target;
        List<Feature> unused = Stream.of("UniformBuffer", "StorageBuffer", "UniformTexelBuffer", "StorageTexelBuffer")
                .map(kind -> Feature.named("descriptorBinding" + kind + "UpdateAfterBind"))
                .filter(feature ->
                        devices.stream().noneMatch(needs -> needs.smallest().contains(feature)))
                .toList();
        return target.without(new TreeSet<>(unused));
    }

    /** A create info that asks for nothing that the target lacks. */
    public static VkDeviceCreateInfo createInfo(VkDeviceCreateInfo info, Target target) {
        List<Feature> lacking = Features.enabled(info).stream()
                .filter(feature -> !target.has(feature))
                .toList();
        List<String> absent = info.ppEnabledExtensionNames().stream()
                .filter(name -> {
                    Provider extension = Provider.find(name);
                    return !target.hasExtension(name) && (extension == null || !extension.isLeftToReplay());
                })
                .toList();
        if (lacking.isEmpty()
                && absent.isEmpty()
                && info.pNext().structs().stream().allMatch(struct -> isKnown(struct, target))) return info;
        Set<Feature> kept = Features.enabled(Features.without(info, lacking));
        VkDeviceCreateInfo fitted = Features.without(info, lacking, absent);
        fitted = fitted.withPNext(fitted.pNext().filter(struct -> isKnown(struct, target)));
        // A feature that came by a route which is now closed takes another.
        for (Feature feature : kept) {
            boolean reachable = feature.coreVersion() != 0 && feature.coreVersion() <= target.apiVersion();
            if (reachable || feature.extensions().stream().anyMatch(target::hasExtension))
                fitted = withOnTarget(fitted, feature, target);
        }
        return withoutOrphans(fitted, target);
    }

    private static VkDeviceCreateInfo withOnTarget(VkDeviceCreateInfo info, Feature feature, Target target) {
        VkDeviceCreateInfo added = Features.with(info, feature, target.apiVersion());
        boolean allOffered = added.ppEnabledExtensionNames().stream()
                .allMatch(name -> target.hasExtension(name)
                        || info.ppEnabledExtensionNames().contains(name));
        return allOffered ? added : Features.withInUnifiedStruct(info, feature);
    }

    private static boolean isKnown(Chained struct, Target target) {
        FeatureStruct type = FeatureStruct.of(struct);
        return type == null
                || struct instanceof VkPhysicalDeviceFeatures2
                || type.providers().stream().anyMatch(target::has);
    }

    /** Drops the extensions that depend on one that has gone. */
    private static VkDeviceCreateInfo withoutOrphans(VkDeviceCreateInfo info, Target target) {
        List<String> orphans = info.ppEnabledExtensionNames().stream()
                .filter(name -> {
                    Provider extension = Provider.find(name);
                    return extension != null
                            && !extension.depends().holds(other -> {
                                Provider needed = Provider.find(other);
                                return needed == null
                                        || needed.isLeftToReplay()
                                        || target.has(needed)
                                        || (needed.promotedTo() != 0 && needed.promotedTo() <= target.apiVersion());
                            });
                })
                .toList();
        return orphans.isEmpty() ? info : withoutOrphans(Features.without(info, List.of(), orphans), target);
    }

    @Override
    public String program() {
        return trace.program();
    }

    @Override
    public Summary summary() {
        return trace.summary();
    }

    @Override
    public FrameBy frameBy() {
        return trace.frameBy();
    }

    @Override
    public EventStream events() {
        return new Fitted(trace.events());
    }

    private final class Fitted implements EventStream {
        private final EventStream source;
        private final Stripper stripper = new Stripper(target);
        private final Map<Command, Boolean> lacking = new EnumMap<>(Command.class);

        Fitted(EventStream source) {
            this.source = source;
        }

        @Override
        public @Nullable Event next() {
            for (Event event = source.next(); event != null; event = source.next()) {
                if (!(event instanceof Event.Called called)) return event;
                Call call = fit(called.call());
                if (call != null) return called.with(call);
            }
            return null;
        }

        private @Nullable Call fit(Call call) {
            if (call instanceof CreateInstance create) return withVersion(create);
            if (call instanceof CreateDevice create)
                return stripper.strip(create.withPCreateInfo(withStandIns(create)));
            Command command = call.command();
            if (lacking.computeIfAbsent(command, _ -> stripper.lacks(Provider.of(command.name())))) {
                if (!stripper.lacks(Provider.of(command.canonical().name())))
                    return stripper.strip(Stripper.with(call.getClass(), call, Map.of("command", command.canonical())));
                if (Inert.isInert(command)) return null;
            }
            return stripper.strip(call);
        }

        private VkDeviceCreateInfo withStandIns(CreateDevice create) {
            VkDeviceCreateInfo info = createInfo(create.pCreateInfo(), target);
            List<String> added = standIns.getOrDefault(create.pDevice(), List.of());
            return added.isEmpty()
                    ? info
                    : info.withPpEnabledExtensionNames(
                            Stream.concat(info.ppEnabledExtensionNames().stream(), added.stream())
                                    .distinct()
                                    .toList());
        }

        private CreateInstance withVersion(CreateInstance create) {
            VkApplicationInfo application =
                    Objects.requireNonNullElse(create.pCreateInfo().pApplicationInfo(), VkApplicationInfo.ZERO);
            return version <= application.apiVersion()
                    ? create
                    : create.withPCreateInfo(
                            create.pCreateInfo().withPApplicationInfo(application.withApiVersion(version)));
        }

        @Override
        public void close() {
            source.close();
        }
    }
}
