package dev.vkreel.analyzer.remap;

/**
 * What a remap did about one feature.
 *
 * @param exact whether a device with the feature could have produced the result
 * @param calls how many calls it changed
 */
public record Change(String feature, boolean exact, long calls, String how) {}
