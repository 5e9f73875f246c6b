package dev.vkreel.vulkan.device;

/** The device lacks something that the trace uses, or no remap exists for it. The message says what. */
public final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1;

    public Refusal(String message) {
        super(message);
    }

    public Refusal(String message, Throwable cause) {
        super(message, cause);
    }
}
