package dev.vkreel.cli.analysis;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.vkreel.analyzer.findings.Analysis;
import dev.vkreel.analyzer.findings.Finding;
import dev.vkreel.analyzer.needs.Missing;
import dev.vkreel.analyzer.needs.Needs;
import dev.vkreel.analyzer.needs.Use;
import dev.vkreel.cli.output.Json;
import dev.vkreel.cli.output.Terminal;
import dev.vkreel.vulkan.feature.ApiVersion;
import dev.vkreel.vulkan.feature.Feature;
import java.io.IOException;
import java.util.List;
import java.util.Set;

/** Analyses for scripts. */
public final class AnalysisJson {
    private AnalysisJson() {}

    public static void print(Terminal terminal, List<Analyzed> results) {
        Json.document(
                terminal.out(),
                json -> Json.objects(json, "traces", results, result -> {
                    Analysis analysis = result.analysis();
                    json.writeStringField("file", result.file().toString());
                    features(json, analysis.devices());
                    Json.objects(json, "findings", analysis.findings(), finding -> {
                        json.writeStringField("kind", finding.kind().toString());
                        json.writeStringField("severity", finding.severity().toString());
                        details(json, finding);
                        json.writeStringField("message", finding.message() + " " + finding.fix());
                        json.writeStringField("fix", finding.fix());
                    });
                    Json.objects(json, "targets", analysis.verdicts(), verdict -> {
                        json.writeStringField("name", verdict.target());
                        json.writeStringField("verdict", verdict.outcome().toString());
                        Json.strings(
                                json,
                                "missing",
                                verdict.missing().stream().map(Missing::name).toList());
                        Json.objects(json, "blocked", verdict.obstacles(), obstacle -> {
                            json.writeStringField("feature", obstacle.feature());
                            json.writeStringField("why", obstacle.why());
                        });
                    });
                    Json.objects(json, "devices", analysis.devices(), needs -> {
                        json.writeStringField(
                                "name",
                                needs.description() == null
                                        ? ""
                                        : needs.description().name());
                        json.writeNumberField("call", needs.created().index());
                        json.writeStringField("apiVersion", ApiVersion.text(needs.apiVersion()));
                        features(json, List.of(needs));
                        Json.strings(
                                json, "usedExtensions", needs.usedExtensions().keySet());
                    });
                }));
    }

    static void details(JsonGenerator json, Finding finding) throws IOException {
        Use use = finding.use();
        json.writeStringField("feature", finding.subject());
        json.writeStringField("vuid", use.vuid());
        json.writeNumberField("call", use.call());
        json.writeStringField("command", use.command().name());
        json.writeNumberField("frame", use.frame());
        json.writeStringField("object", use.object());
        if (!use.shader().isEmpty()) json.writeStringField("shader", use.shader());
        json.writeNumberField("count", use.count());
        if (!finding.target().isEmpty()) json.writeStringField("target", finding.target());
    }

    private static void features(JsonGenerator json, List<Needs> devices) throws IOException {
        Analysis.FeatureSets features = Analysis.FeatureSets.of(devices);
        json.writeObjectFieldStart("features");
        names(json, "enabled", features.enabled());
        names(json, "used", features.used());
        names(json, "unused", features.unused());
        names(json, "undecided", features.undecided());
        names(json, "smallest", features.smallest());
        json.writeEndObject();
    }

    private static void names(JsonGenerator json, String field, Set<Feature> features) throws IOException {
        Json.strings(json, field, features.stream().map(Feature::name).toList());
    }
}
