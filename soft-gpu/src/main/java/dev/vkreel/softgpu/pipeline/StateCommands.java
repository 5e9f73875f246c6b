package dev.vkreel.softgpu.pipeline;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Runs the {@code vkCmdSet*} commands, and refuses any other. */
public final class StateCommands implements CallVisitor {
    private final GraphicsState state = new GraphicsState();
    private @Nullable GraphicsState snapshot;
    private boolean changed;

    public void bind(GraphicsPipeline pipeline) {
        edit().pipeline = pipeline;

        for (Cmd setting : pipeline.settings()) setting.accept(this);
    }

    /** The state as it is now. It is the same object until the state changes. */
    public GraphicsState snapshot() {
        if (snapshot == null || changed) snapshot = state.copy();
        changed = false;
        return snapshot;
    }

    @Override
    public void otherwise(Call call) {
        throw new Refusal("soft lacks this command");
    }

    @Override
    public void cmdSetVertexInputEXT(CmdSetVertexInputEXT call) {
        edit().vertexInput = call;
    }

    @Override
    public void cmdSetPrimitiveTopology(CmdSetPrimitiveTopology call) {
        edit().topology = call.primitiveTopology();
    }

    @Override
    public void cmdSetPrimitiveRestartEnable(CmdSetPrimitiveRestartEnable call) {
        edit().primitiveRestart = call.primitiveRestartEnable();
    }

    @Override
    public void cmdSetPatchControlPointsEXT(CmdSetPatchControlPointsEXT call) {
        edit().patchControlPoints = call.patchControlPoints();
    }

    @Override
    public void cmdSetTessellationDomainOriginEXT(CmdSetTessellationDomainOriginEXT call) {
        edit().domainOrigin = call.domainOrigin();
    }

    @Override
    public void cmdSetViewport(CmdSetViewport call) {
        edit().viewports = replaced(state.viewports, call.firstViewport(), call.pViewports());
    }

    @Override
    public void cmdSetViewportWithCount(CmdSetViewportWithCount call) {
        edit().viewports = replaced(state.viewports, 0, call.pViewports());
    }

    @Override
    public void cmdSetScissor(CmdSetScissor call) {
        edit().scissors = replaced(state.scissors, call.firstScissor(), call.pScissors());
    }

    @Override
    public void cmdSetScissorWithCount(CmdSetScissorWithCount call) {
        edit().scissors = replaced(state.scissors, 0, call.pScissors());
    }

    @Override
    public void cmdSetDepthClipNegativeOneToOneEXT(CmdSetDepthClipNegativeOneToOneEXT call) {
        edit().negativeOneToOne = call.negativeOneToOne();
    }

    @Override
    public void cmdSetDepthClampEnableEXT(CmdSetDepthClampEnableEXT call) {
        edit().depthClamp = call.depthClampEnable();
    }

    @Override
    public void cmdSetDepthClipEnableEXT(CmdSetDepthClipEnableEXT call) {
        edit().depthClip = call.depthClipEnable();
    }

    @Override
    public void cmdSetRasterizerDiscardEnable(CmdSetRasterizerDiscardEnable call) {
        edit().rasterizerDiscard = call.rasterizerDiscardEnable();
    }

    @Override
    public void cmdSetPolygonModeEXT(CmdSetPolygonModeEXT call) {
        edit().polygonMode = call.polygonMode();
    }

    @Override
    public void cmdSetCullMode(CmdSetCullMode call) {
        edit().cullMode = call.cullMode();
    }

    @Override
    public void cmdSetFrontFace(CmdSetFrontFace call) {
        edit().frontFace = call.frontFace();
    }

    @Override
    public void cmdSetProvokingVertexModeEXT(CmdSetProvokingVertexModeEXT call) {
        edit().provokingLast = call.provokingVertexMode() == VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT;
    }

    @Override
    public void cmdSetDepthBiasEnable(CmdSetDepthBiasEnable call) {
        edit().depthBiasEnabled = call.depthBiasEnable();
    }

    @Override
    public void cmdSetDepthBias(CmdSetDepthBias call) {
        edit().depthBias = call;
    }

    @Override
    public void cmdSetLineWidth(CmdSetLineWidth call) {
        edit().lineWidth = call.lineWidth();
    }

    @Override
    public void cmdSetLineRasterizationModeEXT(CmdSetLineRasterizationModeEXT call) {
        edit().lineMode = call.lineRasterizationMode();
    }

    @Override
    public void cmdSetLineStippleEnableEXT(CmdSetLineStippleEnableEXT call) {
        edit().lineStippled = call.stippledLineEnable();
    }

    @Override
    public void cmdSetLineStipple(CmdSetLineStipple call) {
        edit().lineStipple = call;
    }

    @Override
    public void cmdSetRasterizationSamplesEXT(CmdSetRasterizationSamplesEXT call) {
        edit().samples = call.rasterizationSamples();
    }

    @Override
    public void cmdSetSampleMaskEXT(CmdSetSampleMaskEXT call) {
        edit().sampleMask =
                call.pSampleMask().isEmpty() ? -1 : call.pSampleMask().get(0);
    }

    @Override
    public void cmdSetAlphaToCoverageEnableEXT(CmdSetAlphaToCoverageEnableEXT call) {
        edit().alphaToCoverage = call.alphaToCoverageEnable();
    }

    @Override
    public void cmdSetAlphaToOneEnableEXT(CmdSetAlphaToOneEnableEXT call) {
        edit().alphaToOne = call.alphaToOneEnable();
    }

    @Override
    public void cmdSetDepthTestEnable(CmdSetDepthTestEnable call) {
        edit().depthTest = call.depthTestEnable();
    }

    @Override
    public void cmdSetDepthWriteEnable(CmdSetDepthWriteEnable call) {
        edit().depthWrite = call.depthWriteEnable();
    }

    @Override
    public void cmdSetDepthCompareOp(CmdSetDepthCompareOp call) {
        edit().depthCompareOp = call.depthCompareOp();
    }

    @Override
    public void cmdSetDepthBoundsTestEnable(CmdSetDepthBoundsTestEnable call) {
        edit().depthBoundsTest = call.depthBoundsTestEnable();
    }

    @Override
    public void cmdSetDepthBounds(CmdSetDepthBounds call) {
        edit().depthBounds = call;
    }

    @Override
    public void cmdSetColorBlendEnableEXT(CmdSetColorBlendEnableEXT call) {
        edit().blendEnables = replaced(state.blendEnables, call.firstAttachment(), call.pColorBlendEnables());
    }

    @Override
    public void cmdSetColorWriteMaskEXT(CmdSetColorWriteMaskEXT call) {
        edit().writeMasks = replaced(state.writeMasks, call.firstAttachment(), call.pColorWriteMasks());
    }

    @Override
    public void cmdSetColorWriteEnableEXT(CmdSetColorWriteEnableEXT call) {
        edit().writeEnables = call.pColorWriteEnables();
    }

    @Override
    public void cmdSetColorBlendEquationEXT(CmdSetColorBlendEquationEXT call) {
        edit().equations = replaced(state.equations, call.firstAttachment(), call.pColorBlendEquations());
    }

    @Override
    public void cmdSetBlendConstants(CmdSetBlendConstants call) {
        edit().blendConstants = call.blendConstants();
    }

    @Override
    public void cmdSetLogicOpEnableEXT(CmdSetLogicOpEnableEXT call) {
        edit().logicOpEnabled = call.logicOpEnable();
    }

    @Override
    public void cmdSetLogicOpEXT(CmdSetLogicOpEXT call) {
        edit().logicOp = call.logicOp();
    }

    @Override
    public void cmdSetStencilTestEnable(CmdSetStencilTestEnable call) {
        edit().stencilTest = call.stencilTestEnable();
    }

    @Override
    public void cmdSetStencilCompareMask(CmdSetStencilCompareMask call) {
        stencil(call.faceMask(), face -> face.withCompareMask(call.compareMask()));
    }

    @Override
    public void cmdSetStencilWriteMask(CmdSetStencilWriteMask call) {
        stencil(call.faceMask(), face -> face.withWriteMask(call.writeMask()));
    }

    @Override
    public void cmdSetStencilReference(CmdSetStencilReference call) {
        stencil(call.faceMask(), face -> face.withReference(call.reference()));
    }

    @Override
    public void cmdSetStencilOp(CmdSetStencilOp call) {
        stencil(
                call.faceMask(),
                face -> new VkStencilOpState(
                        call.failOp(),
                        call.passOp(),
                        call.depthFailOp(),
                        call.compareOp(),
                        face.compareMask(),
                        face.writeMask(),
                        face.reference()));
    }

    private void stencil(int faces, UnaryOperator<VkStencilOpState> change) {
        if ((faces & VK_STENCIL_FACE_FRONT_BIT) != 0) edit().front = change.apply(state.front);
        if ((faces & VK_STENCIL_FACE_BACK_BIT) != 0) edit().back = change.apply(state.back);
    }

    private static <T> T[] replaced(T[] old, int first, List<T> values) {
        check(first, values.size(), old.length);
        T[] changed = old.clone();
        for (int i = 0; i < values.size(); i++) changed[first + i] = values.get(i);
        return changed;
    }

    private static int[] replaced(int[] old, int first, Ints values) {
        check(first, values.size(), old.length);
        int[] changed = old.clone();
        for (int i = 0; i < values.size(); i++) changed[first + i] = values.get(i);
        return changed;
    }

    private static void check(int first, int count, int limit) {
        if (first < 0 || count > limit - first) {
            throw new Refusal("it sets " + count + " viewports, scissors or attachments from " + first
                    + ", and soft has " + limit);
        }
    }

    private GraphicsState edit() {
        changed = true;
        return state;
    }
}
