package dev.vkreel.cli.remap;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.pass.Lists;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.grammar.ExecutionModel;
import dev.vkreel.testing.Driver;
import dev.vkreel.testing.Shaders;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.feature.Features;
import dev.vkreel.vulkan.profile.Limits;
import dev.vkreel.vulkan.profile.Target;
import dev.vkreel.vulkan.struct.VkGraphicsPipelineCreateInfo;
import dev.vkreel.vulkan.value.Bytes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** Makes a trace of what neither driver offers or no sample does, by editing a sample's. */
final class Edits {
    private Edits() {}

    static Trace edit(String sample, String feature, Function<Call, List<Call>> change) {
        return edit(Driver.LAVAPIPE, sample, feature, change);
    }

    /** A sample's trace with a feature enabled and each call replaced. */
    static Trace edit(Driver driver, String sample, String feature, Function<Call, List<Call>> change) {
        List<Event> events = new ArrayList<>();
        Captures.on(driver).get(sample).forEach(event -> {
            if (!(event instanceof Event.Called called)) events.add(event);
            else
                change.apply(
                                called.call() instanceof CreateDevice create
                                        ? create.withPCreateInfo(Features.with(
                                                create.pCreateInfo(), Feature.named(feature), VK_API_VERSION_1_0))
                                        : called.call())
                        .forEach(call -> events.add(called.with(call)));
        });
        return Trace.of(events);
    }

    static Target limited(String limit, double value) {
        Target whole = Trial.target(Driver.LAVAPIPE);
        Map<String, Double> limits = new HashMap<>(whole.properties().values());
        limits.put(limit, value);
        return new Target(
                whole.name(),
                whole.apiVersion(),
                whole.features(),
                whole.extensions(),
                whole.formats(),
                new Limits(limits));
    }

    static Call withPipelines(Call call, UnaryOperator<VkGraphicsPipelineCreateInfo> change) {
        return call instanceof CreateGraphicsPipelines create
                ? create.withPCreateInfos(Lists.map(create.pCreateInfos(), change))
                : call;
    }

    /** Puts other code, for "vert" or "frag", in place of every module of that stage. */
    static Call withShader(Call call, String stage, String glsl) {
        int model = stage.equals("vert") ? ExecutionModel.Vertex : ExecutionModel.Fragment;
        return call instanceof CreateShaderModule create
                        && SpirvModule.parse(create.pCreateInfo().pCode().toArray())
                                .entryPoint(model, "main")
                                .isPresent()
                ? create.withPCreateInfo(
                        create.pCreateInfo().withPCode(Bytes.wrap(Shaders.glsl(stage, "#version 460\n" + glsl))))
                : call;
    }

    static List<Call> calls(Trace trace) {
        return Trial.events(trace).stream()
                .filter(Event.Called.class::isInstance)
                .map(event -> ((Event.Called) event).call())
                .toList();
    }
}
