package dev.vkreel.cli.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.vkreel.analyzer.findings.Finding;
import dev.vkreel.analyzer.needs.Needs;
import dev.vkreel.analyzer.rules.Scanner;
import dev.vkreel.cli.remap.Captures;
import dev.vkreel.replay.Replays;
import dev.vkreel.replay.driver.Drivers;
import dev.vkreel.replay.driver.ValidationMessage;
import dev.vkreel.samples.Catalog;
import dev.vkreel.testing.Driver;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.struct.*;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Holds the analyzer against the validation layer, on each sample and on whichever driver has its feature. */
class SamplesAnalysisTest {
    @TestFactory
    Stream<DynamicTest> everyViolationThatTheValidationLayerReportsIsAnError() {
        Set<String> seen = new HashSet<>();
        Set<String> confirmed = new TreeSet<>();
        Stream<DynamicTest> samples = Stream.of(Driver.values())
                .flatMap(driver -> Captures.on(driver).entrySet().stream()
                        .filter(sample -> !Catalog.sample(sample.getKey())
                                        .needs()
                                        .features()
                                        .isEmpty()
                                && seen.add(sample.getKey()))
                        .map(sample -> dynamicTest(
                                sample.getKey(), () -> check(driver, sample.getKey(), sample.getValue(), confirmed))));
        return Stream.concat(
                samples,
                Stream.of(dynamicTest(
                        "the layer did report", () -> assertThat(confirmed).hasSizeGreaterThan(30))));
    }

    private static void check(Driver driver, String name, Trace trace, Set<String> confirmed) {
        Needs needs = Scanner.scan(trace).getFirst();
        assertThat(Traces.errors(trace)).as("errors in the correct sample").isEmpty();
        assertThat(needs.smallest())
                .contains(Feature.named(
                        Catalog.sample(name).needs().features().getFirst().name()));

        Trace misusing = Traces.withNoFeatures(trace);
        List<Finding> errors = Traces.errors(misusing);
        for (ValidationMessage message : violations(driver, misusing)) {
            List<Finding> same =
                    errors.stream().filter(error -> agree(error, message)).toList();
            assertThat(same).as("a finding for %s", message.text()).isNotEmpty();
            same.forEach(error -> confirmed.add(error.subject()));
        }
    }

    /** Some rules have been renumbered since the installed layer, which then still names the feature or the capability. */
    private static boolean agree(Finding error, ValidationMessage message) {
        String capability = error.use().what().replace("a shader declares the capability ", "");
        return error.use().vuid().equals(message.id())
                || message.text().contains(error.subject())
                || message.text().contains("Capability (" + capability + ")");
    }

    private static List<ValidationMessage> violations(Driver driver, Trace trace) {
        List<ValidationMessage> messages = new ArrayList<>();
        try {
            Replays.on(Drivers.open(driver.deviceName(), messages::add), trace);
        } catch (Refusal stopped) {
            assertThat(stopped)
                    .as("the layer may fail an invalid call")
                    .hasMessageContaining("VK_ERROR_VALIDATION_FAILED");
        }
        // Two messages only follow from a violation: a query that the host was not allowed to reset counts as never
        // reset,
        // and without dynamic rendering, no render pass counts as an invalid one.
        return messages.stream()
                .filter(message -> message.error() && !message.id().matches(".*(QueryNotReset|-renderPass-06603)"))
                .toList();
    }
}
