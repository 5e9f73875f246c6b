package dev.vkreel.vulkan.device;

/** The device crashed, hung or was lost. */
public final class DeviceFault extends RuntimeException {
    private static final long serialVersionUID = 1;

    public DeviceFault(String message) {
        super(message);
    }

    public DeviceFault(String message, Throwable cause) {
        super(message, cause);
    }
}
