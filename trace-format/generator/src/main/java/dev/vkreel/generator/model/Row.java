package dev.vkreel.generator.model;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** One line of a table: words, then {@code key=value} pairs. Indented lines below it are its children. */
public record Row(List<String> words, List<Row> children) {
    public static List<Row> read(Path file) {
        List<Row> rows = new ArrayList<>();
        try {
            for (String line : Files.readAllLines(file)) {
                if (line.isBlank() || line.strip().startsWith("#")) continue;
                Row row = new Row(List.of(line.strip().split(" +", -1)), new ArrayList<>());
                (line.startsWith(" ") ? rows.getLast().children : rows).add(row);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return rows;
    }

    public String word(int index) {
        return words.get(index);
    }

    /** The rest of the line, from the given word on. */
    public String from(int index) {
        return String.join(" ", words.subList(index, words.size()));
    }

    /** The value of a pair, or the empty string. */
    public String get(String key) {
        String prefix = key + "=";
        for (String word : words) {
            if (word.startsWith(prefix)) return word.substring(prefix.length());
        }
        return "";
    }

    public boolean has(String key) {
        return !get(key).isEmpty();
    }

    public List<String> list(String key) {
        return has(key) ? List.of(get(key).split(",", -1)) : List.of();
    }
}
