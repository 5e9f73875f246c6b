package dev.vkreel.spirv;

/** A module breaks the rules of SPIR-V. */
public final class SpirvException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public SpirvException(String cause) {
        super("malformed SPIR-V: " + cause);
    }
}
