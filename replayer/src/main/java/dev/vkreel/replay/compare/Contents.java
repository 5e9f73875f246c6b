package dev.vkreel.replay.compare;

import dev.vkreel.replay.picture.Texels;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.value.Bytes;
import java.util.List;

/** Something that one side produced, with what is known of its meaning. */
sealed interface Contents {
    Bytes bytes();

    Contents withBytes(Bytes bytes);

    record Image(int width, Texels texels) implements Contents {
        @Override
        public Bytes bytes() {
            return texels.bytes();
        }

        @Override
        public Image withBytes(Bytes bytes) {
            return new Image(width, new Texels(texels.format(), bytes));
        }
    }

    /**
     * Bytes of a buffer or a linear image. Those outside the runs are words of an unknown type.
     *
     * @param offset of the first byte in its resource
     * @param runs in rising order
     * @param blanks how many of the bytes stand as zeros for what nothing has written
     */
    record Memory(long offset, List<Run> runs, Bytes bytes, int blanks) implements Contents {
        Memory(long offset, List<Run> runs, Bytes bytes) {
            this(offset, runs, bytes, 0);
        }

        @Override
        public Memory withBytes(Bytes bytes) {
            return new Memory(offset, runs, bytes, blanks);
        }

        int texelBytes() {
            return runs.stream().mapToInt(Run::size).sum();
        }
    }

    /** Whole texels in a row, at a position among the bytes. */
    record Run(int start, int size, Format format) {
        int end() {
            return start + size;
        }
    }
}
