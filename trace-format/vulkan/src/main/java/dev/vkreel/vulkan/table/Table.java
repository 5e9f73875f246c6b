package dev.vkreel.vulkan.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Reads a file of the API table, such as {@code requirements.txt}. A command needs few of its thousands of lines, and
 * starts in the interpreter, so a line is taken apart only as far as it is asked.
 */
public final class Table {
    private Table() {}

    /** Words, then {@code key=value} pairs. The indented lines below it are its children. */
    public static final class Line {
        public static final Line EMPTY = new Line("", "");

        private final String text;
        private final String below;
        private @Nullable List<Line> children;

        private Line(String text, String below) {
            this.text = text;
            this.below = below;
        }

        public List<String> words() {
            return List.of(text.split(" ", -1));
        }

        public String word(int index) {
            int start = 0;
            for (int i = 0; i < index; i++) {
                start = text.indexOf(' ', start) + 1;
                if (start == 0) throw new IndexOutOfBoundsException("'" + text + "' has no word " + index);
            }
            return wordAt(start);
        }

        /** The value of a pair, or the empty string. */
        public String get(String key) {
            for (int at = text.indexOf(key); at >= 0; at = text.indexOf(key, at + 1)) {
                int end = at + key.length();
                if ((at == 0 || text.charAt(at - 1) == ' ') && text.startsWith("=", end)) return wordAt(end + 1);
            }
            return "";
        }

        public boolean has(String key) {
            return !get(key).isEmpty();
        }

        public List<Line> children() {
            List<Line> known = children;
            if (known != null) return known;
            List<Line> lines = new ArrayList<>();
            for (int start = 0; start < below.length(); ) {
                int end = below.indexOf('\n', start);
                if (below.charAt(start) == ' ')
                    lines.add(new Line(below.substring(start, end).trim(), ""));
                start = end + 1;
            }
            known = List.copyOf(lines);
            children = known;
            return known;
        }

        private String wordAt(int start) {
            int end = text.indexOf(' ', start);
            return text.substring(start, end < 0 ? text.length() : end);
        }
    }

    public static List<Line> read(String file) {
        String all = text(file);
        List<Line> lines = new ArrayList<>();
        for (int start = nextParent(all, 0); start < all.length(); ) {
            int end = all.indexOf('\n', start);
            int next = nextParent(all, end + 1);
            lines.add(new Line(all.substring(start, end), all.substring(end + 1, next)));
            start = next;
        }
        return lines;
    }

    /** Steps over children, comments and blank lines. */
    private static int nextParent(String all, int from) {
        int start = from;
        while (start < all.length() && " #\n".indexOf(all.charAt(start)) >= 0) start = all.indexOf('\n', start) + 1;
        return start;
    }

    /** Each of its lines ends in a line feed, even in a checkout that has other line ends. */
    private static String text(String file) {
        try (InputStream in = Objects.requireNonNull(Table.class.getResourceAsStream(file), file)) {
            String all = new String(in.readAllBytes(), UTF_8);
            if (all.endsWith("\r\n")) return all.replace("\r\n", "\n");
            return all.endsWith("\n") ? all : all + "\n";
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
