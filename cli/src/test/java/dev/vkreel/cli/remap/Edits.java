package dev.vkreel.cli.remap;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.testing.Driver;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.feature.Features;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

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

    static List<Call> calls(Trace trace) {
        return Trial.events(trace).stream()
                .filter(Event.Called.class::isInstance)
                .map(event -> ((Event.Called) event).call())
                .toList();
    }
}
