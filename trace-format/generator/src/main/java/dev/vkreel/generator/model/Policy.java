package dev.vkreel.generator.model;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** What the registry cannot say. {@code policy.txt} explains each kind of rule. */
public final class Policy {
    private final List<Row> rows;
    private final Map<String, String> rules = new HashMap<>();
    private final Set<String> unused = new TreeSet<>();

    Policy(Path file) {
        rows = Row.read(file);
        for (String kind : List.of("omit", "address", "scratch", "bytes", "room", "template", "when")) {
            rows(kind).forEach(row -> rules.put(kind + " " + row.word(1), row.from(2)));
        }
        unused.addAll(rules.keySet());
    }

    /** The lines of one kind, for rules that a single emitter reads. */
    public List<Row> rows(String kind) {
        return rows.stream().filter(row -> row.word(0).equals(kind)).toList();
    }

    /** The argument of a rule about {@code Owner.field}, if there is such a rule. */
    Optional<String> rule(String kind, String field) {
        unused.remove(kind + " " + field);
        return Optional.ofNullable(rules.get(kind + " " + field));
    }

    Optional<String> reasonToHide(String extension, String platform) {
        return rows("hide").stream()
                .filter(row -> row.children().stream()
                        .flatMap(line -> line.words().stream())
                        .anyMatch(pattern -> pattern.equals("platform=" + platform)
                                || extension.matches(pattern.replace("*", ".*"))))
                .map(row -> row.from(1))
                .findFirst();
    }

    void requireAllUsed() {
        if (!unused.isEmpty()) throw new IllegalStateException("policy rules that fit no recorded field: " + unused);
    }
}
