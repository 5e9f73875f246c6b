package dev.vkreel.softgpu.shader.ir;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The lanes that reach a point of the shader. Masks form a tree in which each is a subset of its parent. A branch makes two
 * siblings, and where they meet again the mask is their parent, at no cost.
 */
public final class Mask {
    final Guard guard;
    final @Nullable Mask parent;
    final int depth;
    /** For a union, the masks that it joins. */
    List<Mask> members = List.of();
    /** For one side of a branch, the other side. */
    @Nullable
    Mask sibling;
    /** For the side of a branch where it holds, the condition. */
    @Nullable
    Node condition;

    Mask(Guard guard, @Nullable Mask parent) {
        this.guard = guard;
        this.parent = parent;
        this.depth = parent == null ? 0 : parent.depth + 1;
    }

    public Guard guard() {
        return guard;
    }

    /** The condition that chose this mask over the other, if they are the true and false sides of one branch. */
    public @Nullable Node chosenOver(Mask other) {
        return sibling == other ? condition : null;
    }

    boolean contains(Mask other) {
        Mask at = other;
        while (at != null && at.depth > depth) {
            at = at.parent;
        }
        return at == this;
    }
}
