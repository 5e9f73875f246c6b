package dev.vkreel.replay.picture;

import java.util.List;

/**
 * How the replay's frames and readbacks compare with the capture's.
 *
 * @param same identical, or on another device matching
 * @param close those of the same that match without being identical
 * @param voided those that differ in a trace with an approximate edit, which proves nothing
 * @param differences a sentence for each of the first few that are different
 */
public record Verification(long same, long different, long close, long voided, List<String> differences) {
    public Verification {
        differences = List.copyOf(differences);
    }

    public long compared() {
        return same + different + voided;
    }
}
