package dev.vkreel.analyzer.remap.older;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.memory.Buffers;
import dev.vkreel.analyzer.remap.memory.Range;
import dev.vkreel.analyzer.remap.pass.Commands;
import dev.vkreel.analyzer.remap.pass.Owned;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.vulkan.call.*;
import java.util.List;
import java.util.Objects;

/** Robust access reads zeros past the size of an index buffer. Reports the draws that may miss a size which was dropped. */
final class IndexLimits {
    private static final long NONE = Long.MAX_VALUE;

    private final Pass pass;

    /** By command buffer, how many indices the program has bound. */
    private final Owned<long[]> limits;

    IndexLimits(Pass pass) {
        this.pass = pass;
        limits = new Owned<>(pass, _ -> new long[] {NONE});
    }

    void dropped(CmdBindIndexBuffer2 bind) {
        if (bind.buffer() == 0
                || bind.size() == VK_WHOLE_SIZE
                || bind.size() >= Buffers.remaining(pass, new Range(bind.buffer(), bind.offset()))
                || !pass.enablesFeature(bind.commandBuffer(), "robustBufferAccess2")) return;
        int bytes = bind.indexType() == VK_INDEX_TYPE_UINT32 ? 4 : bind.indexType() == VK_INDEX_TYPE_UINT16 ? 2 : 1;
        limits.of(bind.commandBuffer())[0] = bind.size() / bytes;
    }

    void follow(Cmd cmd) {
        if (!cmd.command().name().contains("Index")) return;
        long[] limit = limits.of(cmd.commandBuffer());
        if (cmd instanceof CmdBindIndexBuffer || cmd instanceof CmdBindIndexBuffer2) limit[0] = NONE;
        if (limit[0] == NONE || !cmd.command().name().startsWith("vkCmdDraw")) return;
        for (Cmd draw : Objects.requireNonNullElse(Commands.plainDraws(cmd), List.of(cmd))) {
            if (!(draw instanceof CmdDrawIndexed direct)
                    || Integer.toUnsignedLong(direct.firstIndex()) + Integer.toUnsignedLong(direct.indexCount())
                            > limit[0])
                pass.approximate("maintenance5", "indices past the bound size are read from the buffer, not as zeros");
        }
    }
}
