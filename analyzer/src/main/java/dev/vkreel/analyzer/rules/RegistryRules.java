package dev.vkreel.analyzer.rules;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.needs.Needs;
import dev.vkreel.analyzer.needs.Use;
import dev.vkreel.analyzer.scan.Rule;
import dev.vkreel.trace.Event;
import dev.vkreel.vulkan.HiddenExtensions;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.feature.Provider;
import dev.vkreel.vulkan.struct.*;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Decides the extension features that have no rule of their own, from what the registry ties to their extension: its
 * commands, structs, enum values and SPIR-V.
 */
final class RegistryRules {
    /** The core features that no call can use, with the reason. */
    static final Map<String, String> NEVER_USED = Map.of(
            "descriptorIndexing", "it only sums up other features, and enabling it changes nothing",
            "globalPriorityQuery", "it describes a query of the physical device, which needs nothing enabled");

    static final String UNDETECTED = "the program may rely on it in a way that is not detected";

    private static final Set<String> SHADER_EXTENSIONS = CapabilityRules.shaderExtensions();
    private static final Set<String> HIDDEN = HiddenExtensions.reasons().keySet();

    private final Set<Feature> ruled = new HashSet<>();

    RegistryRules(List<Rule> rules) {
        rules.stream()
                .map(Rule::feature)
                .filter(feature -> !isPartlyRuled(feature))
                .forEach(ruled::add);
    }

    /** Whether the feature allows more than its own rules look for. */
    static boolean isPartlyRuled(Feature feature) {
        return feature.coreVersion() == 0
                && (feature.name().startsWith("maintenance") || feature.name().equals("legacyVertexAttributes"));
    }

    /** Whether use of the feature's extension always leaves a mark in a trace. */
    static boolean showsInCalls(Feature feature) {
        for (String name : feature.extensions()) {
            Provider extension = Objects.requireNonNull(Provider.find(name));
            // A maintenance extension also lifts restrictions, which leaves no mark.
            if (name.contains("_maintenance") || HIDDEN.contains(name)) return false;
            if (SHADER_EXTENSIONS.contains(name)
                    || !extension.items("command").isEmpty()
                    || extension.items("enum").stream()
                            .anyMatch(value -> !value.startsWith("VK_FORMAT_FEATURE")
                                    && !value.startsWith("VK_STRUCTURE_TYPE_PHYSICAL_DEVICE"))) return true;
        }
        return false;
    }

    static boolean isAlone(Feature feature) {
        return feature.structs().getLast().members().size() == 1;
    }

    void complete(Needs needs) {
        Map<String, Use> extensions = needs.usedExtensions();
        for (Feature feature : Feature.all()) {
            if (feature.coreVersion() != 0 || ruled.contains(feature) || needs.uses(feature)) continue;
            boolean enabled = needs.enabled().contains(feature);
            if (!enabled && (!isAlone(feature) || extensions.isEmpty())) continue;
            Use use = firstUseOfExtension(needs, extensions, feature);
            if (use != null && isAlone(feature)) {
                needs.used().put(feature, List.of(restated(use, use.what(), false)));
            } else if (use != null) {
                needs.undecided().put(feature, restated(use, "its extension is in use", true));
            } else if (enabled && !showsInCalls(feature)) {
                Event.Called created = needs.created();
                needs.undecided()
                        .put(
                                feature,
                                new Use(
                                        created.index(),
                                        created.call().command(),
                                        created.frame(),
                                        "",
                                        1,
                                        UNDETECTED,
                                        "",
                                        false));
            }
        }
    }

    private static @Nullable Use firstUseOfExtension(Needs needs, Map<String, Use> extensions, Feature feature) {
        Optional<Use> byName = feature.extensions().stream()
                .map(extensions::get)
                .filter(Objects::nonNull)
                .findFirst();
        return byName.or(() -> feature.structs().getLast().members().values().stream()
                        .map(needs::firstUse)
                        .filter(Objects::nonNull)
                        .findFirst())
                .orElse(null);
    }

    private static Use restated(Use use, String what, boolean required) {
        return new Use(use.call(), use.command(), use.frame(), use.object(), use.count(), what, "", required);
    }
}
