package dev.vkreel.analyzer.remap;

/**
 * Something that a trace uses, a target lacks, and no pass can remove.
 *
 * @param why names the call and the reason
 */
public record Obstacle(String feature, String why) {}
