package dev.vkreel.cli;

/** The exit codes that scripts rely on. */
public final class Exit {
    public static final int OK = 0;

    /** The answer is no: misuse found, a target cannot run the trace, pictures differ, validation errors. */
    public static final int NO = 1;

    public static final int BAD_INPUT = 2;
    public static final int UNSUPPORTED = 3;
    public static final int DEVICE_FAULT = 4;

    private Exit() {}
}
