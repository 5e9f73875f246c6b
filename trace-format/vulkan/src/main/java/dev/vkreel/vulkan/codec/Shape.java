package dev.vkreel.vulkan.codec;

import dev.vkreel.vulkan.call.Command;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Where the handles lie in a packed {@code vkCmd} call. It lets a decoder that translates handles pass the call on
 * without making its record, in one small loop that the JVM compiles once for all commands.
 */
public final class Shape {
    static final int NUMBER = 0;
    static final int FLOAT = 1;
    static final int DATA = 2;
    static final int CHAIN = 3;

    /** Its object type follows. */
    static final int HANDLE = 4;

    /** An array or a pointer. The length of one element's steps follows, and then those. */
    static final int REPEAT = 5;

    private static final Map<Command, Shape> BY_COMMAND = new EnumMap<>(Command.class);

    static {
        for (Command command : Command.values()) {
            int[] steps = Shapes.steps(command.canonical().id());
            if (steps != null) BY_COMMAND.put(command, new Shape(steps));
        }
    }

    private final int[] steps;

    private Shape(int[] steps) {
        this.steps = steps;
    }

    /** Null for a command that is no {@code vkCmd}, that answers, or that holds text. */
    public static @Nullable Shape of(Command command) {
        return BY_COMMAND.get(command);
    }

    /** Copies one call. It gives up halfway, with false, at a chained struct or at data of {@code largeData} bytes. */
    public boolean copy(Decoder in, Encoder out, int largeData) {
        return copy(0, steps.length, in, out, largeData);
    }

    private boolean copy(int first, int end, Decoder in, Encoder out, int largeData) {
        for (int at = first; at < end; at++) {
            switch (steps[at]) {
                case NUMBER -> {
                    int count = 1;
                    for (; at + 1 < end && steps[at + 1] == NUMBER; at++) count++;
                    in.copyNumbers(out, count);
                }
                case HANDLE -> out.u64(in.handle(steps[++at], Origin.GIVEN));
                case FLOAT -> out.fixed32(in.fixed32());
                case DATA -> {
                    long header = in.u64();
                    if ((header & 1) != 0 || header >>> 1 >= largeData) return false;
                    out.u64(header);
                    in.copyTo(out, (int) (header >>> 1));
                }
                case CHAIN -> {
                    if (in.u64() != 0) return false;
                    out.u64(0);
                }
                default -> {
                    int length = steps[++at];
                    int count = in.count();
                    out.u32(count);
                    for (int i = 0; i < count; i++) {
                        if (!copy(at + 1, at + 1 + length, in, out, largeData)) return false;
                    }
                    at += length;
                }
            }
        }
        return true;
    }
}
