package dev.vkreel.analyzer.findings;

import dev.vkreel.analyzer.findings.Finding.Severity;
import dev.vkreel.analyzer.needs.FormatUse;
import dev.vkreel.analyzer.needs.Needs;
import dev.vkreel.analyzer.needs.Use;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.feature.FeatureStruct;
import dev.vkreel.vulkan.feature.Provider;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.profile.Target;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Findings on how what a device's calls use differs from what was enabled. */
final class Usage {
    private Usage() {}

    static List<Finding> of(Needs needs) {
        List<Finding> findings = new ArrayList<>();
        Set<String> reported = new HashSet<>();
        needs.used().forEach((feature, uses) -> {
            if (needs.enabled().contains(feature)) return;
            uses.forEach(use -> findings.add(notEnabled(needs, feature, use)));
            reported.addAll(feature.extensions());
        });
        needs.api().forEach((providers, use) -> {
            if (!use.required()
                    || providers.stream()
                            .anyMatch(provider -> needs.had(provider)
                                    || provider.isInstanceExtension()
                                    || reported.contains(provider.name()))) return;
            String any = String.join(
                    " or ", providers.stream().map(Provider::toString).toList());
            findings.add(new Finding(
                    Finding.Kind.USED_NOT_ENABLED,
                    Severity.WARNING,
                    providers.getLast().toString(),
                    use,
                    any + " is used but was not asked for: " + use.what() + ".",
                    "Ask for " + any + " when creating the instance and the device."));
        });
        if (needs.device() != 0) {
            for (Feature feature : needs.unused()) {
                findings.add(new Finding(
                        Finding.Kind.ENABLED_UNUSED,
                        Severity.NOTE,
                        feature.name(),
                        needs.atCreation(""),
                        feature + " is enabled but not used.",
                        feature.impliedBy() != null && needs.enabledExtensions().contains(feature.impliedBy())
                                ? "Leave it and " + feature.impliedBy()
                                        + " off, so that the program runs on more devices."
                                : "Leave it off, so that the program runs on more devices."));
            }
        }
        needs.undecided().forEach((feature, use) -> {
            if (!needs.enabled().contains(feature)) {
                findings.add(new Finding(
                        Finding.Kind.UNDECIDED,
                        Severity.NOTE,
                        feature.name(),
                        use,
                        feature + " is not enabled, and may be needed: " + use.what() + ".",
                        "Make sure that the values never need it, or enable it."));
            }
        });
        needs.unread()
                .forEach(use -> findings.add(new Finding(
                        Finding.Kind.UNREAD,
                        Severity.WARNING,
                        "",
                        use,
                        "The analysis is incomplete: " + use.what() + ".",
                        "Try a newer vkreel, and run the program under the validation layer.")));
        return findings;
    }

    private static Finding notEnabled(Needs needs, Feature feature, Use use) {
        String message = feature + " is used but not enabled: " + use.what() + ".";
        String fix = "Check for " + feature + " and enable it " + where(needs, feature) + ", or do without it.";
        if (use.required())
            return new Finding(Finding.Kind.USED_NOT_ENABLED, Severity.ERROR, feature.name(), use, message, fix);
        if (queriedAllFormats(needs, feature)) {
            return new Finding(
                    Finding.Kind.USED_NOT_ENABLED,
                    Severity.NOTE,
                    feature.name(),
                    use,
                    message + " That is legal, and the program asked whether the device has the format.",
                    "Keep a fallback for devices that answer no.");
        }
        return new Finding(
                Finding.Kind.USED_NOT_ENABLED,
                Severity.WARNING,
                feature.name(),
                use,
                message + " That may work here, but it is not portable.",
                fix);
    }

    private static String where(Needs needs, Feature feature) {
        if (feature.coreVersion() != 0 && feature.coreVersion() <= needs.apiVersion()) {
            FeatureStruct unified = feature.structs().getFirst();
            return "in "
                    + (unified.providers().stream().anyMatch(needs::had)
                            ? unified
                            : feature.structs().getLast());
        }
        if (feature.impliedBy() != null) return "through " + feature.impliedBy();
        boolean hasExtension = feature.extensions().isEmpty()
                || !Collections.disjoint(feature.extensions(), needs.enabledExtensions());
        return "in " + feature.structs().getLast()
                + (hasExtension ? "" : ", with " + feature.extensions().getFirst());
    }

    private static boolean queriedAllFormats(Needs needs, Feature feature) {
        List<Integer> family = needs.formats().keySet().stream()
                .map(FormatUse::format)
                .filter(vkFormat -> {
                    Format format = Format.find(vkFormat);
                    return format != null && Target.featureOf(format) == feature;
                })
                .toList();
        return !family.isEmpty() && needs.queriedFormats().containsAll(family);
    }
}
