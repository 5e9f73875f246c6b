package dev.vkreel.capture.recorder;

import java.util.List;

/** What the layer sends, in the order of {@code protocol.h}, which says what each holds. */
enum Message {
    CALL,
    INPUTS,
    EARLY_INPUTS,
    OUTPUTS,
    MEMORY_WRITE,
    DEVICE_SEEN,
    LAYOUT,
    SCREENSHOT,
    IF_LAST_FRAME,
    READBACK,
    DOWNLOAD,
    NOTE,
    ASK_TARGET,
    END;

    private static final Message[] ALL = values();

    int number() {
        return List.of(ALL).indexOf(this);
    }

    static Message of(int number) {
        return ALL[number];
    }
}
