package dev.vkreel.trace;

import java.util.List;

/**
 * What a trace holds, in brief.
 *
 * @param whole false when the file was cut short, or is still being written
 * @param frames the number of presents
 * @param inFlight the calls that never returned
 */
public record Summary(
        boolean whole,
        Ending ending,
        long calls,
        long frames,
        long submits,
        long readbacks,
        long screenshots,
        long bytesWritten,
        int threads,
        List<InFlight> inFlight,
        List<Device> devices,
        List<String> notes,
        List<Event.Edit> edits) {
    public Summary {
        inFlight = List.copyOf(inFlight);
        devices = List.copyOf(devices);
        notes = List.copyOf(notes);
        edits = List.copyOf(edits);
    }

    /** A call by its index and its command's name. */
    public record InFlight(long call, String command) {}

    /** A logical device: what it ran on, and what the program enabled by any route. */
    public record Device(
            String name, String driver, int apiVersion, List<String> enabledFeatures, List<String> enabledExtensions) {
        public Device {
            enabledFeatures = List.copyOf(enabledFeatures);
            enabledExtensions = List.copyOf(enabledExtensions);
        }
    }
}
