package dev.vkreel.vulkan.device;

/** A call breaks Vulkan's rules so badly that it cannot be run or rewritten. The message says how. */
public final class InvalidCall extends RuntimeException {
    private static final long serialVersionUID = 1;

    public InvalidCall(String message) {
        super(message);
    }

    public InvalidCall(String message, Throwable cause) {
        super(message, cause);
    }
}
