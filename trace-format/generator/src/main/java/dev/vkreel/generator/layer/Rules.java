package dev.vkreel.generator.layer;

import dev.vkreel.generator.model.Api;
import dev.vkreel.generator.model.CommandType;
import dev.vkreel.generator.model.Row;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The lists of {@code policy.txt} that name commands and structs for the layer. */
final class Rules {
    /** A list, which starts with its name in lower case. */
    enum Kind {
        UNRECORDED,
        EARLY,
        BEFORE,
        INSTEAD,
        AFTER,
        SCOPE;

        String word() {
            return name().toLowerCase(java.util.Locale.ROOT);
        }
    }

    private final Set<String> listed = new HashSet<>();

    Rules(Api api) {
        List<String> names = Stream.concat(
                        api.commands().stream().map(CommandType::name), api.structs().keySet().stream())
                .toList();
        for (Kind kind : Kind.values()) {
            for (Row row : api.policy().rows(kind.word())) {
                for (String name : row.words().subList(1, row.words().size())) {
                    if (!names.contains(name))
                        throw new IllegalStateException(
                                "the policy's " + kind.word() + " list names nothing recorded: " + name);
                    listed.add(kind + name);
                }
            }
        }
    }

    boolean has(Kind kind, String name) {
        return listed.contains(kind + name);
    }
}
