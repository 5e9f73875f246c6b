package dev.vkreel.analyzer.findings;

import dev.vkreel.analyzer.findings.Finding.Severity;
import dev.vkreel.analyzer.needs.Needs;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.feature.Depends;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.feature.FeatureStruct;
import dev.vkreel.vulkan.feature.Features;
import dev.vkreel.vulkan.feature.Prerequisite;
import dev.vkreel.vulkan.profile.Target;
import dev.vkreel.vulkan.struct.Struct;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Findings on what the capture device says about itself. They are the driver's faults, so none is an error. */
final class DeviceConsistency {
    private static final String FIX = "Do not rely on it with this driver, and tell the driver's authors.";

    private DeviceConsistency() {}

    static List<Finding> of(Needs needs) {
        DeviceDescription device = needs.description();
        if (device == null) return List.of();
        Map<Feature, String> affirmed = new TreeMap<>();
        Map<Feature, String> denied = new HashMap<>();
        Feature.impliedBy(Features.extensions(device))
                .forEach(feature -> affirmed.put(feature, String.valueOf(feature.impliedBy())));
        for (Struct struct : Features.structs(device)) {
            FeatureStruct type = FeatureStruct.of(struct);
            if (type == null) continue;
            Set<Feature> set = type.read(struct);
            type.members()
                    .values()
                    .forEach(feature -> (set.contains(feature) ? affirmed : denied).putIfAbsent(feature, type.name()));
        }
        Map<String, String> faults = new LinkedHashMap<>();
        affirmed.forEach((feature, where) -> {
            if (denied.containsKey(feature))
                faults.put(
                        feature.name(), "reports " + feature + " in " + where + ", but not in " + denied.get(feature));
        });
        Target.of(device).unmetObligations().forEach((obligation, provider) -> {
            String any = String.join(
                    " or ", obligation.anyOf().stream().map(Feature::name).toList());
            String condition = obligation.when().equals(Depends.NOTHING) ? "" : " along with " + obligation.when();
            faults.putIfAbsent(
                    obligation.anyOf().getFirst().name(),
                    "lacks " + any + ", which " + provider + " requires" + condition);
        });
        for (Prerequisite each : Prerequisite.all()) {
            if (affirmed.containsKey(each.feature()) && !affirmed.containsKey(each.needs()))
                faults.putIfAbsent(each.needs().name(), "has " + each.feature() + " but lacks " + each.needs());
        }
        List<Finding> findings = new ArrayList<>();
        faults.forEach((feature, fault) -> findings.add(new Finding(
                Finding.Kind.INCONSISTENT_DEVICE,
                Severity.WARNING,
                feature,
                needs.atCreation(""),
                device.name() + " " + fault + ".",
                FIX)));
        return findings;
    }
}
