package dev.vkreel.analyzer.needs;

import dev.vkreel.vulkan.call.Command;

/**
 * The calls that need one thing for one reason: the first of them, and how many there are.
 *
 * @param object the object that the first call makes or works on, with its debug name; may be empty
 * @param what the reason, as a clause: "a line is wider than 1"
 * @param vuid the rule of the specification that applies, or empty
 * @param required false when the calls are legal without the feature, though not portable
 * @param shader the file name that {@code vkreel extract} gives the shader, for a use that a run showed; else empty
 */
public record Use(
        long call,
        Command command,
        int frame,
        String object,
        long count,
        String what,
        String vuid,
        boolean required,
        String shader) {
    public Use(
            long call,
            Command command,
            int frame,
            String object,
            long count,
            String what,
            String vuid,
            boolean required) {
        this(call, command, frame, object, count, what, vuid, required, "");
    }

    /** How messages name the first call: {@code call 12 (vkCmdDraw)}. */
    public String label() {
        return "call " + call + " (" + command + ")";
    }
}
