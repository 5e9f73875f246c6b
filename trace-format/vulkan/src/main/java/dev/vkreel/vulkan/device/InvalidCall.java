package dev.vkreel.vulkan.device;

import java.nio.BufferOverflowException;
import java.nio.BufferUnderflowException;
import java.util.NoSuchElementException;

/** A call breaks Vulkan's rules so badly that it cannot be run or rewritten. The message says how. */
public final class InvalidCall extends RuntimeException {
    private static final long serialVersionUID = 1;

    public InvalidCall(String message) {
        super(message);
    }

    public InvalidCall(String message, Throwable cause) {
        super(message, cause);
    }

    /**
     * What to throw for a failure in code that follows a trace. Such code trusts the calls to obey Vulkan's rules,
     * which are too many to check one by one, and Java's own checks stop it where they do not. Any other failure is
     * returned as it is.
     *
     * @param place such as {@code call 12 (vkCmdDraw)}
     */
    public static RuntimeException at(String place, RuntimeException failure) {
        String how = switch (failure) {
            case InvalidCall _ -> failure.getMessage();
            case IndexOutOfBoundsException _,
                    BufferUnderflowException _,
                    BufferOverflowException _,
                    NoSuchElementException _ ->
                "an index or offset lies outside an array or object that the trace gives";
            case ArithmeticException _, NegativeArraySizeException _ -> "a size, count or alignment is out of range";
            case IllegalArgumentException _ -> "an argument is out of range (" + failure.getMessage() + ")";
            case NullPointerException _, ClassCastException _ ->
                "an object or struct that it needs is missing or of another type; if the validation layer accepts the program, please report this, with what --debug prints";
            default -> null;
        };
        return how == null ? failure : new InvalidCall(place + ": " + how, failure);
    }
}
