package dev.vkreel.softgpu.shader;

import java.util.Random;

/**
 * Writes a random compute shader whose results are defined exactly. It mixes constant, uniform and varying values in nested
 * branches, loops and calls. Its floats stay small whole numbers, so no rounding can differ.
 */
final class RandomShader {
    private static final int FUNCTIONS = 2;

    private final Random random;
    private int counters;
    private int callable;

    RandomShader(long seed) {
        random = new Random(seed);
    }

    String source() {
        StringBuilder source = new StringBuilder(
                "layout(local_size_x = %d) in;\nuint g, u, table[12];\n".formatted(1 + random.nextInt(100)));
        for (; callable <= FUNCTIONS; callable++) {
            source.append("""
                    uint f%d(inout uint a, uint b) {
                    uint c = %du, d = u; float x = 1.0, y = float(b & 7u); uvec3 v = uvec3(a, 2u, u);
                    %s return c + 3u * d + uint(int(x + y)) + v.x + 5u * v.y + v.z + b; }
                    """.formatted(callable, random.nextInt(9), block(3, false)));
        }
        return source + """
                void main() {
                    uint a = words[ID];
                    u = words[1];
                    g = 0u;
                    for (uint i = 0u; i < 12u; i++) table[i] = i;
                    uint result = f%d(a, words[2]);
                    results[ID] += result + a + g + table[a %% 12u] + ID;
                }""".formatted(FUNCTIONS);
    }

    private String block(int depth, boolean inLoop) {
        StringBuilder block = new StringBuilder("{\n");
        for (int i = random.nextInt(1, 3 + depth); i > 0; i--) {
            block.append(statement(depth, inLoop)).append('\n');
        }
        return block + "}";
    }

    private String statement(int depth, boolean inLoop) {
        return switch (random.nextInt(depth == 0 ? 9 : 14)) {
            case 0, 1, 2 -> variable() + pick(" = ", " += ", " ^= ") + integer(2) + ";";
            case 3 -> pick("x", "y") + " = clamp(" + floating(2) + ", -50.0, 50.0);";
            case 4 ->
                "{ uint at = %s, value = %s; %s = value; }"
                        .formatted(integer(1), integer(1), pick("v[at % 3u]", "table[at % 12u]", "results[ID]"));
            case 5 ->
                callable == 0
                        ? "c++;"
                        : "{ uint arg = %s, r = f%d(%s, arg); d += r; }"
                                .formatted(integer(1), random.nextInt(callable), pick("a", "c"));
            case 6 -> "if (%s && %s) return %s;".formatted(condition(), condition(), integer(1));
            case 7, 8 ->
                inLoop
                        ? "if (%s) { %s += 3u; %s; }".formatted(condition(), variable(), pick("break", "continue"))
                        : "d = d * 3u + 1u;";
            case 9, 10 ->
                "if (" + condition() + ") " + block(depth - 1, inLoop)
                        + (random.nextBoolean() ? " else " + block(depth - 1, inLoop) : "");
            case 11 ->
                "switch (%s & 3u) { case 0u: %s %s case 2u: %s break; default: %s }"
                        .formatted(
                                integer(1),
                                block(depth - 1, inLoop),
                                pick("break;", ""),
                                block(depth - 1, inLoop),
                                block(depth - 1, inLoop));
            default ->
                "for (uint i%1$d = 0u, n%1$d = %2$s & 3u; i%1$d < n%1$d; i%1$d++) { %3$s += i%1$d; %4$s }"
                        .formatted(counters++, integer(1), variable(), block(depth - 1, true));
        };
    }

    private String condition() {
        return switch (random.nextInt(4)) {
            case 0 -> "(" + floating(1) + pick(" < ", " >= ", " == ") + floating(0) + ")";
            case 1 -> "(int(" + integer(1) + ")" + pick(" < ", " >= ") + "int(" + integer(0) + "))";
            default -> "((" + integer(1) + " & 3u)" + pick(" == ", " != ", " < ") + "1u)";
        };
    }

    private String integer(int depth) {
        return switch (random.nextInt(depth == 0 ? 4 : 11)) {
            case 0 -> random.nextInt(20) + "u";
            case 1 -> pick("u", "a", "words[3]");
            case 2, 3 -> variable();
            case 4 -> "(" + condition() + " ? " + integer(depth - 1) + " : " + integer(depth - 1) + ")";
            case 5 -> pick("min(", "max(") + integer(depth - 1) + ", " + integer(depth - 1) + ")";
            case 6 -> "(" + integer(depth - 1) + pick(" >> ", " << ") + random.nextInt(12) + ")";
            case 7 -> pick("table[%s %% 12u]", "v[%s %% 3u]", "words[%s & 63u]").formatted(integer(depth - 1));
            default -> "(" + integer(depth - 1) + pick(" + ", " - ", " * ", " ^ ", " | ") + integer(depth - 1) + ")";
        };
    }

    private String floating(int depth) {
        return switch (random.nextInt(depth == 0 ? 3 : 7)) {
            case 0 -> "float(" + variable() + " & 15u)";
            case 1, 2 -> pick("x", "y", "2.0");
            case 3 -> pick("min(", "max(", "step(") + floating(depth - 1) + ", " + floating(depth - 1) + ")";
            case 4 -> pick("abs(%s)", "floor(%s * 0.5)", "sign(%s)", "(- %s)").formatted(floating(depth - 1));
            default -> "(" + floating(depth - 1) + pick(" + ", " - ", " * ") + floating(depth - 1) + ")";
        };
    }

    private String variable() {
        return pick("a", "b", "c", "d", "g", "v.y");
    }

    private String pick(String... options) {
        return options[random.nextInt(options.length)];
    }
}
