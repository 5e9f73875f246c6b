package dev.vkreel.trace;

import dev.vkreel.vulkan.call.*;

/** Which call ends a frame. */
public enum FrameBy {
    PRESENT,
    SUBMIT;

    public boolean endsFrame(Call call) {
        return endsFrame(call.command());
    }

    public boolean endsFrame(Command spelling) {
        Command command = spelling.canonical();
        return this == PRESENT
                ? command == Command.vkQueuePresentKHR
                : command == Command.vkQueueSubmit || command == Command.vkQueueSubmit2;
    }

    /** How many frames of this kind a trace has. */
    public long count(Summary summary) {
        return this == PRESENT ? summary.frames() : summary.submits();
    }
}
