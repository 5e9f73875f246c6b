package dev.vkreel.generator.model;

import java.util.function.Predicate;

/** Evaluates the registry's {@code depends} expressions: {@code +} is and, a comma is or, read left to right. */
final class Dependency {
    private final String text;
    private final Predicate<String> available;
    private int position;

    private Dependency(String text, Predicate<String> available) {
        this.text = text;
        this.available = available;
    }

    static boolean holds(String expression, Predicate<String> available) {
        return expression.isEmpty() || new Dependency(expression, available).expression();
    }

    private boolean expression() {
        boolean value = operand();
        while (position < text.length() && text.charAt(position) != ')') {
            boolean and = text.charAt(position++) == '+';
            boolean next = operand();
            value = and ? value && next : value || next;
        }
        return value;
    }

    private boolean operand() {
        if (text.charAt(position) == '(') {
            position++;
            boolean value = expression();
            position++;
            return value;
        }
        int start = position;
        while (position < text.length() && "+,)".indexOf(text.charAt(position)) < 0) position++;
        return available.test(text.substring(start, position));
    }
}
