package dev.vkreel.generator.registry;

import java.util.ArrayList;
import java.util.List;
import org.w3c.dom.Element;
import org.w3c.dom.Node;

/** The registry's conventions for elements and attributes. */
final class Xml {
    private Xml() {}

    /** The children that belong to Vulkan proper; the registry also describes Vulkan SC. */
    static List<Element> children(Element parent) {
        List<Element> found = new ArrayList<>();
        for (Node node = parent.getFirstChild(); node != null; node = node.getNextSibling()) {
            if (node instanceof Element child && forVulkan(child, "api") && forVulkan(child, "supported"))
                found.add(child);
        }
        return found;
    }

    static List<Element> children(Element parent, String tag) {
        return children(parent).stream()
                .filter(child -> child.getTagName().equals(tag))
                .toList();
    }

    static Element child(Element parent, String tag) {
        return children(parent, tag).getFirst();
    }

    static String text(Element parent, String tag) {
        return child(parent, tag).getTextContent();
    }

    /** A name stands in an attribute, a child or a prototype, depending on the kind of element. */
    static String name(Element element) {
        if (element.hasAttribute("name")) return element.getAttribute("name");
        return children(element, "proto").isEmpty() ? text(element, "name") : name(child(element, "proto"));
    }

    /** The C declaration that an element holds, without its comment. */
    static String declaration(Element element) {
        StringBuilder text = new StringBuilder();
        for (Node node = element.getFirstChild(); node != null; node = node.getNextSibling()) {
            if (!node.getNodeName().equals("comment")) text.append(node.getTextContent());
        }
        return text.toString().trim();
    }

    /** The given attributes, where present, as a table's {@code " key=value"} pairs. */
    static String pairs(Element element, String... attributes) {
        StringBuilder text = new StringBuilder();
        for (String key : attributes) {
            if (element.hasAttribute(key))
                text.append(' ')
                        .append(key)
                        .append('=')
                        .append(element.getAttribute(key).replace(" ", ""));
        }
        return text.toString();
    }

    private static boolean forVulkan(Element element, String attribute) {
        return !element.hasAttribute(attribute)
                || List.of(element.getAttribute(attribute).split(",", -1)).contains("vulkan");
    }
}
