package dev.vkreel.replay.driver;

/**
 * An error or a warning of the Khronos validation layer.
 *
 * @param id the VUID, or the layer's own name for the check
 */
public record ValidationMessage(boolean error, String id, String text) {}
