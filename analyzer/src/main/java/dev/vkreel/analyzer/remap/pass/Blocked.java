package dev.vkreel.analyzer.remap.pass;

/** Nothing honest can be done about a feature. The message names the call and the reason. */
public final class Blocked extends RuntimeException {
    private static final long serialVersionUID = 1;
    private final String feature;

    private boolean bySecondary;

    public Blocked(String feature, String why) {
        super(why);
        this.feature = feature;
    }

    /** Says that the same command in a primary command buffer would not block. */
    public Blocked bySecondary() {
        bySecondary = true;
        return this;
    }

    public boolean isBySecondary() {
        return bySecondary;
    }

    public String feature() {
        return feature;
    }
}
