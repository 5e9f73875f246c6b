package dev.vkreel.analyzer.remap.shader.code;

/** A module does something that a rewrite cannot express. The message is a clause that says what. */
public final class Unfit extends RuntimeException {
    private static final long serialVersionUID = 1;

    public Unfit(String reason) {
        super(reason);
    }
}
