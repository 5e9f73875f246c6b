package dev.vkreel.generator.model;

import dev.vkreel.generator.model.Element.Primitive;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * The part of Vulkan that traces can hold: every command outside the hidden extensions, and the structs they reach.
 *
 * @param extensions the lines of all extensions in {@code requirements.txt}, hidden ones too
 * @param hidden the reason for each extension that is hidden from captured programs
 */
public record Api(
        List<CommandType> commands,
        SortedMap<String, StructType> structs,
        List<Row> enums,
        List<Row> extensions,
        SortedMap<String, String> hidden,
        Policy policy) {
    public static Api read(Path table) {
        return new Reader(table).read();
    }

    public StructType struct(String name) {
        return Objects.requireNonNull(structs.get(name), name);
    }

    private static final class Reader {
        private final Path table;
        private final Types types;
        private final Policy policy;
        private final Fields fields;
        private final SortedMap<String, String> hidden = new TreeMap<>();
        private final Set<String> visible = new HashSet<>();
        private final Map<String, List<Field>> reached = new HashMap<>();
        private final Set<String> standalone = new HashSet<>();

        Reader(Path table) {
            this.table = table;
            types = new Types(table);
            policy = new Policy(table.resolve("policy.txt"));
            fields = new Fields(types, policy);
        }

        Api read() {
            List<Row> providers = Row.read(table.resolve("requirements.txt"));
            List<Row> extensions = providers.stream()
                    .filter(row -> row.word(0).equals("extension"))
                    .toList();
            hide(extensions);
            for (Row provider : providers) {
                for (Row item : provider.children()) {
                    if (!hidden.containsKey(provider.word(1)) && possible(item))
                        visible.add(types.resolve(item.word(1)));
                }
            }
            List<CommandType> commands = commands();
            commands.forEach(command -> reachFrom(command.fields()));
            reachChained();
            fields.requireAllDecided();
            policy.requireAllUsed();
            SortedMap<String, StructType> structs = new TreeMap<>();
            reached.forEach((name, members) -> structs.put(name, struct(name, members)));
            return new Api(commands, structs, Row.read(table.resolve("enums.txt")), extensions, hidden, policy);
        }

        private boolean possible(Row row) {
            return Dependency.holds(row.get("depends"), name -> !hidden.containsKey(name));
        }

        private void hide(List<Row> extensions) {
            extensions.forEach(row -> policy.reasonToHide(row.word(1), row.get("platform"))
                    .ifPresent(reason -> hidden.put(row.word(1), reason)));
            for (int before = -1; before != hidden.size(); ) {
                before = hidden.size();
                extensions.stream()
                        .filter(row -> !possible(row))
                        .forEach(row -> hidden.putIfAbsent(row.word(1), "it needs a hidden extension"));
            }
        }

        private List<CommandType> commands() {
            List<Row> rows = Row.read(table.resolve("commands.txt"));
            List<CommandType> commands = new ArrayList<>();
            for (Row row : rows) {
                String name = row.word(1);
                if (row.has("alias") || !visible.contains(name)) continue;
                Map<String, Integer> spellings = new LinkedHashMap<>(Map.of(name, Integer.valueOf(row.word(2))));
                rows.stream()
                        .filter(alias -> alias.get("alias").equals(name) && visible.contains(alias.word(1)))
                        .forEach(alias -> spellings.put(alias.word(1), Integer.valueOf(alias.word(2))));
                String returns = row.get("returns");
                Field result = types.primitive(returns)
                        .filter(_ -> !returns.equals("void"))
                        .map(primitive -> new Field(
                                returns.equals("VkResult") ? "result" : "returnValue",
                                returns,
                                0,
                                primitive,
                                new Form.Value(),
                                true,
                                ""))
                        .orElse(null);
                commands.add(new CommandType(name, spellings, fields.of(row), result));
            }
            return commands;
        }

        private void reachFrom(List<Field> members) {
            for (Field field : members) {
                if (field.element() instanceof Element.Struct struct) {
                    standalone.add(struct.name());
                    reach(struct.name());
                }
            }
        }

        private void reach(String name) {
            if (!reached.containsKey(name)) {
                List<Field> members =
                        types.kind(name).equals("union") ? List.of(words(name)) : fields.of(types.row(name));
                reached.put(name, members);
                reachFrom(members);
            }
        }

        /** Programs ask about the features of any extension, hidden or not, so all feature structs are kept. */
        private void reachChained() {
            for (int before = -1; before != reached.size(); ) {
                before = reached.size();
                for (Row struct : types.structs()) {
                    List<String> extended = extended(struct);
                    if (extended.contains("VkPhysicalDeviceFeatures2")
                            || (visible.contains(struct.word(1))
                                    && extended.stream().anyMatch(reached::containsKey))) {
                        reach(struct.word(1));
                    }
                }
            }
        }

        private List<String> extended(Row struct) {
            return struct.list("structextends").stream().map(types::resolve).toList();
        }

        private Field words(String union) {
            if (policy.rows("raw").stream().noneMatch(row -> row.word(1).equals(union))) {
                throw new IllegalStateException(
                        "give the union " + union + " a rule in policy.txt, or hide its extension");
            }
            int count = new Layouts(types).of(union).size() / Integer.BYTES;
            return new Field("words", "uint32_t", 0, Primitive.INT, new Form.Fixed(count, ""), false, "");
        }

        private StructType struct(String name, List<Field> members) {
            String sType = members.getFirst().form() instanceof Form.StructureType type ? type.constant() : "";
            Layouts.Layout layout = new Layouts(types).of(name);
            return new StructType(
                    name,
                    sType,
                    extended(types.row(name)),
                    standalone.contains(name),
                    members,
                    layout.offsets(),
                    layout.size(),
                    layout.alignment());
        }
    }
}
