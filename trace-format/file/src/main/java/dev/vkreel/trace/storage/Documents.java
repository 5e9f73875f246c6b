package dev.vkreel.trace.storage;

import dev.vkreel.trace.Event;
import dev.vkreel.trace.Summary;

/** The self-describing parts of a file: its header, its index and its edits. */
public final class Documents {
    private Documents() {}

    static byte[] header(String program) {
        return new WireDocument().put("program", program).toBytes();
    }

    /** Returns the program's name. */
    public static String readHeader(byte[] bytes) {
        return WireDocument.parse(bytes).text("program");
    }

    static byte[] edit(Event.Edit edit) {
        return document(edit).throughWire();
    }

    static Event.Edit readEdit(byte[] bytes) {
        return toEdit(WireDocument.parse(bytes));
    }

    static byte[] index(Summary summary) {
        WireDocument index = new WireDocument()
                .put("ending", summary.ending().name())
                .put("calls", summary.calls())
                .put("frames", summary.frames())
                .put("submits", summary.submits())
                .put("readbacks", summary.readbacks())
                .put("screenshots", summary.screenshots())
                .put("bytesWritten", summary.bytesWritten())
                .put("threads", summary.threads());
        summary.inFlight()
                .forEach(call -> index.put(
                        "inFlight", new WireDocument().put("call", call.call()).put("command", call.command())));
        summary.devices().forEach(device -> index.put("device", document(device)));
        summary.notes().forEach(note -> index.put("note", note));
        summary.edits().forEach(edit -> index.put("edit", document(edit)));
        return index.toBytes();
    }

    public static Summary readIndex(byte[] bytes) {
        WireDocument index = WireDocument.parse(bytes);
        return new Summary(
                true,
                Events.ending(index.text("ending")),
                index.number("calls"),
                index.number("frames"),
                index.number("submits"),
                index.number("readbacks"),
                index.number("screenshots"),
                index.number("bytesWritten"),
                (int) index.number("threads"),
                index.documents("inFlight").stream()
                        .map(call -> new Summary.InFlight(call.number("call"), call.text("command")))
                        .toList(),
                index.documents("device").stream().map(Documents::toDevice).toList(),
                index.texts("note"),
                index.documents("edit").stream().map(Documents::toEdit).toList());
    }

    private static WireDocument document(Summary.Device device) {
        WireDocument document = new WireDocument()
                .put("name", device.name())
                .put("driver", device.driver())
                .put("apiVersion", device.apiVersion());
        device.enabledFeatures().forEach(feature -> document.put("feature", feature));
        device.enabledExtensions().forEach(extension -> document.put("extension", extension));
        return document;
    }

    private static Summary.Device toDevice(WireDocument device) {
        return new Summary.Device(
                device.text("name"),
                device.text("driver"),
                (int) device.number("apiVersion"),
                device.texts("feature"),
                device.texts("extension"));
    }

    private static WireDocument document(Event.Edit edit) {
        return new WireDocument()
                .put("tool", edit.tool())
                .put("origin", edit.origin())
                .put("subject", edit.subject())
                .put("exact", edit.exact() ? 1 : 0)
                .put("calls", edit.calls())
                .put("how", edit.how());
    }

    private static Event.Edit toEdit(WireDocument edit) {
        return new Event.Edit(
                edit.text("tool"),
                edit.text("origin"),
                edit.text("subject"),
                edit.number("exact") != 0,
                edit.number("calls"),
                edit.text("how"));
    }
}
