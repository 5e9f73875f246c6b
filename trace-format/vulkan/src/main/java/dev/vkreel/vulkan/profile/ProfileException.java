package dev.vkreel.vulkan.profile;

/** A profile cannot be found or read. The message is one line that names the cause. */
public final class ProfileException extends RuntimeException {
    private static final long serialVersionUID = 1;

    ProfileException(String message) {
        super(message);
    }

    ProfileException(String message, Throwable cause) {
        super(message, cause);
    }
}
