package dev.vkreel.generator.model;

/**
 * How a field holds its elements. A length is a C expression over the field's siblings, as the registry gives it:
 * {@code count}, {@code pCount} (to be dereferenced), {@code pInfo->count}, {@code (samples+31)/32} or {@code 1}.
 */
public sealed interface Form {
    /** Whether the field is a component of its record, and so in the trace. */
    default boolean stored() {
        return !(this instanceof StructureType
                || this instanceof Count
                || this instanceof Omitted
                || this instanceof Scratch);
    }

    /** One element, in place. */
    record Value() implements Form {}

    /** A pointer to one element. Only structs are nullable; an optional number is an array of length 1. */
    record Pointer(boolean nullable) implements Form {}

    /** A pointer to elements; empty stands for null. The stride is the sibling that gives one, or empty. */
    record Array(String length, String stride) implements Form {}

    /** An array in place (as a parameter, a pointer to one). The length is empty when all of it is used. */
    record Fixed(int capacity, String length) implements Form {}

    /** The {@code sType} member. */
    record StructureType(String constant) implements Form {}

    /** The {@code pNext} member. */
    record Chain() implements Form {}

    /** A count that always equals the size of the named array. */
    record Count(String array) implements Form {}

    /** A pointer that means nothing outside its process. It replays as null, or as room for one pointer if an output. */
    record Omitted() implements Form {}

    /** Room for the driver's answer inside an input struct. It replays as zeroed elements. */
    record Scratch(String length) implements Form {}

    /** The data of a descriptor update template, stored as one {@code VkWriteDescriptorSet} for each entry. */
    record TemplateData() implements Form {}

    /** Host memory that the driver fills. Only its size in bytes is stored. */
    record HostRoom(String length) implements Form {}
}
