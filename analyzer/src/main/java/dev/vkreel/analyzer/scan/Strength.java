package dev.vkreel.analyzer.scan;

/** What it means when a rule matches. */
public enum Strength {
    /** The calls are invalid without the feature. */
    REQUIRED,
    /** The calls are legal without the feature, but only it makes them work everywhere. */
    PORTABILITY,
    /** The calls use the feature if it is enabled, and are fine if it is not. */
    IF_ENABLED,
    /** Only execution shows whether the feature is used, and programs that come this far often do use it. */
    UNDECIDED,
    /** Only execution shows whether the feature matters, and for a well-behaved program it does not. */
    SAFETY_NET
}
