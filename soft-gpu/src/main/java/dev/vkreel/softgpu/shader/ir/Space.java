package dev.vkreel.softgpu.shader.ir;

/**
 * Something that a shader reaches through a handle. A handle is an ordinary integer value, so descriptor indexing and
 * variable pointers need no more than arithmetic.
 */
public sealed interface Space {
    /** The low bits of a handle are the element of a descriptor array; the rest index the program's spaces. */
    int ELEMENT_BITS = 20;

    int LAST_ELEMENT = (1 << ELEMENT_BITS) - 1;

    static int handle(int index) {
        return index << ELEMENT_BITS;
    }

    record Descriptor(int set, int binding) implements Space {}

    record PushConstants() implements Space {}

    /** The 64-bit count that {@code OpReadClockKHR} reads. */
    record Clock() implements Space {}

    /** All memory that has a device address. */
    record Device() implements Space {}

    /** A variable in the thread's own memory, zero when a run starts: one copy for each group of neighbouring lanes. */
    record Scratch(int bytes, int lanes) implements Space {}
}
