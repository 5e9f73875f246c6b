package dev.vkreel.softgpu.shader.ir;

/** How often a value changes, from least to most. Only a varying value takes an array. */
public enum Rate {
    CONSTANT,
    /** Fixed by the descriptors and push constants. */
    DRAW,
    /** The same in all active lanes. */
    UNIFORM,
    VARYING;

    public Rate max(Rate other) {
        return compareTo(other) < 0 ? other : this;
    }

    public boolean isFixed() {
        return this == CONSTANT || this == DRAW;
    }

    public static Rate of(Node... nodes) {
        Rate rate = CONSTANT;
        for (Node node : nodes) {
            rate = rate.max(node.rate());
        }
        return rate;
    }
}
