package dev.vkreel.vulkan.format;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reads {@code formats.txt}. A line is parsed when first asked for, since most traces use a handful of formats. */
final class FormatTable {
    private static final String[] LINES = load();
    private static final int[] VALUES = new int[LINES.length];
    // Formats are immutable and equal by value, so threads may race to fill a slot.
    private static final @Nullable Format[] PARSED = new Format[LINES.length];

    static {
        for (int i = 0; i < LINES.length; i++) VALUES[i] = Integer.parseInt(LINES[i], 0, LINES[i].indexOf(' '), 10);
    }

    private FormatTable() {}

    static @Nullable Format find(int value) {
        int index = Arrays.binarySearch(VALUES, value);
        return index < 0 ? null : at(index);
    }

    static Format named(String name) {
        for (int i = 0; i < LINES.length; i++) {
            int start = LINES[i].indexOf(' ') + 1;
            if (LINES[i].startsWith(name, start) && LINES[i].indexOf(' ', start) == start + name.length()) return at(i);
        }
        throw new IllegalArgumentException("unknown format " + name);
    }

    static List<Format> all() {
        List<Format> formats = new ArrayList<>();
        for (int i = 0; i < LINES.length; i++) formats.add(at(i));
        return formats;
    }

    private static Format at(int index) {
        Format format = PARSED[index];
        if (format == null) {
            format = parse(VALUES[index], LINES[index].split(" ", -1));
            PARSED[index] = format;
        }
        return format;
    }

    private static Format parse(int value, String[] fields) {
        String[] extent = fields[3].split(",", -1);
        int packedBits = Integer.parseInt(fields[4]);
        List<Format.Plane> planes = new ArrayList<>();
        if (!fields[8].equals("-")) {
            for (String plane : fields[8].split(",", -1)) {
                String[] parts = plane.split(":", -1);
                planes.add(new Format.Plane(named(parts[0]), Integer.parseInt(parts[1]), Integer.parseInt(parts[2])));
            }
        }
        return new Format(
                value,
                fields[1],
                Integer.parseInt(fields[2]),
                Integer.parseInt(extent[0]),
                Integer.parseInt(extent[1]),
                Integer.parseInt(extent[2]),
                packedBits,
                fields[5].equals("-") ? Compression.NONE : Compression.valueOf(fields[5]),
                fields[6],
                components(fields[7], packedBits),
                List.copyOf(planes),
                fields[9].equals("-") ? null : fields[9]);
    }

    /**
     * Packed names run from the highest bit down, others from the lowest byte up. A component of more than 8 bits in
     * a 16-bit pack has the word to itself, and lies at its top.
     */
    private static List<Format.Component> components(String field, int packedBits) {
        List<String[]> described = new ArrayList<>();
        int totalBits = 0;
        for (String component : field.split(",", -1)) {
            described.add(component.split(":", -1));
            totalBits += Integer.parseInt(described.getLast()[1]);
        }
        List<Format.Component> components = new ArrayList<>();
        int used = 0;
        for (String[] parts : described) {
            int bits = Integer.parseInt(parts[1]);
            int plane = parts.length > 3 ? Integer.parseInt(parts[3]) : 0;
            if (plane > 0 && plane != components.getLast().plane()) used = 0;
            boolean ownWord = packedBits == 16 && bits > 8;
            int width = ownWord ? packedBits : bits;
            int offset = ownWord || packedBits == 0 ? used + width - bits : totalBits - used - bits;
            used += width;
            components.add(new Format.Component(parts[0].charAt(0), bits, offset, Numeric.valueOf(parts[2]), plane));
        }
        return List.copyOf(components);
    }

    private static String[] load() {
        try (InputStream in =
                Objects.requireNonNull(FormatTable.class.getResourceAsStream("/dev/vkreel/vulkan/table/formats.txt"))) {
            String[] lines = new String(in.readAllBytes(), StandardCharsets.ISO_8859_1).split("\n", -1);
            int first = 0;
            while (lines[first].startsWith("#")) first++;
            return Arrays.copyOfRange(lines, first, lines.length - 1);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
