package dev.vkreel.softgpu.shader;

/** A valid shader needs something that the software GPU does not implement. */
public final class UnsupportedShaderException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public UnsupportedShaderException(String what) {
        super("the software GPU does not support " + what);
    }
}
