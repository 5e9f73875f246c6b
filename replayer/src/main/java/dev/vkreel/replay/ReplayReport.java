package dev.vkreel.replay;

import dev.vkreel.replay.picture.Verification;

/**
 * What a replay did.
 *
 * @param timedFrames how many of the frames were chosen
 * @param seconds the time that the chosen frames took, until the device had finished them
 * @param differingResults how many calls succeeded with another {@code VkResult} than in the capture
 */
public record ReplayReport(
        long calls, long frames, long timedFrames, double seconds, long differingResults, Verification verification) {}
