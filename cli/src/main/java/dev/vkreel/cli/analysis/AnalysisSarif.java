package dev.vkreel.cli.analysis;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.vkreel.analyzer.findings.Finding;
import dev.vkreel.cli.output.Json;
import dev.vkreel.cli.output.Terminal;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;

/** Analyses as SARIF 2.1.0, for code scanning. A trace has no lines, so each result's call is a logical location. */
public final class AnalysisSarif {
    private static final List<Finding.Kind> RULES = List.of(Finding.Kind.values());

    private AnalysisSarif() {}

    public static void print(Terminal terminal, List<Analyzed> results, String version) {
        Json.document(terminal.out(), json -> {
            json.writeStringField(
                    "$schema",
                    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json");
            json.writeStringField("version", "2.1.0");
            Json.objects(json, "runs", List.of(results), run -> {
                tool(json, version);
                Json.objects(
                        json,
                        "artifacts",
                        run.stream()
                                .map(analyzed -> uri(analyzed.file()))
                                .distinct()
                                .toList(),
                        uri -> field(json, "location", "uri", uri));
                json.writeArrayFieldStart("results");
                for (Analyzed analyzed : run) {
                    for (Finding finding : analyzed.analysis().findings()) result(json, analyzed.file(), finding);
                }
                json.writeEndArray();
            });
        });
    }

    private static void tool(JsonGenerator json, String version) throws IOException {
        json.writeObjectFieldStart("tool");
        json.writeObjectFieldStart("driver");
        json.writeStringField("name", "vkreel");
        json.writeStringField("version", version);
        Json.objects(json, "rules", RULES, kind -> {
            json.writeStringField("id", kind.toString());
            field(json, "shortDescription", "text", kind.description());
        });
        json.writeEndObject();
        json.writeEndObject();
    }

    private static void result(JsonGenerator json, Path file, Finding finding) throws IOException {
        json.writeStartObject();
        json.writeStringField("ruleId", finding.kind().toString());
        json.writeNumberField("ruleIndex", RULES.indexOf(finding.kind()));
        json.writeStringField("level", finding.severity().toString());
        String vuid = finding.use().vuid().isEmpty() ? "" : " (" + finding.use().vuid() + ")";
        // In a message, brackets make links and braces make placeholders.
        String text = finding.message() + " First at " + finding.use().label() + vuid + ". " + finding.fix();
        field(json, "message", "text", text.replaceAll("[\\[\\]\\\\]", "\\\\$0").replaceAll("[{}]", "$0$0"));
        json.writeNumberField("occurrenceCount", finding.use().count());
        Json.objects(json, "locations", List.of(finding.use()), use -> {
            json.writeObjectFieldStart("physicalLocation");
            field(json, "artifactLocation", "uri", uri(file));
            json.writeEndObject();
            Json.objects(json, "logicalLocations", List.of(use), call -> {
                json.writeStringField("name", call.command().name());
                json.writeStringField("fullyQualifiedName", "frame " + call.frame() + "/" + call.label());
                json.writeStringField("kind", "function");
            });
        });
        field(
                json,
                "partialFingerprints",
                "finding/v1",
                String.join(
                        "|",
                        finding.kind().toString(),
                        finding.subject(),
                        finding.use().vuid(),
                        finding.target() + finding.use().shader()));
        json.writeObjectFieldStart("properties");
        AnalysisJson.details(json, finding);
        json.writeEndObject();
        json.writeEndObject();
    }

    /** An object with one string in it. */
    private static void field(JsonGenerator json, String object, String name, String value) throws IOException {
        json.writeObjectFieldStart(object);
        json.writeStringField(name, value);
        json.writeEndObject();
    }

    private static String uri(Path file) {
        if (file.isAbsolute()) return file.toUri().toASCIIString();
        URI uri =
                Path.of("").toUri().relativize(file.toAbsolutePath().normalize().toUri());
        // A colon in the first name would make it a scheme.
        return uri.isAbsolute() ? uri.toASCIIString() : uri.toASCIIString().replace(":", "%3A");
    }
}
