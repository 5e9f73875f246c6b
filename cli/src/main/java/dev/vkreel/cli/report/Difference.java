package dev.vkreel.cli.report;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.rules.Scanner;
import dev.vkreel.replay.ShaderFiles;
import dev.vkreel.replay.compare.Step;
import dev.vkreel.replay.history.Rewritten;
import dev.vkreel.trace.Event.Called;
import dev.vkreel.trace.Trace;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.table.EnumNames;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** The first command whose output differs, in words. The pipeline is empty for a transfer. */
public record Difference(
        long call, String command, int frame, String pipeline, List<String> shaders, List<String> features) {
    public static Difference of(Step step, Trace trace) {
        TrackedObject pipeline = step.pipeline();
        return new Difference(
                step.command().index(),
                step.command().call().command().name(),
                step.submit().frame(),
                pipeline == null ? "" : describe(pipeline),
                step.shaders().stream().map(Difference::describe).toList(),
                features(step, trace));
    }

    public List<String> lines() {
        List<String> lines =
                new ArrayList<>(List.of("first difference: call " + call + " (" + command + ") in frame " + frame));
        if (!pipeline.isEmpty()) lines.add("  pipeline " + pipeline);
        shaders.forEach(shader -> lines.add("  " + shader));
        lines.add("  optional features: " + (features.isEmpty() ? "none" : String.join(", ", features)));
        return lines;
    }

    private static String describe(TrackedObject object) {
        return object.id() + (object.name().isEmpty() ? "" : " \"" + object.name() + "\"") + ", made by call "
                + object.origin().index();
    }

    private static String describe(Step.Shader shader) {
        TrackedObject module = shader.module();
        String stage = EnumNames.of("VkShaderStageFlagBits", shader.stage())
                .replaceAll("VK_SHADER_STAGE_|_BIT.*", "")
                .toLowerCase(Locale.ROOT);
        return stage + " shader " + shader.entryPoint()
                + (module != null && module.createdBy() instanceof CreateShaderModule create
                        ? " in " + ShaderFiles.nameOf(create.pCreateInfo().pCode())
                        : "");
    }

    /** Analyzes a trace with no other work in it, and keeps the uses that lie in the command, its state or its pipeline. */
    private static List<String> features(Step step, Trace trace) {
        Set<Long> own = new HashSet<>(List.of(step.command().index()));
        step.state().forEach(state -> own.add(state.index()));
        if (step.pipeline() != null) addOrigins(step.pipeline(), own);
        Trace alone = new Rewritten(trace, () -> (event, out) -> {
            if (!(event instanceof Called called)
                    || own.contains(called.index())
                    || !(called.call() instanceof Cmd
                            || isProgram(called.call().command().objectType()))) out.accept(event);
            return !(event instanceof Called last
                    && last.index() == step.submit().index());
        });
        return Scanner.scan(alone).stream()
                .flatMap(needs -> needs.certain().stream().filter(feature -> {
                    var use = needs.firstUse(feature);
                    return use != null && own.contains(use.call());
                }))
                .map(Feature::name)
                .distinct()
                .toList();
    }

    private static void addOrigins(TrackedObject object, Set<Long> calls) {
        if (isProgram(object.type()) && calls.add(object.origin().index()))
            object.madeFrom().forEach(part -> addOrigins(part, calls));
    }

    private static boolean isProgram(int objectType) {
        return objectType == VK_OBJECT_TYPE_PIPELINE || objectType == VK_OBJECT_TYPE_SHADER_MODULE;
    }
}
