package dev.vkreel.analyzer.remap.pass;

import org.jspecify.annotations.Nullable;

/** Nothing honest can be done about a feature. The message names the call and the reason. */
public final class Blocked extends RuntimeException {
    private static final long serialVersionUID = 1;
    private final String feature;

    private @Nullable String remedy;

    public Blocked(String feature, String why) {
        super(why);
        this.feature = feature;
    }

    /** Says that the same command in a primary command buffer would not block. */
    public Blocked bySecondary() {
        return unlessWithout("inheritedQueries");
    }

    /** Says that it would not block after the pass that removes this feature. */
    public Blocked unlessWithout(String otherFeature) {
        remedy = otherFeature;
        return this;
    }

    public @Nullable String remedy() {
        return remedy;
    }

    public String feature() {
        return feature;
    }
}
