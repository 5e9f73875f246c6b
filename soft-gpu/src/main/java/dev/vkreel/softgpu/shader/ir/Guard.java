package dev.vkreel.softgpu.shader.ir;

/** A statement runs when the uniform condition holds and any lane is set. Otherwise its results are junk. */
public record Guard(Node condition, Node lanes) {
    public boolean sameAs(Guard other) {
        return condition == other.condition && lanes == other.lanes;
    }
}
