package dev.vkreel.analyzer.remap;

import dev.vkreel.analyzer.fit.Fit;
import dev.vkreel.analyzer.fit.Preflight;
import dev.vkreel.analyzer.needs.Missing;
import dev.vkreel.analyzer.needs.Needs;
import dev.vkreel.analyzer.remap.older.ShaderObjects;
import dev.vkreel.analyzer.remap.pass.Blocked;
import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pass.Lists;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.analyzer.rules.Scanner;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.codec.Handles;
import dev.vkreel.vulkan.codec.Origin;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.feature.Features;
import dev.vkreel.vulkan.feature.Provider;
import dev.vkreel.vulkan.profile.Target;
import dev.vkreel.vulkan.struct.*;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Chooses the passes for what a target lacks, runs them, and analyzes their output. What is still missing then brings
 * in more passes, or blocks the remap, so no pass is trusted to have done its job.
 */
final class Planner {
    private final Trace trace;
    private final String origin;
    private final List<Needs> needs;
    private final Target target;

    /** One instance of each pass, only to ask what it removes and needs. */
    private final List<Pass> passes;

    private final Set<String> lacking = new TreeSet<>();
    private final Set<Integer> chosen = new TreeSet<>();
    private final Set<Integer> failed = new HashSet<>();
    private final Map<String, Obstacle> obstacles = new LinkedHashMap<>();
    private long lastId;

    Planner(Trace trace, String origin, List<Needs> needs, Target target) {
        this.trace = trace;
        this.origin = origin;
        this.needs = needs;
        this.target = target;
        passes = Lists.map(
                Passes.ALL, constructor -> constructor.apply(new Context(constructor, trace, target, Set.of(), 0, 0)));
    }

    Remap plan() {
        List<Missing> missing = Preflight.missing(trace, needs, target);
        choose(missing);
        chosen.addAll(repairs().keySet());
        if (!chosen.isEmpty()) trace.forEach(this::noteIds);
        while (true) {
            List<Context> stages = stages(chosen, lastId + 1);
            Trace output = stages.isEmpty() ? trace : stages.getLast();
            List<Needs> left;
            try {
                left = stages.isEmpty() ? needs : Scanner.scan(output);
            } catch (Blocked blocked) {
                String remedy = blocked.remedy();
                if (remedy != null && bringIn(remedy)) continue;
                obstacles.putIfAbsent(
                        blocked.feature(), new Obstacle(blocked.feature(), String.valueOf(blocked.getMessage())));
                int index = List.copyOf(chosen).get((int)
                        stages.stream().takeWhile(stage -> !stage.isBlocked()).count());
                // The two passes for shader objects work only together.
                List<Integer> team = removers(ShaderObjects.FEATURE).contains(index)
                        ? removers(ShaderObjects.FEATURE)
                        : List.of(index);
                chosen.removeAll(team);
                failed.addAll(team);
                continue;
            }
            List<Missing> still = (stages.isEmpty() ? missing : Preflight.missing(output, left, target))
                    .stream().filter(one -> !isSettled(one, left)).toList();
            if (!choose(still)) return finish(missing, stages, output, left, still);
        }
    }

    /** Returns whether that is new. */
    private boolean bringIn(String feature) {
        List<Integer> removers = removers(feature);
        return removers.stream().noneMatch(failed::contains) && chosen.addAll(removers);
    }

    private List<Integer> removers(String feature) {
        return IntStream.range(0, passes.size())
                .filter(index -> passes.get(index).removes().contains(feature))
                .boxed()
                .toList();
    }

    /** By pass, the changes of those that help without being asked for. */
    Map<Integer, List<Change>> repairs() {
        Map<Integer, List<Change>> repairs = new TreeMap<>();
        for (int index = 0; index < passes.size(); index++) {
            if (needs.stream().noneMatch(passes.get(index)::mayHelp)) continue;
            List<Change> changes = tryAlone(new TreeSet<>(Set.of(index)));
            if (!changes.isEmpty()) repairs.put(index, changes);
        }
        return repairs;
    }

    /** The changes of the last of these passes, after those that it cannot do without. */
    private List<Change> tryAlone(Set<Integer> indices) {
        List<Context> stages = stages(indices, Long.MAX_VALUE / 2);
        try {
            stages.getLast().forEach(_ -> {});
            return changes(stages.getLast());
        } catch (Blocked blocked) {
            String remedy = blocked.remedy();
            // The target lacks nothing that it removes, so the trace can do without it.
            return remedy != null && indices.addAll(removers(remedy)) ? tryAlone(indices) : List.of();
        }
    }

    private static List<Change> changes(Context stage) {
        List<Change> changes = new ArrayList<>();
        stage.tallies()
                .forEach((feature, tally) ->
                        changes.add(new Change(feature, tally.exact(), tally.calls(), tally.firstCall(), tally.how())));
        return changes;
    }

    /** The analysis cannot tell whether the GPU uses some features, but the pass that took them out knows. */
    private boolean isSettled(Missing missing, List<Needs> devices) {
        return missing instanceof Missing.OfFeature lack
                && devices.stream().noneMatch(device -> device.uses(lack.feature()))
                && chosen.stream().anyMatch(index -> removes(index, missing));
    }

    /** Returns whether there is anything new to try. */
    private boolean choose(List<Missing> missing) {
        boolean more = false;
        for (Missing one : missing) {
            for (int index = 0; index < passes.size(); index++) {
                if (!removes(index, one) || failed.contains(index)) continue;
                more |= chosen.add(index);
                more |= lacking.add(one.name());
            }
        }
        return more;
    }

    /** A version stands for the extensions that it took in. */
    private boolean removes(int index, Missing missing) {
        int version = missing instanceof Missing.OfApi api ? api.provider().version() : 0;
        return passes.get(index).removes().stream()
                .anyMatch(name -> name.equals(missing.name()) || (version != 0 && promotedTo(name) == version));
    }

    private static int promotedTo(String name) {
        Provider extension = Provider.find(name);
        return extension == null ? 0 : extension.promotedTo();
    }

    private void noteIds(Event event) {
        if (event instanceof Event.Called called && !(called.call() instanceof Cmd))
            Handles.forEach(called.call(), (_, origin, id) -> {
                if (origin != Origin.GIVEN) lastId = Math.max(lastId, id);
            });
    }

    /** The passes take turns in numbering their objects, so none has to know how many the others make. */
    private List<Context> stages(Set<Integer> indices, long firstId) {
        List<Context> stages = new ArrayList<>();
        for (int index : indices)
            stages.add(new Context(
                    Passes.ALL.get(index),
                    stages.isEmpty() ? trace : stages.getLast(),
                    target,
                    lacking,
                    firstId + stages.size(),
                    indices.size()));
        return stages;
    }

    private Remap finish(
            List<Missing> missing, List<Context> stages, Trace output, List<Needs> left, List<Missing> still) {
        for (Missing one : still) {
            // A limit of 0 only repeats that its feature is missing.
            boolean repeats = one instanceof Missing.OfLimit limit && limit.offered() == 0 && !obstacles.isEmpty();
            if (repeats || failed.stream().anyMatch(index -> removes(index, one))) continue;
            boolean tried = !(one instanceof Missing.OfApi) && chosen.stream().anyMatch(index -> removes(index, one));
            obstacles.putIfAbsent(
                    one.name(),
                    new Obstacle(
                            one.name(),
                            one.use().label() + " needs " + (one.detail().equals(one.name()) ? "it" : one.detail())
                                    + " (" + one.use().what() + "), and "
                                    + (tried ? "its remap does not cover that" : "no remap exists")));
        }
        Map<String, Change> changes = new LinkedHashMap<>();
        stages.forEach(stage -> changes(stage).forEach(change -> changes.merge(change.feature(), change, Change::and)));
        if (!obstacles.isEmpty())
            return new Remap(missing, List.copyOf(changes.values()), List.copyOf(obstacles.values()), null);
        for (Needs device : left) {
            String call = device.created().label();
            device.doubtsOn(target)
                    .forEach((feature, use) -> changes.putIfAbsent(
                            feature.name(),
                            new Change(feature.name(), true, 1, call, "dropped, which matters only if " + use.what())));
            device.enabled().stream()
                    .filter(feature -> !target.has(feature))
                    .forEach(feature -> changes.putIfAbsent(
                            feature.name(), new Change(feature.name(), true, 1, call, Change.DROPPED)));
        }
        List<Event.Edit> edits = changes.values().stream()
                .map(change ->
                        new Event.Edit("remap", origin, change.feature(), change.exact(), change.calls(), change.how()))
                .toList();
        return new Remap(
                missing,
                List.copyOf(changes.values()),
                List.of(),
                new Remapped(Fit.to(output, left, target), edits, toEnable(left)));
    }

    /** By device, the features that the passes made it use. */
    private Map<Long, UnaryOperator<VkDeviceCreateInfo>> toEnable(List<Needs> left) {
        Map<Long, UnaryOperator<VkDeviceCreateInfo>> devices = new HashMap<>();
        for (Needs device : left) {
            List<Feature> added = chosen.stream()
                    .flatMap(index -> passes.get(index).needs().stream())
                    .map(Feature::find)
                    .filter(feature -> feature != null
                            && target.has(feature)
                            && device.uses(feature)
                            && !device.enabled().contains(feature))
                    .toList();
            devices.put(device.device(), given -> {
                VkDeviceCreateInfo info = given;
                for (Feature feature : added)
                    info = Features.with(info, feature, Math.min(device.apiVersion(), target.apiVersion()));
                return info;
            });
        }
        return devices;
    }
}
