package dev.vkreel.analyzer.deep;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.findings.Finding;
import dev.vkreel.analyzer.needs.Needs;
import dev.vkreel.analyzer.needs.Use;
import dev.vkreel.analyzer.scan.Site;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Trace;
import dev.vkreel.trace.objects.ObjectTracker;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.Command;
import dev.vkreel.vulkan.device.Sighting;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.profile.Limits;
import dev.vkreel.vulkan.profile.Target;
import dev.vkreel.vulkan.table.EnumNames;
import dev.vkreel.vulkan.value.Bytes;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The sightings of one run of a trace, and what follows from them. */
public final class Evidence {
    /** The features that the rules may leave undecided, and whose every use a run shows. */
    private static final Set<Feature> DECIDED = Feature.setOf(
            "robustBufferAccess",
            "robustBufferAccess2",
            "robustImageAccess",
            "robustImageAccess2",
            "vertexAttributeRobustness",
            "drawIndirectFirstInstance",
            "fullDrawIndexUint32",
            "largePoints",
            "independentBlend");

    private static final String LARGEST_POINT = "pointSizeRange[1]";
    private static final Feature LARGE_POINTS = Feature.named("largePoints");

    private final Function<Bytes, String> shaderNames;
    private final Map<Subject, Tally> tallies = new LinkedHashMap<>();
    private final List<Finding> faults = new ArrayList<>();

    private record Subject(Sighting.Kind kind, long pipeline, int stage) {}

    private record Cause(long device, Sighting.Kind kind, int stage, Bytes shader) {}

    private static final class Tally {
        final Sighting first;
        final BitSet calls = new BitSet();
        long largest;

        @Nullable
        Site site;

        Tally(Sighting first) {
            this.first = first;
        }
    }

    public Evidence(Function<Bytes, String> shaderNames) {
        this.shaderNames = shaderNames;
    }

    /** Whether a run could change what a target is found to lack. */
    public static boolean matters(List<Needs> devices, Target target) {
        for (Needs needs : devices) {
            if (needs.undecided().keySet().stream()
                    .anyMatch(feature -> DECIDED.contains(feature) && !target.has(feature))) return true;
            boolean sizesPoints = needs.uses(LARGE_POINTS) || needs.undecided().containsKey(LARGE_POINTS);
            if (sizesPoints
                    && needs.description() != null
                    && !target.properties()
                            .allows(
                                    LARGEST_POINT,
                                    needs.description()
                                            .limits()
                                            .pointSizeRange()
                                            .get(1))) return true;
        }
        return false;
    }

    public void add(Sighting sighting) {
        Tally tally = tallies.computeIfAbsent(
                new Subject(sighting.kind(), sighting.pipeline(), sighting.stage()), _ -> new Tally(sighting));
        tally.calls.set((int) Math.min(sighting.call(), Integer.MAX_VALUE - 1));
        tally.largest = Math.max(tally.largest, sighting.value());
    }

    /**
     * Adds what was seen to the devices' needs.
     *
     * @param whole whether the run reached the end, so that what it did not show is unused
     */
    public void settle(Trace trace, List<Needs> devices, boolean whole) {
        Map<Long, Integer> frames = locate(trace);
        Map<Cause, Tally> causes = new LinkedHashMap<>();
        for (Tally tally : tallies.values()) {
            TrackedObject pipeline = tally.site == null ? null : tally.site.object();
            TrackedObject device = pipeline == null ? null : pipeline.ancestor(VK_OBJECT_TYPE_DEVICE);
            if (pipeline == null || device == null || OwnRobustness.covers(pipeline, tally.first)) continue;
            Tally first = causes.computeIfAbsent(
                    new Cause(device.id(), tally.first.kind(), tally.first.stage(), tally.first.shader()), _ -> tally);
            first.calls.or(tally.calls);
            first.largest = Math.max(first.largest, tally.largest);
        }
        for (Needs needs : devices) {
            Set<Feature> known = Set.copyOf(needs.used().keySet());
            causes.forEach((cause, tally) -> {
                if (cause.device == needs.device())
                    record(needs, known, tally, frames.getOrDefault(tally.first.submission(), 0));
            });
            needs.undecided().keySet().removeIf(feature -> needs.uses(feature) || (whole && DECIDED.contains(feature)));
        }
    }

    /** What no feature would have made right. */
    public List<Finding> faults() {
        return List.copyOf(faults);
    }

    /** Finds each first sighting's call and pipeline, and gives the frame of each of their submissions. */
    private Map<Long, Integer> locate(Trace trace) {
        Map<Long, Integer> frames = new HashMap<>();
        if (tallies.isEmpty()) return frames;
        Map<Long, List<Tally>> byCall = new HashMap<>();
        for (Tally tally : tallies.values()) {
            byCall.computeIfAbsent(tally.first.call(), _ -> new ArrayList<>()).add(tally);
            frames.put(tally.first.submission(), 0);
        }
        ObjectTracker objects = new ObjectTracker();
        trace.forEach(event -> {
            objects.accept(event);
            if (!(event instanceof Event.Called called)) return;
            frames.replace(called.index(), called.frame());
            for (Tally tally : byCall.getOrDefault(called.index(), List.of()))
                tally.site = new Site(called, objects.find(tally.first.pipeline()));
        });
        return frames;
    }

    private void record(Needs needs, Set<Feature> known, Tally tally, int frame) {
        Meaning meaning = Meaning.of(tally.first.kind());
        Use use = use(tally, meaning, frame);
        if (meaning.feature().isEmpty()) {
            fault("bufferDeviceAddress", use, "Check the address in the shader: no robustness feature covers it.");
            return;
        }
        Feature feature = Feature.named(meaning.feature());
        List<Feature> users = new ArrayList<>(meaning.stronger().stream()
                .map(Feature::named)
                .filter(needs.enabled()::contains)
                .toList());
        if (users.isEmpty() || needs.enabled().contains(feature)) users.add(feature);
        for (Feature user : users) {
            // The rules report what they can read from the calls themselves.
            if (!known.contains(user) || meaning.needsCapability()) {
                List<Use> uses = new ArrayList<>(needs.used().getOrDefault(user, List.of()));
                uses.add(use);
                uses.sort(Comparator.comparingLong(Use::call));
                needs.used().put(user, uses);
            }
        }
        if (meaning.needsCapability() && needs.enabled().contains(feature))
            fault(feature.name(), use, "Mark the index with nonuniformEXT, or NonUniformResourceIndex in HLSL.");
        if (tally.first.kind() == Sighting.Kind.LARGE_INDEX)
            reach(needs, "maxDrawIndexedIndexValue", (double) tally.largest, use);
        if (tally.first.kind() == Sighting.Kind.LARGE_POINT)
            reach(needs, LARGEST_POINT, Float.intBitsToFloat((int) tally.largest), use);
    }

    /** A program gets no more than the capture device's limit, so it needs no more either. */
    private static void reach(Needs needs, String limit, double value, Use use) {
        Double own = needs.description() == null
                ? null
                : Limits.of(needs.description().properties()).get(limit);
        needs.limits()
                .computeIfAbsent(limit, _ -> new ArrayList<>())
                .add(new Needs.Reach(own == null ? value : Math.min(own, value), use));
    }

    private Use use(Tally tally, Meaning meaning, int frame) {
        Sighting first = tally.first;
        Site site = Objects.requireNonNull(tally.site);
        String name = first.shader().size() == 0 ? "" : shaderNames.apply(first.shader());
        String stage = EnumNames.of("VkShaderStageFlagBits", first.stage())
                .replaceAll("VK_SHADER_STAGE_|_BIT", "")
                .replace('_', ' ')
                .toLowerCase(Locale.ROOT);
        String shader = "the " + stage + " shader " + name;
        String what = first.kind().byShader()
                ? shader + " " + first.detail()
                : first.detail() + (name.isEmpty() ? "" : ", with " + shader);
        Command command = site.called().call().command();
        return new Use(
                first.call(),
                command,
                site.called().frame(),
                site.objectName(),
                tally.calls.cardinality(),
                what + " (first run by call " + first.submission() + " in frame " + frame + ")",
                meaning.vuidAt(command),
                meaning.required(),
                name);
    }

    private void fault(String subject, Use use, String fix) {
        faults.add(new Finding(
                Finding.Kind.UNDEFINED_ACCESS,
                Finding.Severity.ERROR,
                subject,
                use,
                "The result is undefined: " + use.what() + ".",
                fix,
                ""));
    }
}
