package dev.vkreel.vulkan.device;

import java.nio.BufferOverflowException;
import java.nio.BufferUnderflowException;
import java.util.NoSuchElementException;
import java.util.function.UnaryOperator;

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
     * @param located adds to a sentence where in the trace it applies
     */
    public static RuntimeException explain(RuntimeException failure, UnaryOperator<String> located) {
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
        return how == null ? failure : new InvalidCall(located.apply(how), failure);
    }
}
