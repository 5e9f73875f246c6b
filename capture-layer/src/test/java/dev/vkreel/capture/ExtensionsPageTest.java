package dev.vkreel.capture;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.mapping;
import static java.util.stream.Collectors.toList;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.generator.model.Api;
import dev.vkreel.replay.driver.Drivers;
import dev.vkreel.testing.Driver;
import dev.vkreel.testing.Program;
import dev.vkreel.vulkan.struct.VkExtensionProperties;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

/** {@code docs/extensions.md} is written from the API table. */
class ExtensionsPageTest {
    private static final Api API =
            Api.read(Program.CHECKOUT.resolve("trace-format/vulkan/src/main/resources/dev/vkreel/vulkan/table"));

    @Test
    void thePageIsCurrent() throws IOException {
        Path fresh = Files.writeString(Program.CHECKOUT.resolve("capture-layer/target/extensions.md"), page());
        assertThat(Program.CHECKOUT.resolve("docs/extensions.md"))
                .as("copy %s over it", fresh)
                .hasSameTextualContentAs(fresh);
    }

    @Test
    void nothingOfTheTwoTestedDriversIsHidden() {
        Drivers drivers = Drivers.installed();
        for (Driver driver : Driver.values()) {
            int index = drivers.names().stream()
                    .map(name -> name.toLowerCase(Locale.ROOT).contains(driver.deviceName()))
                    .toList()
                    .indexOf(true);
            List<String> offered = drivers.description(index).extensions().stream()
                    .map(VkExtensionProperties::extensionName)
                    .toList();
            assertThat(recorded()).as("%s", driver).containsAll(offered);
        }
    }

    private static List<String> recorded() {
        return API.extensions().stream()
                .map(row -> row.word(1))
                .filter(name -> !API.hidden().containsKey(name))
                .sorted()
                .toList();
    }

    private static String page() {
        Map<String, List<String>> hidden = API.hidden().entrySet().stream()
                .collect(groupingBy(Map.Entry::getValue, TreeMap::new, mapping(Map.Entry::getKey, toList())));
        Map<String, List<String>> byAuthor = recorded().stream()
                .collect(groupingBy(
                        name -> name.split("_", -1)[1],
                        TreeMap::new,
                        mapping(name -> name.split("_", 3)[2], toList())));
        return """
                # Extensions

                The layer records all of Vulkan 1.0 to 1.4 and %d extensions. It hides %d from the program, and any device
                extension that is newer than its table. A trace notes each extension that was hidden. `ExtensionsPageTest` writes this page.

                ## Hidden

                | why | extensions |
                |---|---|
                %s
                ## Recorded

                Their code is generated from the registry. Only those of lavapipe and SwiftShader have run on a driver.

                | prefix | extensions |
                |---|---|
                %s""".formatted(
                        recorded().size(),
                        API.hidden().size(),
                        rows("| %s | %s |\n", hidden),
                        rows("| `VK_%s_` | %s |\n", byAuthor));
    }

    private static String rows(String row, Map<String, List<String>> groups) {
        return groups.entrySet().stream()
                .map(group ->
                        row.formatted(group.getKey(), group.getValue().stream().collect(joining("`, `", "`", "`"))))
                .collect(joining());
    }
}
