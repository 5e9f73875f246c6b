package dev.vkreel.cli.analysis;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.analyzer.findings.Analysis;
import dev.vkreel.cli.Vkreel;
import dev.vkreel.cli.output.Terminal;
import dev.vkreel.trace.Trace;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class AnalysisSarifTest {
    @Test
    void artifactsAreDistinctUriReferencesAsTheSchemaRequires() {
        Analysis nothing = Analysis.of(Trace.of(List.of()), List.of(), List.of());
        StringWriter out = new StringWriter();
        PrintWriter writer = new PrintWriter(out);

        AnalysisSarif.print(
                new Terminal(writer, writer),
                Stream.of("my game.reel", "./my game.reel", "run12:30.reel")
                        .map(name -> new Analyzed(Path.of(name), nothing))
                        .toList(),
                "1.0");

        assertThat(Vkreel.json(out.toString()).at("/runs/0/artifacts").findValuesAsText("uri"))
                .containsExactly("my%20game.reel", "run12%3A30.reel");
    }
}
