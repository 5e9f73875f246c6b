package dev.vkreel.analyzer.remap.blend;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.analyzer.remap.pipeline.Pipeline;
import dev.vkreel.analyzer.remap.pipeline.PipelinePass;
import dev.vkreel.analyzer.remap.pipeline.Shader;
import dev.vkreel.analyzer.remap.pipeline.ShaderEdit;
import dev.vkreel.spirv.grammar.Op;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.format.Numeric;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.table.EnumNames;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** Imitates logical operations by write masks, constant outputs and blending. */
public final class LogicOp extends PipelinePass {
    private static final Set<Integer> CONSTANT_SOURCE = Set.of(VK_LOGIC_OP_CLEAR, VK_LOGIC_OP_SET, VK_LOGIC_OP_INVERT);
    private static final Set<Integer> INVERTED_SOURCE = Set.of(
            VK_LOGIC_OP_COPY_INVERTED,
            VK_LOGIC_OP_NOR,
            VK_LOGIC_OP_EQUIVALENT,
            VK_LOGIC_OP_OR_INVERTED,
            VK_LOGIC_OP_OR_REVERSE);
    private static final Set<Integer> ANY_FORMAT =
            Set.of(VK_LOGIC_OP_COPY, VK_LOGIC_OP_NO_OP, VK_LOGIC_OP_CLEAR, VK_LOGIC_OP_SET);

    public LogicOp(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of("logicOp");
    }

    @Override
    public List<String> needs() {
        return List.of("independentBlend");
    }

    @Override
    protected Set<Integer> bakes() {
        return Blending.STATES;
    }

    @Override
    protected boolean claims(Pipeline pipeline) {
        return pipeline.blend().logicOpEnable();
    }

    @Override
    protected void draw(Draw draw) {
        Pipeline pipeline = draw.pipeline();
        if (claims(pipeline)) {
            int op = pipeline.blend().logicOp();
            boolean losesAlpha = pipeline.multisample().alphaToCoverageEnable() && CONSTANT_SOURCE.contains(op);
            if (losesAlpha) approximate("logicOp", "alpha to coverage sees the constant that the operation needs");
            else if (op == VK_LOGIC_OP_CLEAR && pipeline.multisample().alphaToOneEnable())
                approximate("logicOp", "alpha to one replaces the alpha of 0 that the operation needs");
            else if (ANY_FORMAT.contains(op) || op == VK_LOGIC_OP_INVERT)
                exact("logicOp", "write masks, constant outputs and blending do the same");
            else
                approximate(
                        "logicOp",
                        "the nearest blend stands in for a bitwise operation, so colours differ where channels are neither 0 nor 1");
            pipeline = pipeline.variant(LogicOp.class, _ -> imitate(draw, op));
        }
        draw.emit(pipeline);
    }

    private Pipeline imitate(Draw draw, int op) {
        Pipeline pipeline = draw.pipeline()
                .withBlend(state -> state.withLogicOpEnable(false))
                .withAttachments(Blending::off);
        Shader fragment = pipeline.shader(VK_SHADER_STAGE_FRAGMENT_BIT);
        if (fragment == null || op == VK_LOGIC_OP_COPY) return pipeline;
        ShaderEdit edit = new ShaderEdit(fragment);
        ColorOutputs outputs = new ColorOutputs(fragment, edit);
        for (int i = 0; i < pipeline.blend().attachmentCount(); i++) {
            int location = i;
            Format format = Blending.format(draw, i);
            // Floating-point and sRGB attachments take the source as it is.
            if (format == null
                    || !(format.isInteger() || format.numeric() == Numeric.UNORM || format.numeric() == Numeric.SNORM))
                continue;
            if (format.numeric() != Numeric.UNORM && !ANY_FORMAT.contains(op))
                throw blocked("applies " + EnumNames.of("VkLogicOp", op) + " to " + format.name()
                        + ", where no blend comes near it");
            pipeline = pipeline.withAttachment(i, state -> blend(state, op));
            edit.atEnd(() ->
                    IntStream.range(0, 4).forEach(channel -> prepare(edit, outputs, location, channel, format, op)));
        }
        return pipeline.withShader(edit.build());
    }

    private static void prepare(
            ShaderEdit edit, ColorOutputs outputs, int location, int channel, Format format, int op) {
        int bits = format.bits("RGBA".charAt(channel));
        if (INVERTED_SOURCE.contains(op)) {
            outputs.write(
                    location,
                    channel,
                    edit.op(Op.FSub, edit.real(), edit.editor().floatConstant(1), outputs.read(location, 0, channel)));
        } else if (CONSTANT_SOURCE.contains(op) && format.isInteger()) {
            outputs.writeInteger(
                    location,
                    channel,
                    op == VK_LOGIC_OP_CLEAR ? 0 : format.numeric() == Numeric.SINT ? -1 : (int) ((1L << bits) - 1));
        } else if (CONSTANT_SOURCE.contains(op)) {
            float allBits = format.numeric() == Numeric.SNORM && bits > 1 ? -1f / ((1L << (bits - 1)) - 1) : 1;
            outputs.write(location, channel, edit.editor().floatConstant(op == VK_LOGIC_OP_CLEAR ? 0 : allBits));
        }
    }

    /** Each blend agrees with its operation on channels of 0 and 1, but for one case each of NAND and OR_REVERSE. */
    private static VkPipelineColorBlendAttachmentState blend(VkPipelineColorBlendAttachmentState state, int op) {
        return switch (op) {
            case VK_LOGIC_OP_NO_OP -> state.withColorWriteMask(0);
            case VK_LOGIC_OP_AND -> Blending.sum(state, VK_BLEND_FACTOR_DST_COLOR, VK_BLEND_FACTOR_ZERO);
            case VK_LOGIC_OP_AND_REVERSE, VK_LOGIC_OP_NOR, VK_LOGIC_OP_INVERT ->
                Blending.sum(state, VK_BLEND_FACTOR_ONE_MINUS_DST_COLOR, VK_BLEND_FACTOR_ZERO);
            case VK_LOGIC_OP_AND_INVERTED ->
                Blending.sum(state, VK_BLEND_FACTOR_ZERO, VK_BLEND_FACTOR_ONE_MINUS_SRC_COLOR);
            case VK_LOGIC_OP_OR, VK_LOGIC_OP_OR_INVERTED ->
                Blending.sum(state, VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE_MINUS_SRC_COLOR);
            case VK_LOGIC_OP_XOR, VK_LOGIC_OP_EQUIVALENT, VK_LOGIC_OP_NAND, VK_LOGIC_OP_OR_REVERSE ->
                Blending.sum(state, VK_BLEND_FACTOR_ONE_MINUS_DST_COLOR, VK_BLEND_FACTOR_ONE_MINUS_SRC_COLOR);
            default -> state;
        };
    }
}
