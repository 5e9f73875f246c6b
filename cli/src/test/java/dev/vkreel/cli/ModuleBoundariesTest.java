package dev.vkreel.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.ArchConfiguration;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The table of modules in docs/architecture.md, held against the compiled code. */
class ModuleBoundariesTest {
    private static JavaClasses product;

    @BeforeAll
    static void readProduct() {
        ArchConfiguration.get().setResolveMissingDependenciesFromClassPath(false);
        product = new ClassFileImporter()
                .withImportOption(
                        location -> !location.matches(Pattern.compile(".*(/test-classes/|-tests\\.jar|-test-).*")))
                // Reading the thousands of generated records would take longer than all the rest. Maven holds their
                // module's bounds.
                .withImportOption(location -> !location.matches(Pattern.compile(".*/vkreel/vulkan/(call|struct)/.*")))
                .importPackages("dev.vkreel");
    }

    @AfterAll
    static void forgetProduct() {
        product = null;
    }

    @ParameterizedTest
    @CsvSource({
        "vulkan, com.fasterxml.jackson",
        "spirv, ''",
        "trace, dev.vkreel.vulkan net.openhft com.github.luben.zstd",
        "capture, dev.vkreel.vulkan dev.vkreel.trace",
        "replay, dev.vkreel.vulkan dev.vkreel.trace org.lwjgl",
        "softgpu, dev.vkreel.vulkan dev.vkreel.spirv",
        "analyzer, dev.vkreel.vulkan dev.vkreel.trace dev.vkreel.spirv",
        "samples, org.lwjgl",
        "cli, dev.vkreel.vulkan dev.vkreel.spirv dev.vkreel.trace dev.vkreel.capture dev.vkreel.replay dev.vkreel.softgpu dev.vkreel.analyzer picocli com.fasterxml.jackson"
    })
    void aModuleUsesOnlyWhatItMay(String module, String allowed) {
        String[] packages = Stream.of(("dev.vkreel." + module + " java javax org.jspecify " + allowed)
                        .strip()
                        .split(" ", -1))
                .map(name -> name + "..")
                .toArray(String[]::new);

        classes()
                .that()
                .resideInAPackage("dev.vkreel." + module + "..")
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage(packages)
                .check(product);
    }

    @Test
    void nothingOpensANetworkConnection() {
        noClasses()
                .should()
                .dependOnClassesThat()
                .haveNameMatching("java\\.net\\.(http\\..*|.*Socket|URLConnection|InetAddress|InetSocketAddress)")
                .check(product);
    }
}
