package dev.vkreel.replay.compare;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.ArrayList;
import java.util.List;

/** Finds the points at which two traces have done the same work, though a remap has split or added actions. */
final class Alignment {
    private static final int LOOK_AHEAD = 256;

    /** The ordinals of an action in each trace. */
    record Pair(int first, int second) {}

    private Alignment() {}

    static List<Pair> of(int[] first, int[] second) {
        List<Pair> pairs = new ArrayList<>();
        Pair next = new Pair(0, 0);
        while (next.first() < first.length && next.second() < second.length) {
            Pair match = first.length == second.length ? next : nearestMatch(first, second, next);
            // What was stepped over ends where the match begins.
            if (match.first() > next.first() && match.second() > next.second())
                pairs.add(new Pair(match.first() - 1, match.second() - 1));
            if (match.first() < first.length) pairs.add(match);
            next = new Pair(match.first() + 1, match.second() + 1);
        }
        return pairs;
    }

    /** The closest pair of equal actions from here on, or the ends of both traces. */
    private static Pair nearestMatch(int[] first, int[] second, Pair from) {
        for (int distance = 0; distance < LOOK_AHEAD; distance++) {
            for (int ahead = 0; ahead <= distance; ahead++) {
                int a = from.first() + ahead;
                int b = from.second() + distance - ahead;
                if (a < first.length && b < second.length && first[a] == second[b]) return new Pair(a, b);
            }
        }
        return new Pair(first.length, second.length);
    }
}
