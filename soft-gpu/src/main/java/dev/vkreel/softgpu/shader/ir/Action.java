package dev.vkreel.softgpu.shader.ir;

import dev.vkreel.softgpu.shader.Port;
import dev.vkreel.softgpu.texture.Texture;
import java.util.List;

/**
 * What a {@link Statement.Call} does. Each case lists its operands. A handle is made by {@link
 * Space#handle}.
 */
public sealed interface Action {
    /** Whether it must run even if no result is used. */
    default boolean hasEffect() {
        return false;
    }

    /** A scalar in memory, at a distance from the address. */
    record Field(int offset, int bytes) {
        public static boolean areWords(List<Field> fields) {
            for (Field field : fields) {
                if (field.bytes != Integer.BYTES || field.offset < 0) {
                    return false;
                }
            }
            return true;
        }
    }

    /** Mask, handle, address; a result for each field. */
    record Load(List<Field> fields) implements Action {}

    /** Mask, handle, address, then a value for each field. */
    record Store(List<Field> fields) implements Action {
        @Override
        public boolean hasEffect() {
            return true;
        }
    }

    /** Mask, handle, address, value, comparator; gives the old value. */
    record Atomic(Texture.Atomic operation) implements Action {
        @Override
        public boolean hasEffect() {
            return true;
        }
    }

    /** Handle; gives the size of the memory in bytes. */
    record Size() implements Action {}

    /** Varying mask, image handle, sampler handle, then a varying operand for each role. Gives four components and residency. */
    record Image(ImageAccess access, List<ImageOperand> roles, int component, Texture.Atomic atomic) implements Action {
        @Override
        public boolean hasEffect() {
            return access == ImageAccess.WRITE || access == ImageAccess.ATOMIC;
        }
    }

    enum ImageAccess {
        SAMPLE,
        GATHER,
        FETCH,
        WRITE,
        ATOMIC,
        SIZE,
        LOD,
        LEVELS,
        SAMPLES
    }

    /** A role that repeats stands for the components in order. */
    enum ImageOperand {
        COORDINATE(4),
        DX(3),
        DY(3),
        DREF(1),
        LOD(1),
        BIAS(1),
        MIN_LOD(1),
        DATA(4),
        TEXEL(3),
        OFFSET(3),
        GATHER_OFFSET(8),
        LEVEL(1),
        SAMPLE(1),
        VALUE(2),
        COMPARATOR(2);

        private final int components;

        ImageOperand(int components) {
            this.components = components;
        }

        public int components() {
            return components;
        }

        /** The roles before the data are floats, and those after it are integers. */
        public boolean takes(Kind kind) {
            return this == DATA || kind.isFloating() == (compareTo(DATA) < 0);
        }
    }

    /** An index, then the values that it chooses from. */
    record Pick() implements Action {}

    /** A varying float; gives its difference across each quad. */
    record Derivative(boolean alongY, boolean fine) implements Action {}

    /** The input, which keeps its port listed; then a varying offset x and y, or a varying sample number. */
    record Interpolate(Port input) implements Action {}

    /** Mask; gives it as one bit for each lane of the subgroup. */
    record Ballot() implements Action {}

    /** A value, and the lane of the subgroup to take it from. */
    record Shuffle() implements Action {}

    /** Mask, value, identity. Combines the active lanes of each cluster: all of them, or those up to or before each. */
    record Reduce(Operation operation, int cluster, Scan scan) implements Action {}

    enum Scan {
        NONE,
        INCLUSIVE,
        EXCLUSIVE
    }

    /** A value for each of the program's declared outputs, which it copies to the ports. */
    record Publish() implements Action {
        @Override
        public boolean hasEffect() {
            return true;
        }
    }

    /** Varying mask. A geometry shader emits the published vertex, or ends its primitive. */
    record Emit(int stream, boolean endsPrimitive) implements Action {
        @Override
        public boolean hasEffect() {
            return true;
        }
    }

    /** A mask and two integers, all varying. Only a shader that is compiled with checks has these. */
    record Probe(Check check) implements Action {
        @Override
        public boolean hasEffect() {
            return true;
        }
    }

    /** Looks at the operands of a {@link Probe}, and changes none. */
    interface Check {
        void run(int[] mask, int[] first, int[] second, int count);
    }
}
