package dev.vkreel.generator.model;

/** What a field holds one or several of. */
public sealed interface Element {
    /** A number. Enums and flags are {@code INT} or {@code LONG}; {@code BYTE} is also untyped data. */
    enum Primitive implements Element {
        BOOL(4),
        BYTE(1),
        SHORT(2),
        INT(4),
        LONG(8),
        FLOAT(4),
        DOUBLE(8);

        private final int size;

        Primitive(int size) {
            this.size = size;
        }

        /** Size and alignment in C, on a 64-bit machine. */
        public int size() {
            return size;
        }
    }

    /** A handle, with the name of its {@code VkObjectType} constant. */
    record Handle(String type, String objectType, Origin origin) implements Element {}

    /** Whether a call is given a handle, makes its object, or returns the handle of one that was already there. */
    enum Origin {
        GIVEN,
        CREATED,
        FOUND
    }

    /** A handle passed as an integer. An earlier field holds its type, in the debug report's numbering or the core one. */
    record AnyHandle(String typeField, boolean debugReport) implements Element {}

    /** A struct or union, by its name in {@link Api#structs()}. */
    record Struct(String name) implements Element {}

    /** A {@code const char*}, or in a {@link Form.Fixed} field the characters themselves. */
    record Text(boolean nullable) implements Element {}
}
