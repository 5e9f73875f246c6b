package dev.vkreel.generator.registry;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.w3c.dom.Element;

/** What each version and extension brings and needs, and what switches on each part of SPIR-V. */
final class RequirementImporter {
    private RequirementImporter() {}

    static List<Element> providers(Element registry) {
        List<Element> providers = new ArrayList<>(Xml.children(registry, "feature"));
        providers.addAll(Xml.children(Xml.child(registry, "extensions"), "extension"));
        return providers;
    }

    static Set<String> required(Element registry, String tag) {
        Set<String> names = new HashSet<>();
        for (Element provider : providers(registry)) {
            for (Element require : Xml.children(provider, "require")) {
                Xml.children(require, tag).forEach(item -> names.add(Xml.name(item)));
            }
        }
        return names;
    }

    /** The registry splits each version into base, compute and graphics parts; the table has whole versions. */
    static List<String> versionsAndExtensions(Element registry) {
        Map<String, Set<String>> groups = new LinkedHashMap<>();
        for (Element provider : providers(registry)) {
            String heading = provider.getTagName().equals("feature")
                    ? "version VK_VERSION_" + provider.getAttribute("number").replace('.', '_')
                    : "extension " + Xml.name(provider)
                            + Xml.pairs(
                                    provider, "number", "type", "depends", "promotedto", "deprecatedby", "platform");
            Set<String> items = groups.computeIfAbsent(heading, _ -> new LinkedHashSet<>());
            for (Element require : Xml.children(provider, "require")) {
                for (Element item : Xml.children(require)) {
                    if (item.getTagName().equals("comment")) continue;
                    String name = Xml.name(item);
                    if (name.endsWith("_SPEC_VERSION") && item.hasAttribute("value")) {
                        items.add("  revision " + item.getAttribute("value"));
                    } else if (item.getTagName().equals("enum")
                            ? item.hasAttribute("extends")
                            : !name.startsWith("VK_")) {
                        items.add("  " + item.getTagName() + " " + name + Xml.pairs(item, "struct")
                                + Xml.pairs(require, "depends"));
                    }
                }
            }
        }
        List<String> lines = new ArrayList<>();
        groups.forEach((heading, items) -> {
            lines.add(heading);
            lines.addAll(items);
        });
        return lines;
    }

    static List<String> spirv(Element registry) {
        List<String> lines = new ArrayList<>();
        for (String group : List.of("spirvextensions", "spirvcapabilities")) {
            for (Element item : Xml.children(Xml.child(registry, group))) {
                lines.add(item.getTagName().substring("spirv".length()) + " " + Xml.name(item));
                for (Element enable : Xml.children(item, "enable")) {
                    lines.add("  enable"
                            + Xml.pairs(
                                    enable,
                                    "version",
                                    "extension",
                                    "struct",
                                    "feature",
                                    "property",
                                    "member",
                                    "value",
                                    "requires"));
                }
            }
        }
        return lines;
    }
}
