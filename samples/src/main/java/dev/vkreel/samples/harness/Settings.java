package dev.vkreel.samples.harness;

/**
 * How to run a sample.
 *
 * @param device part of the device's name; empty for the first device
 * @param frames 0 for the sample's own number
 */
public record Settings(String device, int frames, double scale, FeatureMode feature, boolean window, boolean validate) {
    /** What the sample does about the feature that it shows. */
    public enum FeatureMode {
        /** Enables and uses it. */
        ENABLED,
        /** Uses it without enabling it, which is invalid. */
        DISABLED,
        /** Enables it, and draws the nearest thing that does not use it. */
        IGNORED
    }
}
