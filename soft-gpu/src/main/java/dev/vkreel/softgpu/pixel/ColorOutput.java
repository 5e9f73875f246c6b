package dev.vkreel.softgpu.pixel;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.softgpu.pipeline.GraphicsState;
import dev.vkreel.softgpu.shader.Port;
import dev.vkreel.softgpu.texture.Attachment;
import dev.vkreel.softgpu.texture.LaneCodec;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How one colour attachment is written. Immutable. */
final class ColorOutput {
    static final int CHANNELS = 4;
    static final int ALPHA = 3;

    final Attachment attachment;
    final int location;
    final LaneCodec codec;

    /** The shader's output for each channel, and then for each channel of the second source. */
    final int[] sources = new int[2 * CHANNELS];

    /** The bits of each raw word that are written. */
    final int[] written;

    final @Nullable VkColorBlendEquationEXT equation;
    final int logicOp;

    /** Whether values are clamped before blending, and their least value if so. */
    final boolean clamps;

    final float lowest;

    /** Whether smooth lines take their coverage into its alpha. */
    final boolean fades;

    private final boolean partial;

    private ColorOutput(Attachment attachment, int location, int writeMask, GraphicsState state, List<Port> outputs) {
        this.attachment = attachment;
        this.location = location;
        int output = state.pipeline().outputFor(location);
        codec = attachment.codec();
        for (int i = 0; i < sources.length; i++) {
            int port = PixelStages.find(outputs, Port.LOCATED, output, i % CHANNELS, i / CHANNELS);
            boolean usable = port != PixelStages.NONE && (outputs.get(port).isFloat() || codec.isInteger());
            sources[i] = usable ? port : PixelStages.NONE;
        }
        written = new int[codec.words()];
        boolean some = false;
        for (int word = 0; word < written.length; word++) {
            written[word] = codec.bitsOf(writeMask, word);
            some |= written[word] != codec.bitsOf(-1, word);
        }
        partial = some;
        fades = output == 0 && !codec.isInteger() && state.lineMode == VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH;
        Format format = attachment.format();
        clamps = !format.numeric().isFloat();
        lowest = format.numeric().isSigned() ? -1 : 0;
        // A logic operation turns blending off for all attachments, even those that it does not apply to.
        logicOp = state.logicOpEnabled && clamps && !format.isSrgb() ? state.logicOp : VK_LOGIC_OP_COPY;
        boolean blends = state.blendEnables[location] != VK_FALSE && !state.logicOpEnabled && !codec.isInteger();
        equation = blends ? state.equations[location] : null;
    }

    /** Null if nothing is written to this location. */
    static @Nullable ColorOutput of(
            @Nullable Attachment attachment, int location, GraphicsState state, List<Port> outputs) {
        boolean enabled = location >= state.writeEnables.size() || state.writeEnables.get(location) != VK_FALSE;
        if (attachment == null || !enabled || state.writeMasks[location] == 0) return null;
        for (Port port : outputs) {
            if (!port.isBuiltIn() && port.location() == state.pipeline().outputFor(location))
                return new ColorOutput(attachment, location, state.writeMasks[location], state, outputs);
        }
        return null;
    }

    boolean mergesBits() {
        return partial || logicOp != VK_LOGIC_OP_COPY;
    }

    boolean readsTarget() {
        return equation != null || mergesBits();
    }
}
