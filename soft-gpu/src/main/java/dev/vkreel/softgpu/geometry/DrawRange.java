package dev.vkreel.softgpu.geometry;

import static dev.vkreel.vulkan.Vk.*;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_SHORT_UNALIGNED;

import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.table.EnumNames;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/**
 * The arguments of one draw.
 *
 * @param first the first index of an indexed draw, else the first vertex
 * @param indices null unless the draw is indexed
 */
public record DrawRange(
        int count,
        int instances,
        int first,
        int vertexOffset,
        int firstInstance,
        int drawIndex,
        @Nullable Indices indices) {
    /** An index buffer. Reads past its end give 0. */
    public record Indices(MemorySegment memory, int size) {
        public static Indices of(MemorySegment memory, int indexType) {
            return new Indices(
                    memory,
                    switch (indexType) {
                        case VK_INDEX_TYPE_UINT8 -> Byte.BYTES;
                        case VK_INDEX_TYPE_UINT16 -> Short.BYTES;
                        case VK_INDEX_TYPE_UINT32 -> Integer.BYTES;
                        default ->
                            throw new InvalidCall(
                                    EnumNames.of("VkIndexType", indexType) + " is no index type to draw with");
                    });
        }

        public int get(long position) {
            long at = position * size;
            if (at + size > memory.byteSize()) return 0;
            return switch (size) {
                case Byte.BYTES -> Byte.toUnsignedInt(memory.get(JAVA_BYTE, at));
                case Short.BYTES -> Short.toUnsignedInt(memory.get(JAVA_SHORT_UNALIGNED, at));
                default -> memory.get(JAVA_INT_UNALIGNED, at);
            };
        }

        public int restart() {
            return -1 >>> (Integer.SIZE - size * Byte.SIZE);
        }
    }

    int baseVertex() {
        return indices == null ? first : vertexOffset;
    }
}
