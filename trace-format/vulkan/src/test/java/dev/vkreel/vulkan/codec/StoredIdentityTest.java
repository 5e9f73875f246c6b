package dev.vkreel.vulkan.codec;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.testing.Program;
import dev.vkreel.testing.RandomValues;
import dev.vkreel.vulkan.call.Call;
import dev.vkreel.vulkan.call.Command;
import dev.vkreel.vulkan.struct.Chain;
import dev.vkreel.vulkan.struct.Chained;
import dev.vkreel.vulkan.struct.Struct;
import dev.vkreel.vulkan.table.Members;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Floats;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.io.IOException;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;

/**
 * Old traces hold commands by number and structs by {@code sType}, with no field names. So each has a line in
 * {@code stored-identities.txt}: its number, and a checksum of its fields' names and of how a specimen is packed.
 */
class StoredIdentityTest {
    private static final Path MODULE = Program.CHECKOUT.resolve("trace-format/vulkan");

    private final Map<Class<?>, Object> specimens = new HashMap<>();

    @Test
    void noCommandOrStructIsStoredDifferently() throws IOException {
        Set<String> released =
                new TreeSet<>(Files.readAllLines(MODULE.resolve("src/test/resources/stored-identities.txt")));
        Set<String> now = identities();
        Path written =
                Files.write(Files.createDirectories(MODULE.resolve("target")).resolve("stored-identities.txt"), now);

        assertThat(released.stream().filter(line -> !now.contains(line)))
                .as(
                        "Old traces would be misread. Only if no more than a name has changed, take the new lines from %s",
                        written)
                .isEmpty();
        assertThat(now.stream().filter(line -> !released.contains(line)))
                .as("new lines for stored-identities.txt")
                .isEmpty();
    }

    private Set<String> identities() {
        Set<String> lines = new TreeSet<>();
        Map<Command, String> checksums = new HashMap<>();
        for (Class<? extends Call> type : RandomValues.callTypes()) {
            Encoder out = new Encoder();
            specimen(type).write(out);
            checksums.put(Command.of(type), checksum(type, out));
        }
        for (Command command : Command.values())
            lines.add(command + " " + command.id() + " " + checksums.get(command.canonical()));
        for (Class<? extends Struct> type : RandomValues.structTypes()) {
            Struct struct = specimen(type);
            Encoder out = new Encoder();
            struct.write(out);
            if (struct instanceof Chained chained) out.chain(Chain.of(chained));
            lines.add(type.getSimpleName() + " " + (struct instanceof Chained chained ? chained.sType() : "-") + " "
                    + checksum(type, out));
        }
        return lines;
    }

    private static String checksum(Class<?> type, Encoder packed) {
        // Two booleans, or two structs of one type, can change places without changing a byte.
        for (Members.Member member : Members.of(type)) packed.text(member.name());
        CRC32C crc = new CRC32C();
        crc.update(packed.toArray());
        return "%08x".formatted(crc.getValue());
    }

    /** Nothing in it is null or empty but its chain, and each value follows from its field's name. */
    private <T> T specimen(Class<T> type) {
        if (!specimens.containsKey(type)) {
            Map<String, Object> values = new HashMap<>();
            for (Members.Member member : Members.of(type))
                values.put(member.name(), value(member.accessor().getGenericReturnType(), member.name()));
            specimens.put(type, Members.with(type, Members.zero(type), values));
        }
        return type.cast(specimens.get(type));
    }

    private Object value(Type type, String name) {
        int number = name.hashCode() | Integer.MIN_VALUE;
        if (type instanceof ParameterizedType list)
            return Collections.nCopies(2, value(list.getActualTypeArguments()[0], name));
        if (type == boolean.class) return true;
        if (type == int.class) return number;
        if (type == long.class) return (long) number;
        if (type == float.class) return (float) number;
        if (type == double.class) return (double) number;
        if (type == String.class) return name;
        if (type == Ints.class) return Ints.of(number, 1);
        if (type == Longs.class) return Longs.of(number, 1);
        if (type == Floats.class) return Floats.of((float) number, 1);
        if (type == Bytes.class) return Bytes.of(name.getBytes(UTF_8));
        return type == Chain.class ? Chain.EMPTY : specimen((Class<?>) type);
    }
}
