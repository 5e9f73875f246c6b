package dev.vkreel.analyzer.remap.memory;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.List;

/** The bytes of a buffer from an offset on. */
public record Range(long buffer, long offset) {
    public Range plus(long bytes) {
        return new Range(buffer, offset + bytes);
    }

    public CmdCopyBuffer copyTo(long commandBuffer, Range target, long size) {
        return new CmdCopyBuffer(
                commandBuffer, buffer, target.buffer, List.of(new VkBufferCopy(offset, target.offset, size)));
    }
}
