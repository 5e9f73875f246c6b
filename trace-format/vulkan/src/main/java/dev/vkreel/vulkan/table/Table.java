package dev.vkreel.vulkan.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/** Reads a file of the API table, such as {@code requirements.txt}. Nothing is cached. */
public final class Table {
    private Table() {}

    /** Words, then {@code key=value} pairs. The indented lines below it are its children. */
    public record Line(List<String> words, List<Line> children) {
        public String word(int index) {
            return words.get(index);
        }

        /** The value of a pair, or the empty string. */
        public String get(String key) {
            for (String word : words) {
                if (word.startsWith(key) && word.indexOf('=') == key.length()) return word.substring(key.length() + 1);
            }
            return "";
        }

        public boolean has(String key) {
            return !get(key).isEmpty();
        }
    }

    public static List<Line> read(String file) {
        List<Line> lines = new ArrayList<>();
        try (BufferedReader in = new BufferedReader(
                new InputStreamReader(Objects.requireNonNull(Table.class.getResourceAsStream(file), file), UTF_8))) {
            for (String text = in.readLine(); text != null; text = in.readLine()) {
                if (!text.isEmpty() && text.charAt(0) != '#') {
                    Line line = new Line(Arrays.asList(text.trim().split(" ", -1)), new ArrayList<>());
                    (text.charAt(0) == ' ' ? lines.getLast().children() : lines).add(line);
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return lines;
    }
}
