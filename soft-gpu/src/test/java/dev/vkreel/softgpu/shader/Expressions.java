package dev.vkreel.softgpu.shader;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.softgpu.harness.Gpu;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.ToIntFunction;

/** Evaluates GLSL expressions, one a line, over rows of operands {@code a}, {@code b} and {@code c} with four components each. */
final class Expressions {
    private static final int ROWS = 256;
    private static final int ROW_WORDS = 12;
    private static final String SOURCE = """
            layout(local_size_x = %d) in;
            uint next;
            void put(uint x) { results[next++] = x; }
            void put(int x) { put(uint(x)); }
            void put(float x) { put(floatBitsToUint(x)); }
            void put(bool x) { put(x ? 1u : 0u); }
            uvec4 operand(uint at) { return uvec4(words[at], words[at + 1], words[at + 2], words[at + 3]); }
            void row(uint i) {
                uvec4 ua = operand(12 * i), ub = operand(12 * i + 4), uc = operand(12 * i + 8);
                next = i * %d;
                %s
                %s
            }
            void main() { %s }
            """;

    private final List<String> expressions;
    private final Compute varying;
    private final int[] results;

    /** Each expression must give the same bits for operands that vary by lane as for uniform ones. */
    Expressions(ToIntFunction<Random> operand, String declarations, String lines) {
        expressions = lines.lines().toList();
        Random random = new Random(expressions.size());
        int[] input = new int[ROWS * ROW_WORDS];
        for (int i = 0; i < input.length; i++) {
            input[i] = operand.applyAsInt(random);
        }
        String puts = String.join(
                "\n", expressions.stream().map(line -> "put(" + line + ");").toList());
        int words = ROWS * expressions.size();
        varying = Compute.of(
                SOURCE.formatted(64, expressions.size(), declarations, puts, "row(ID);"), ROWS / 64, input, words);
        results = varying.onSoft();
        String everyRow = "for (uint i = 0; i < " + ROWS + "; i++) row(i);";
        int[] uniform = Compute.of(
                        SOURCE.formatted(1, expressions.size(), declarations, puts, everyRow), 1, input, words)
                .on(Gpu.soft());
        assertThat(differences(uniform, 0)).as("uniform operands").isEmpty();
    }

    void assertExactly(Gpu... drivers) {
        assertWithin(0, drivers);
    }

    /** Float results may differ by this much, relative to their size where that is above 1. */
    void assertWithin(double tolerance, Gpu... drivers) {
        for (Gpu driver : drivers) {
            assertThat(differences(varying.on(driver), tolerance))
                    .as("%s", driver)
                    .isEmpty();
        }
    }

    private List<String> differences(int[] expected, double tolerance) {
        List<String> found = new ArrayList<>();
        for (int column = 0; column < expressions.size(); column++) {
            for (int word = column; word < results.length; word += expressions.size()) {
                float ours = Float.intBitsToFloat(results[word]);
                float theirs = Float.intBitsToFloat(expected[word]);
                boolean close = tolerance > 0 && Math.abs(ours - theirs) <= tolerance * Math.max(1, Math.abs(theirs));
                if (results[word] != expected[word] && !close) {
                    found.add("%s in row %d: %x (%s), not %x (%s)\n"
                            .formatted(
                                    expressions.get(column),
                                    word / expressions.size(),
                                    results[word],
                                    ours,
                                    expected[word],
                                    theirs));
                    break;
                }
            }
        }
        return found;
    }
}
