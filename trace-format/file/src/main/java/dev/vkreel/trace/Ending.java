package dev.vkreel.trace;

/** How a capture ended. Traces store the names of these constants. */
public enum Ending {
    UNKNOWN("no end was recorded"),
    EXITED("the program exited"),
    STOPPED("the capture was stopped after the frames that were asked for"),
    DIED("the program crashed, was killed or left without running its exit handlers");

    private final String description;

    Ending(String description) {
        this.description = description;
    }

    public String description() {
        return description;
    }
}
