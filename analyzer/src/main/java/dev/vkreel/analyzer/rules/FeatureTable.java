package dev.vkreel.analyzer.rules;

import dev.vkreel.analyzer.scan.Rule;
import dev.vkreel.vulkan.HiddenExtensions;
import dev.vkreel.vulkan.feature.ApiVersion;
import dev.vkreel.vulkan.feature.Feature;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Writes the page of the docs that says how each feature's use is detected. */
public final class FeatureTable {
    private static final Set<String> HIDDEN = HiddenExtensions.reasons().keySet();
    private static final String INTRODUCTION = """
            # How the use of each feature is detected

            A feature is used when one of the things in its row happens, and that is an error while the feature is off.
            [analyze.md](analyze.md) explains the findings. Some entries are weaker:

            | mark | meaning |
            |---|---|
            | *portability* | Used. With the feature off, this is a warning. |
            | *if enabled* | Used when the feature is on, and no finding when it is off. |
            | *undecided* | Only execution shows whether it is used. If it is enabled, a target must have it. |
            | *safety net* | Undecided too, but only a misbehaving or unusual program would miss it. A replay leaves it off with a warning. |

            This page is generated from the rules, and a test fails when it is out of date. To rewrite it, run the class
            `dev.vkreel.analyzer.rules.FeatureTable` with the argument `docs/features.md`.
            """;

    private FeatureTable() {}

    public static void main(String[] arguments) throws IOException {
        Files.writeString(Path.of(arguments[0]), page());
    }

    /** False for the features of extensions that the capture layer hides. */
    static boolean canBeRecorded(Feature feature) {
        return feature.coreVersion() != 0 || !HIDDEN.containsAll(feature.extensions());
    }

    static String page() {
        Map<Feature, List<String>> ways = new TreeMap<>();
        new Scanner()
                .rules()
                .forEach(rule -> ways.computeIfAbsent(rule.feature(), _ -> new ArrayList<>())
                        .add(rule.what() + mark(rule)));
        StringBuilder page = new StringBuilder(INTRODUCTION);
        int section = -1;
        for (Feature feature : Feature.all()) {
            if (feature.coreVersion() != section) {
                section = feature.coreVersion();
                page.append(
                        section == 0
                                ? "\n## Extensions\n\n| feature | extension | used when |\n|---|---|---|\n"
                                : "\n## Vulkan " + ApiVersion.text(section)
                                        + "\n\n| feature | used when |\n|---|---|\n");
            }
            page.append("| `")
                    .append(feature)
                    .append("` | ")
                    .append(section == 0 ? String.join(", ", feature.extensions()) + " | " : "");
            page.append(
                            ways.containsKey(feature) && canBeRecorded(feature)
                                    ? String.join("; ", ways.get(feature))
                                            + (RegistryRules.isPartlyRuled(feature) ? "; " + withoutRule(feature) : "")
                                    : withoutRule(feature))
                    .append(" |\n");
        }
        return page.toString();
    }

    private static String withoutRule(Feature feature) {
        if (feature.coreVersion() != 0) return "never: " + RegistryRules.NEVER_USED.get(feature.name());
        if (!canBeRecorded(feature)) return "never: captured programs do not see its extension";
        String shown = "a command, struct or value of its extension is used"
                + (RegistryRules.isAlone(feature) ? " (*portability*)" : " (*undecided*)");
        return RegistryRules.showsInCalls(feature)
                ? shown
                : shown + "; otherwise always, as it may leave no mark (*safety net*)";
    }

    private static String mark(Rule rule) {
        return switch (rule.strength()) {
            case REQUIRED -> "";
            case PORTABILITY -> " (*portability*)";
            case IF_ENABLED -> " (*if enabled*)";
            case UNDECIDED -> " (*undecided*)";
            case SAFETY_NET -> " (*safety net*)";
        };
    }
}
