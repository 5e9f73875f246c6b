package dev.vkreel.generator.registry;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.Element;
import org.xml.sax.SAXException;

/** Rewrites the API table from a {@code vk.xml}. The policy beside it is left alone. */
public final class ImportRegistry {
    private ImportRegistry() {}

    public static void main(String[] arguments) throws IOException, ParserConfigurationException, SAXException {
        if (arguments.length != 2) {
            System.err.println("usage: ImportRegistry VK_XML TABLE_FOLDER");
            System.exit(2);
        }
        Element registry = DocumentBuilderFactory.newInstance()
                .newDocumentBuilder()
                .parse(Path.of(arguments[0]).toFile())
                .getDocumentElement();
        Path table = Path.of(arguments[1]);
        String header = "# Facts from the Vulkan registry, header version " + headerVersion(registry)
                + ". Written by ImportRegistry.";
        write(table.resolve("types.txt"), header, DeclarationImporter.types(registry));
        write(
                table.resolve("commands.txt"),
                header,
                DeclarationImporter.commands(registry, table.resolve("commands.txt")));
        write(table.resolve("enums.txt"), header, EnumImporter.lines(registry));
        write(table.resolve("requirements.txt"), header, RequirementImporter.versionsAndExtensions(registry));
        write(table.resolve("spirv.txt"), header, RequirementImporter.spirv(registry));
        FormatImporter.write(registry, table);
    }

    private static String headerVersion(Element registry) {
        return Xml.children(Xml.child(registry, "types"), "type").stream()
                .filter(type -> Xml.name(type).equals("VK_HEADER_VERSION"))
                .map(type -> Xml.declaration(type).replaceAll("(?s).*\\s", ""))
                .findFirst()
                .orElseThrow();
    }

    private static void write(Path file, String header, List<String> lines) throws IOException {
        Files.writeString(file, header + "\n" + String.join("\n", lines) + "\n");
    }
}
