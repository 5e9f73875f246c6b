package dev.vkreel.generator.registry;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

/** Distils the registry's format descriptions into {@code formats.txt}, one format a line. */
public final class FormatImporter {
    private static final String HEADER = """
        # Written by the registry importer. One format a line; '-' stands for none.
        # value name block-bytes block-extent packed-bits compression class components planes spirv-format
        # A component is name:bits:numeric-format[:plane]. A plane is format:width-divisor:height-divisor.
        """;
    private static final String PREFIX = "VK_FORMAT_";
    private static final int FIRST_EXTENSION_VALUE = 1_000_000_000;
    private static final int VALUES_PER_EXTENSION = 1000;

    private FormatImporter() {}

    public static void write(Element registry, Path tableDir) {
        Map<String, Integer> values = values(registry);
        Map<Integer, String> lines = new TreeMap<>();
        for (Element format : descendants(registry, "format")) {
            Integer value = values.get(format.getAttribute("name"));
            if (value == null)
                throw new IllegalArgumentException(format.getAttribute("name") + " has no value in the registry");
            lines.put(value, value + " " + describe(format) + "\n");
        }
        try {
            Files.writeString(tableDir.resolve("formats.txt"), HEADER + String.join("", lines.values()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Map<String, Integer> values(Element registry) {
        Map<String, Integer> values = new HashMap<>();
        for (Element constant : descendants(registry, "enum")) {
            String name = constant.getAttribute("name");
            if (!name.startsWith(PREFIX)) continue;
            if (constant.hasAttribute("value")) {
                values.put(name, Integer.parseInt(constant.getAttribute("value")));
            } else if (constant.hasAttribute("offset")) {
                Element owner = (Element) constant.getParentNode().getParentNode();
                int extension = Integer.parseInt(attribute(constant, "extnumber", owner.getAttribute("number")));
                values.put(
                        name,
                        FIRST_EXTENSION_VALUE
                                + (extension - 1) * VALUES_PER_EXTENSION
                                + Integer.parseInt(constant.getAttribute("offset")));
            }
        }
        return values;
    }

    private static String describe(Element format) {
        StringJoiner components = new StringJoiner(",");
        for (Element component : descendants(format, "component")) {
            components.add(component.getAttribute("name") + ":"
                    + component.getAttribute("bits").replace("compressed", "0") + ":"
                    + component.getAttribute("numericFormat")
                    + (component.hasAttribute("planeIndex") ? ":" + component.getAttribute("planeIndex") : ""));
        }
        StringJoiner planes = new StringJoiner(",").setEmptyValue("-");
        for (Element plane : descendants(format, "plane")) {
            planes.add(plane.getAttribute("compatible").substring(PREFIX.length()) + ":"
                    + plane.getAttribute("widthDivisor") + ":" + plane.getAttribute("heightDivisor"));
        }
        List<Element> spirv = descendants(format, "spirvimageformat");
        return String.join(
                " ",
                format.getAttribute("name").substring(PREFIX.length()),
                format.getAttribute("blockSize"),
                attribute(format, "blockExtent", "1,1,1"),
                attribute(format, "packed", "0"),
                attribute(format, "compressed", "-").replace(' ', '_'),
                format.getAttribute("class").replace(' ', '_'),
                components.toString(),
                planes.toString(),
                spirv.isEmpty() ? "-" : spirv.getFirst().getAttribute("name"));
    }

    private static String attribute(Element element, String name, String fallback) {
        return element.hasAttribute(name) ? element.getAttribute(name) : fallback;
    }

    private static List<Element> descendants(Element parent, String tag) {
        NodeList nodes = parent.getElementsByTagName(tag);
        int count = nodes.getLength();
        List<Element> elements = new ArrayList<>(count);
        for (int i = 0; i < count; i++) elements.add((Element) nodes.item(i));
        return elements;
    }
}
