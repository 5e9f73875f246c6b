package dev.vkreel.generator.registry;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.w3c.dom.Element;

/** Constants, and every enum and flag value, gathered from the versions and extensions that add them. */
final class EnumImporter {
    private static final long EXTENSION_BASE = 1_000_000_000;
    private static final long EXTENSION_BLOCK = 1000;

    private EnumImporter() {}

    static List<String> lines(Element registry) {
        Map<String, Map<String, String>> added = new HashMap<>();
        for (Element provider : RequirementImporter.providers(registry)) {
            for (Element require : Xml.children(provider, "require")) {
                for (Element value : Xml.children(require, "enum")) {
                    if (value.hasAttribute("extends")) {
                        added.computeIfAbsent(value.getAttribute("extends"), _ -> new LinkedHashMap<>())
                                .put(Xml.name(value), value(value, provider.getAttribute("number")));
                    }
                }
            }
        }
        List<String> lines = new ArrayList<>();
        for (Element group : Xml.children(registry, "enums")) {
            if (group.getAttribute("type").equals("constants")) {
                lines.add("constants");
                Xml.children(group, "enum")
                        .forEach(constant -> lines.add("  " + Xml.name(constant) + " " + constant(constant)));
                continue;
            }
            lines.add(group.getAttribute("type") + " " + Xml.name(group) + Xml.pairs(group, "bitwidth"));
            Map<String, String> values = new LinkedHashMap<>();
            Xml.children(group, "enum").forEach(value -> values.put(Xml.name(value), value(value, "")));
            values.putAll(added.getOrDefault(Xml.name(group), Map.of()));
            values.forEach((name, value) -> lines.add("  " + name + " " + value));
        }
        return lines;
    }

    private static String constant(Element constant) {
        String text = constant.getAttribute("value").replaceAll("[()UuLFf]", "");
        return (text.startsWith("~") ? String.valueOf(~Long.parseLong(text.substring(1))) : text)
                + Xml.pairs(constant, "type");
    }

    private static String value(Element value, String extensionNumber) {
        if (value.hasAttribute("alias")) return "alias=" + value.getAttribute("alias");
        if (value.hasAttribute("bitpos"))
            return "0x" + Long.toHexString(1L << Integer.parseInt(value.getAttribute("bitpos")));
        if (value.hasAttribute("value")) return value.getAttribute("value").replace("ULL", "");
        long extension =
                Long.parseLong(value.hasAttribute("extnumber") ? value.getAttribute("extnumber") : extensionNumber);
        return value.getAttribute("dir")
                + (EXTENSION_BASE + (extension - 1) * EXTENSION_BLOCK + Long.parseLong(value.getAttribute("offset")));
    }
}
