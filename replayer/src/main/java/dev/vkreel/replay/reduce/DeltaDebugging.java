package dev.vkreel.replay.reduce;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntPredicate;
import java.util.function.LongPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** Zeller's search for a small set of units that must stay, by taking out ever smaller slices. */
final class DeltaDebugging {
    private DeltaDebugging() {}

    /**
     * Takes out as many units as it can. Each accepted set holds the one accepted before it.
     *
     * @param holdsWithout whether the condition holds with the given units taken out
     */
    static void minimize(int units, Predicate<BitSet> holdsWithout) {
        BitSet removed = new BitSet();
        int[] left = IntStream.range(0, units).toArray();
        for (int slice = units;
                slice > 0 && left.length > 0;
                slice = slice == 1 ? 0 : Math.ceilDiv(Math.min(slice, left.length), 2)) {
            for (int start = 0; start < left.length; start += slice) {
                BitSet candidate = (BitSet) removed.clone();
                Arrays.stream(left, start, Math.min(left.length, start + slice)).forEach(candidate::set);
                if (candidate.cardinality() < units || slice == units) {
                    if (holdsWithout.test(candidate)) removed = candidate;
                }
            }
            left = Arrays.stream(left).filter(isClear(removed)).toArray();
        }
    }

    /** Bisects for the highest number below a limit that passes, given that 0 does. */
    static long highest(long limit, LongPredicate passes) {
        long good = 0;
        for (long bad = limit; bad - good > 1; ) {
            long middle = (good + bad) >>> 1;
            if (passes.test(middle)) good = middle;
            else bad = middle;
        }
        return good;
    }

    private static IntPredicate isClear(BitSet bits) {
        return index -> !bits.get(index);
    }
}
