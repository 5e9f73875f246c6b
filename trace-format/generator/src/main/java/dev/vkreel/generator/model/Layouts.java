package dev.vkreel.generator.model;

import java.util.ArrayList;
import java.util.List;

/** Lays out structs and unions as C does on a 64-bit machine. */
final class Layouts {
    private static final Layout POINTER = new Layout(8, 8, List.of());

    private final Types types;

    Layouts(Types types) {
        this.types = types;
    }

    record Layout(int size, int alignment, List<Integer> offsets) {}

    Layout of(String type) {
        if (!types.isStruct(type)) {
            if (type.equals("char")) return new Layout(1, 1, List.of());
            return types.primitive(type)
                    .map(primitive -> new Layout(primitive.size(), primitive.size(), List.of()))
                    .orElse(POINTER);
        }
        boolean union = types.kind(type).equals("union");
        List<Integer> offsets = new ArrayList<>();
        int end = 0;
        int alignment = 1;
        for (Row member : types.row(type).children()) {
            Layout element = member.word(1).endsWith("*") ? POINTER : of(types.resolve(member.word(1)));
            int count = member.list("size").stream().mapToInt(types::dimension).reduce(1, Math::multiplyExact);
            int offset = union ? 0 : roundUp(end, element.alignment());
            offsets.add(offset);
            end = Math.max(end, offset + count * element.size());
            alignment = Math.max(alignment, element.alignment());
        }
        return new Layout(roundUp(end, alignment), alignment, union ? List.of(0) : offsets);
    }

    private static int roundUp(int value, int alignment) {
        return Math.ceilDiv(value, alignment) * alignment;
    }
}
