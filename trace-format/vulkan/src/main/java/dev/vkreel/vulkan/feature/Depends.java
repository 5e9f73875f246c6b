package dev.vkreel.vulkan.feature;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/**
 * One of the registry's {@code depends} expressions, multiplied out: it holds when all names of any one alternative do.
 */
public record Depends(List<List<String>> alternatives) {
    public static final Depends NOTHING = new Depends(List.of(List.of()));

    /** {@code +} is and, a comma is or, and both bind from left to right. */
    public static Depends parse(String expression) {
        return expression.isEmpty() ? NOTHING : new Depends(expression(expression, new int[1]));
    }

    public boolean holds(Predicate<String> available) {
        for (List<String> all : alternatives) {
            if (all.stream().allMatch(available)) return true;
        }
        return false;
    }

    /** In words: {@code A and B, or C}. */
    @Override
    public String toString() {
        return String.join(
                ", or ",
                alternatives.stream().map(all -> String.join(" and ", all)).toList());
    }

    private static List<List<String>> expression(String text, int[] position) {
        List<List<String>> value = operand(text, position);
        while (position[0] < text.length() && text.charAt(position[0]) != ')') {
            boolean and = text.charAt(position[0]++) == '+';
            List<List<String>> next = operand(text, position);
            List<List<String>> combined = new ArrayList<>();
            if (and) {
                for (List<String> left : value) {
                    for (List<String> right : next) {
                        List<String> both = new ArrayList<>(left);
                        both.addAll(right);
                        combined.add(both);
                    }
                }
            } else {
                combined.addAll(value);
                combined.addAll(next);
            }
            value = combined;
        }
        return value;
    }

    private static List<List<String>> operand(String text, int[] position) {
        int start = position[0];
        if (text.charAt(start) == '(') {
            position[0]++;
            List<List<String>> value = expression(text, position);
            position[0]++;
            return value;
        }
        while (position[0] < text.length() && "+,)".indexOf(text.charAt(position[0])) < 0) position[0]++;
        return List.of(List.of(text.substring(start, position[0])));
    }
}
