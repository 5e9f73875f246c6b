package dev.vkreel.cli.command;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.vkreel.cli.output.Json;
import dev.vkreel.cli.output.Terminal;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Summary;
import dev.vkreel.trace.Trace;
import dev.vkreel.trace.storage.ChunkReader;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code vkreel info}. */
@Command(
        name = "info",
        description = "Says what a trace holds: program, devices, enabled features, counts, and how it ended.",
        footer = "%nExample:%n  vkreel info cube.reel")
public final class InfoCommand implements Runnable {
    private static final long QUICK_TO_READ = 64 << 20;

    @Spec
    CommandSpec spec = CommandSpec.create();

    @Mixin
    TraceInput input = new TraceInput();

    @Option(names = "--json", description = "Print one JSON document.")
    boolean json;

    @Option(
            names = "--check",
            description =
                    "Unpack and check every record. Without it, a file above 64 MiB has only its header and index checked.")
    boolean check;

    @Override
    public void run() {
        Terminal terminal = Terminal.of(spec);
        Trace trace = input.open(terminal);
        if (check) trace.check();
        else checkSumsIfQuick();
        if (json) Json.document(terminal.out(), out -> write(out, trace));
        else print(terminal, trace);
    }

    private void checkSumsIfQuick() {
        try (ChunkReader chunks = new ChunkReader(input.file)) {
            if (chunks.fileSize() <= QUICK_TO_READ) chunks.checkSums();
        }
    }

    private static void print(Terminal terminal, Trace trace) {
        Summary summary = trace.summary();
        row(terminal, "program", trace.program().isEmpty() ? "unknown" : trace.program());
        row(
                terminal,
                "calls",
                summary.calls() + (summary.threads() > 1 ? " on " + summary.threads() + " threads" : ""));
        row(
                terminal,
                "frames",
                trace.frameBy().count(summary)
                        + (summary.screenshots() > 0 ? ", " + summary.screenshots() + " with a screenshot" : ""));
        row(terminal, "submits", summary.submits());
        row(terminal, "readbacks", summary.readbacks());
        row(terminal, "host writes", summary.bytesWritten() + " bytes");
        row(terminal, "ending", summary.whole() ? summary.ending().description() : "the file is cut short");
        summary.inFlight()
                .forEach(call ->
                        row(terminal, "in flight", "call " + call.call() + " (" + call.command() + ") never returned"));
        for (Summary.Device device : summary.devices()) {
            row(
                    terminal,
                    "device",
                    device.name() + ", Vulkan " + version(device.apiVersion())
                            + (device.driver().isEmpty() ? "" : ", " + device.driver()));
            row(terminal, "  features", list(device.enabledFeatures()));
            row(terminal, "  extensions", list(device.enabledExtensions()));
        }
        for (Event.Edit edit : summary.edits()) {
            row(
                    terminal,
                    edit.tool(),
                    "%s (%s, %d calls, from %s): %s"
                            .formatted(edit.subject(), fidelity(edit), edit.calls(), edit.origin(), edit.how()));
        }
        summary.notes().forEach(note -> row(terminal, "note", note));
    }

    private static void write(JsonGenerator json, Trace trace) throws IOException {
        Summary summary = trace.summary();
        json.writeStringField("program", trace.program());
        json.writeBooleanField("whole", summary.whole());
        json.writeStringField("ending", summary.ending().name().toLowerCase(Locale.ROOT));
        json.writeNumberField("calls", summary.calls());
        json.writeNumberField("frames", trace.frameBy().count(summary));
        json.writeNumberField("submits", summary.submits());
        json.writeNumberField("readbacks", summary.readbacks());
        json.writeNumberField("screenshots", summary.screenshots());
        json.writeNumberField("hostBytesWritten", summary.bytesWritten());
        json.writeNumberField("threads", summary.threads());
        Json.objects(json, "inFlight", summary.inFlight(), call -> {
            json.writeNumberField("call", call.call());
            json.writeStringField("command", call.command());
        });
        Json.objects(json, "devices", summary.devices(), device -> {
            json.writeStringField("name", device.name());
            json.writeStringField("driver", device.driver());
            json.writeStringField("apiVersion", version(device.apiVersion()));
            Json.strings(json, "enabledFeatures", device.enabledFeatures());
            Json.strings(json, "enabledExtensions", device.enabledExtensions());
        });
        Json.objects(json, "edits", summary.edits(), edit -> {
            json.writeStringField("tool", edit.tool());
            json.writeStringField("origin", edit.origin());
            json.writeStringField("subject", edit.subject());
            json.writeStringField("fidelity", fidelity(edit));
            json.writeNumberField("calls", edit.calls());
            json.writeStringField("how", edit.how());
        });
        Json.strings(json, "notes", summary.notes());
    }

    private static void row(Terminal terminal, String label, Object value) {
        terminal.result("%-13s %s".formatted(label, value));
    }

    private static String list(List<String> names) {
        return names.isEmpty() ? "none" : String.join(", ", names);
    }

    private static String fidelity(Event.Edit edit) {
        return edit.exact() ? "exact" : "approximate";
    }

    private static String version(int packed) {
        return ((packed >>> 22) & 0x7f) + "." + ((packed >>> 12) & 0x3ff) + "." + (packed & 0xfff);
    }
}
