package dev.vkreel.analyzer.scan;

import dev.vkreel.vulkan.profile.Limits;
import org.jspecify.annotations.Nullable;

/** A device limit that rules report values against. */
public final class Limit {
    final String name;
    final String what;
    final int id;
    private final Scan scan;
    private Limits.@Nullable Kind kind;

    Limit(Scan scan, String name, String what) {
        this.scan = scan;
        this.name = name;
        this.what = what;
        id = scan.nextId();
    }

    /** The limit must allow this value. */
    public void reach(double value) {
        scan.device().reach(this, value, scan);
    }

    /** For a {@code uint32_t}. */
    public void reach(int value) {
        reach((double) Integer.toUnsignedLong(value));
    }

    /** For an alignment: the device must accept this offset. */
    public void offset(long offset) {
        if (offset != 0) reach((double) Long.lowestOneBit(offset | 1L << 32));
    }

    Limits.Kind kind() {
        if (kind == null) kind = Limits.kind(name);
        return kind;
    }
}
