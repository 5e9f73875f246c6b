package dev.vkreel.generator.registry;

import dev.vkreel.generator.model.Row;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.w3c.dom.Element;

/** Types and commands, with their members and parameters. */
final class DeclarationImporter {
    private static final Pattern DIMENSION = Pattern.compile("\\[(\\w+)]");

    private DeclarationImporter() {}

    static List<String> types(Element registry) {
        Set<String> required = RequirementImporter.required(registry, "type");
        List<String> lines = new ArrayList<>();
        for (Element type : Xml.children(Xml.child(registry, "types"), "type")) {
            String name = Xml.name(type);
            if (type.getAttribute("category").equals("struct") && !required.contains(name)) continue;
            if (type.hasAttribute("alias")) {
                lines.add("alias " + name + " " + type.getAttribute("alias"));
                continue;
            }
            switch (type.getAttribute("category")) {
                case "basetype" -> {
                    if (Xml.declaration(type).matches("typedef uint\\d+_t \\w+;"))
                        lines.add("typedef " + name + " " + Xml.text(type, "type"));
                }
                case "bitmask" -> {
                    String bits = type.getAttribute("requires") + type.getAttribute("bitvalues");
                    lines.add(
                            "typedef " + name + " " + Xml.text(type, "type") + (bits.isEmpty() ? "" : " bits=" + bits));
                }
                case "handle" ->
                    lines.add("handle " + name + " " + type.getAttribute("objtypeenum") + Xml.pairs(type, "parent")
                            + (Xml.text(type, "type").equals("VK_DEFINE_HANDLE") ? " dispatchable=true" : ""));
                case "funcpointer" -> lines.add("callback " + name);
                case "struct", "union" -> {
                    lines.add(type.getAttribute("category") + " " + name
                            + Xml.pairs(type, "structextends", "returnedonly"));
                    Xml.children(type, "member").forEach(member -> lines.add(member(member)));
                }
                default -> {}
            }
        }
        return lines;
    }

    /** Traces store a command's number, so a command keeps the one that the previous table gave it. */
    static List<String> commands(Element registry, Path previous) {
        Map<String, Integer> numbers = new HashMap<>();
        if (Files.exists(previous))
            Row.read(previous).forEach(row -> numbers.put(row.word(1), Integer.valueOf(row.word(2))));
        int next = numbers.values().stream().mapToInt(Integer::intValue).max().orElse(0) + 1;
        Set<String> required = RequirementImporter.required(registry, "command");
        List<String> lines = new ArrayList<>();
        for (Element command : Xml.children(Xml.child(registry, "commands"), "command")) {
            String name = Xml.name(command);
            if (!required.contains(name)) continue;
            String start = "command " + name + " "
                    + (numbers.containsKey(name) ? numbers.get(name).intValue() : next++);
            if (command.hasAttribute("alias")) {
                lines.add(start + Xml.pairs(command, "alias"));
            } else {
                lines.add(start + " returns=" + Xml.text(Xml.child(command, "proto"), "type")
                        + Xml.pairs(command, "queues", "renderpass", "tasks"));
                Xml.children(command, "param").forEach(parameter -> lines.add(member(parameter)));
            }
        }
        return lines;
    }

    private static String member(Element member) {
        String declaration = Xml.declaration(member);
        StringBuilder line = new StringBuilder("  " + Xml.name(member) + " " + Xml.text(member, "type"));
        line.append(declaration.replaceAll("[^*]", ""));
        if (declaration.startsWith("const ")) line.append(" const=true");
        List<String> dimensions = DIMENSION
                .matcher(declaration)
                .results()
                .map(match -> match.group(1))
                .toList();
        if (!dimensions.isEmpty()) line.append(" size=").append(String.join(",", dimensions));
        if (declaration.contains(":"))
            line.append(" bitfield=")
                    .append(declaration.substring(declaration.indexOf(':') + 1).trim());
        String length = member.getAttribute(member.hasAttribute("altlen") ? "altlen" : "len")
                .replaceAll(",?null-terminated| ", "");
        if (!length.isEmpty()) line.append(" len=").append(length);
        if (!Xml.name(member).equals("pNext")) line.append(Xml.pairs(member, "optional"));
        return line + Xml.pairs(member, "values", "noautovalidity", "stride", "objecttype", "limittype", "featurelink");
    }
}
