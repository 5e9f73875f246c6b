package dev.vkreel.samples.harness;

/** The device lacks something that the sample uses. */
public final class Unsupported extends RuntimeException {
    private static final long serialVersionUID = 1;

    public Unsupported(String message) {
        super(message);
    }
}
