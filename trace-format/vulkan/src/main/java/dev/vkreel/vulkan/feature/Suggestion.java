package dev.vkreel.vulkan.feature;

import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;

/** Finds what a misspelt name may have meant. */
public final class Suggestion {
    private static final int LONGEST = 128;

    private Suggestion() {}

    /** {@code "; did you mean X?"}, or the empty string when nothing is near. */
    public static String among(Collection<String> names, String given) {
        String wanted = plain(given);
        String best = "";
        int least = Math.max(2, wanted.length() / 3) + 1;
        for (String name : names) {
            String candidate = plain(name);
            if (wanted.length() > LONGEST || Math.abs(candidate.length() - wanted.length()) >= least) continue;
            int distance = distance(candidate, wanted);
            if (distance < least) {
                least = distance;
                best = name;
            }
        }
        if (best.isEmpty() && wanted.length() >= 4) {
            best = names.stream()
                    .filter(name -> plain(name).contains(wanted))
                    .min(Comparator.comparingInt(String::length))
                    .orElse("");
        }
        return best.isEmpty() ? "" : "; did you mean " + best + "?";
    }

    private static String plain(String name) {
        return name.toLowerCase(Locale.ROOT).replace("_", "").replace("-", "");
    }

    private static int distance(String from, String to) {
        int[] row = new int[to.length() + 1];
        Arrays.setAll(row, column -> column);
        for (int i = 0; i < from.length(); i++) {
            int diagonal = row[0]++;
            for (int j = 0; j < to.length(); j++) {
                int replaced = diagonal + (from.charAt(i) == to.charAt(j) ? 0 : 1);
                diagonal = row[j + 1];
                row[j + 1] = Math.min(replaced, Math.min(row[j], row[j + 1]) + 1);
            }
        }
        return row[to.length()];
    }
}
