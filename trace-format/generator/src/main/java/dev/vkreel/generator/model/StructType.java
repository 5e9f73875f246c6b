package dev.vkreel.generator.model;

import java.util.List;

/**
 * A struct that traces can hold. A union is a struct with one field, its raw {@code words}.
 *
 * @param sType the name of its {@code VkStructureType} constant, or empty
 * @param extended the structs in whose chain it may stand
 * @param standalone whether some field holds it; only then does its record have a {@code pNext}
 * @param offsets where each field lies in C, on a 64-bit machine
 */
public record StructType(
        String name,
        String sType,
        List<String> extended,
        boolean standalone,
        List<Field> fields,
        List<Integer> offsets,
        int size,
        int alignment) {
    public boolean chainable() {
        return !extended.isEmpty();
    }

    public boolean hasChain() {
        return standalone && !sType.isEmpty();
    }
}
