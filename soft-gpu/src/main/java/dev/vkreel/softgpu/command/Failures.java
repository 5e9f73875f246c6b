package dev.vkreel.softgpu.command;

import dev.vkreel.softgpu.shader.UnsupportedShaderException;
import dev.vkreel.spirv.SpirvException;
import dev.vkreel.vulkan.device.DeviceFault;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.device.Refusal;
import java.util.concurrent.CancellationException;

/** Turns whatever stopped a call into one of the three ways in which a {@link Backend} may fail. */
public final class Failures {
    private Failures() {}

    /** The prefix says where it happened, if the caller cannot know: a recorded command fails within a submission. */
    public static RuntimeException translate(String prefix, RuntimeException failure) {
        String message = prefix + failure.getMessage();
        return switch (failure) {
            case Refusal _, UnsupportedShaderException _ -> new Refusal(message, failure);
            case DeviceFault _ -> new DeviceFault(message, failure);
            case CancellationException _ -> new DeviceFault(prefix + "the work was stopped before it ended", failure);
            case InvalidCall _, IllegalArgumentException _ -> new InvalidCall(message, failure);
            case SpirvException _ ->
                new InvalidCall(prefix + "the shader is malformed: " + failure.getMessage(), failure);
            case IndexOutOfBoundsException _ ->
                new InvalidCall(prefix + "it reaches outside an object or an array that it was given", failure);
            case IllegalStateException _
            when String.valueOf(failure.getMessage()).contains("closed") ->
                new InvalidCall(prefix + "it uses memory that has been freed", failure);
            default -> new InvalidCall(prefix + "soft cannot run it: " + failure, failure);
        };
    }
}
