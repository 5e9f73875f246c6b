package dev.vkreel.cli.output;

import java.io.PrintWriter;
import picocli.CommandLine.Model.CommandSpec;

/** Results go to stdout and messages to stderr, a line at a time, with no character that could steer a terminal. */
public record Terminal(PrintWriter out, PrintWriter err) {
    public static Terminal of(CommandSpec command) {
        return new Terminal(
                command.commandLine().getOut(), command.commandLine().getErr());
    }

    public void result(String line) {
        out.println(plain(line));
    }

    public void message(String line) {
        out.flush();
        err.println(plain(line));
    }

    public void warning(String line) {
        message("vkreel: warning: " + line);
    }

    public void error(String line) {
        message("vkreel: " + line);
    }

    /** Spells out control characters, line breaks and direction marks as Java escapes. */
    public static String plain(String text) {
        StringBuilder plain = null;
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (steers(c)) {
                if (plain == null) plain = new StringBuilder().append(text, 0, i);
                plain.append(c == '\n' ? "\\n" : "\\u%04x".formatted((int) c));
            } else if (plain != null) {
                plain.append(c);
            }
        }
        return plain == null ? text : plain.toString();
    }

    private static boolean steers(char c) {
        if (c >= ' ' && c <= '~') return false;
        int type = Character.getType(c);
        return type == Character.CONTROL
                || type == Character.FORMAT
                || type == Character.LINE_SEPARATOR
                || type == Character.PARAGRAPH_SEPARATOR;
    }
}
