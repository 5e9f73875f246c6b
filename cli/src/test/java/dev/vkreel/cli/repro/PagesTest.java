package dev.vkreel.cli.repro;

import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.vkreel.cli.Vkreel;
import dev.vkreel.cli.remap.Captures;
import dev.vkreel.testing.Driver;
import dev.vkreel.testing.Program;
import dev.vkreel.trace.TraceWriter;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The pages as headless Chromium sees them. */
class PagesTest {
    private static final String HOSTILE =
            "<img src=x onerror=\"document.title='run'\">|`[a](http://example.com) @someone\n# heading";

    /** Runs inside the page, made as wide as a phone, and leaves its answers in an attribute. */
    private static final String PROBE = """
            <script>addEventListener("load", () => {
              const slider = document.querySelector(".slider input");
              if (slider) { slider.focus(); slider.stepUp(30); slider.dispatchEvent(new Event("input")); }
              const root = document.documentElement;
              root.style.width = "360px";
              root.dataset.answers = JSON.stringify({
                title: document.title,
                text: document.body.innerText,
                width: document.body.scrollWidth,
                pictures: [...document.images].filter(image => image.naturalWidth > 0).length,
                outside: [...document.querySelectorAll("[src], [href]")].filter(e => !e.src?.startsWith("data:")).length,
                split: slider && document.activeElement === slider && getComputedStyle(document.querySelector(".stack img + img")).clipPath,
              }).replace(/[&<>"]/g, c => "%" + c.charCodeAt(0) + ";");
            });</script>
            """;

    @TempDir
    Path folder;

    private Path trace;

    @BeforeEach
    void giveTheSampleHostileNames() {
        trace = folder.resolve("<b>'lines.reel");
        try (TraceWriter writer = TraceWriter.create(trace, HOSTILE)) {
            Captures.on(Driver.LAVAPIPE).get("wide-lines").forEach(writer::write);
            writer.finish();
        }
    }

    @Test
    void theReportShowsNamesAsTextAndFitsAPhone() throws IOException {
        Vkreel.run("report", trace, "-o", folder.resolve("report.html"), "--without=wideLines", "--device=llvmpipe")
                .expect(0);

        JsonNode page = open(folder.resolve("report.html"));

        assertThat(page.get("title").asText()).isEqualTo("vkreel report: <b>'lines.reel");
        assertThat(page.get("text").asText())
                .contains("<img src=x onerror", "remap-approximate", "wideLines\tyes\tyes\tyes", "llvmpipe");
        assertThat(page.get("pictures").asInt()).isOne();
        assertThat(page.get("outside").asInt()).isZero();
        assertThat(page.get("width").asInt()).isLessThanOrEqualTo(360);
    }

    /** Whichever driver the loader lists first, one of these is not on it. */
    @ParameterizedTest
    @EnumSource
    void theReportReplaysOnTheCapturesDevice(Driver driver) throws IOException {
        Path scene = Captures.write(Captures.on(driver).get("textured"), folder.resolve("scene.reel"));

        Vkreel.run("report", scene, "-o", folder.resolve("report.html")).expect(0);

        Driver other = driver == Driver.LAVAPIPE ? Driver.SWIFTSHADER : Driver.LAVAPIPE;
        assertThat(folder.resolve("report.html"))
                .content()
                .contains("data:image/png")
                .doesNotContainIgnoringCase(other.deviceName());
    }

    @Test
    void theSliderTakesTheFocusAndMovesTheSplit() throws IOException {
        Vkreel.run(
                        "compare",
                        trace,
                        "--device=llvmpipe",
                        "--remap",
                        "--without=wideLines",
                        "--html",
                        folder.resolve("compare.html"))
                .expect(1);

        JsonNode page = open(folder.resolve("compare.html"));

        assertThat(page.get("split").asText()).contains("80%");
        assertThat(page.get("text").asText()).contains("<b>'lines.reel", "first difference");
        assertThat(page.get("pictures").asInt()).isEqualTo(3);
    }

    @Test
    void theMarkdownIsShortAndItsCommandQuotesTheName() throws IOException {
        Vkreel.run("report", trace, "-o", folder.resolve("report.md"), "--device=llvmpipe")
                .expect(0);

        assertThat(Files.readString(folder.resolve("report.md")))
                .hasSizeLessThan(3000)
                .contains("\\<img src", "\\[a\\](http\\://", "\\@someone", "    vkreel analyze '<b>'\\''lines.reel'")
                .doesNotContain("\n# heading", folder.toString());
    }

    private JsonNode open(Path page) throws IOException {
        Files.writeString(page, PROBE, StandardOpenOption.APPEND);
        List<Object> command = new ArrayList<>(List.of(
                "chromium",
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--user-data-dir=" + folder.resolve("profile"),
                "--dump-dom",
                page.toUri()));
        if (System.getProperty("user.name").equals("root")) command.add(1, "--no-sandbox");
        String dom = Program.of(command.toArray()).run().expect(0).out();
        String answers = dom.replaceFirst("(?s).*?data-answers=\"([^\"]*)\".*", "$1");
        return Vkreel.json(Pattern.compile("%(\\d\\d);")
                .matcher(answers)
                .replaceAll(match -> Character.toString(Integer.parseInt(match.group(1)))));
    }
}
