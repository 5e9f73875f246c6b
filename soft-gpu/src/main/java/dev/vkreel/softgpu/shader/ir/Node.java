package dev.vkreel.softgpu.shader.ir;

/** One scalar value, for every lane. Ids count up in order of creation. Compared by identity. */
public final class Node {
    private final int id;
    private final Kind kind;
    private final Rate rate;
    private final long bits;

    Node(int id, Kind kind, Rate rate, long bits) {
        this.id = id;
        this.kind = kind;
        this.rate = rate;
        this.bits = bits;
    }

    public int id() {
        return id;
    }

    public Kind kind() {
        return kind;
    }

    public Rate rate() {
        return rate;
    }

    /** The value of a constant. */
    public long bits() {
        return bits;
    }

    public boolean isConstant() {
        return rate == Rate.CONSTANT;
    }

    public boolean isVarying() {
        return rate == Rate.VARYING;
    }

    /** Whether this is the constant with these bits. */
    public boolean is(long constant) {
        return rate == Rate.CONSTANT && bits == constant;
    }

    @Override
    public String toString() {
        return isConstant() ? String.valueOf(kind.valueOf(bits)) : (isVarying() ? "v" : "u") + id;
    }
}
