package dev.vkreel.analyzer.remap.pass;

/** Nothing honest can be done about a feature. The message names the call and the reason. */
public final class Blocked extends RuntimeException {
    private static final long serialVersionUID = 1;
    private final String feature;

    public Blocked(String feature, String why) {
        super(why);
        this.feature = feature;
    }

    public String feature() {
        return feature;
    }
}
