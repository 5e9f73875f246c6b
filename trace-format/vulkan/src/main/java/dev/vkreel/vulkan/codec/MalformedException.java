package dev.vkreel.vulkan.codec;

/** Packed bytes that do not hold what they should. */
public final class MalformedException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public MalformedException(String message) {
        super(message);
    }
}
