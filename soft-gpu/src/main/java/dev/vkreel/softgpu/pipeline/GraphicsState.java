package dev.vkreel.softgpu.pipeline;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Floats;
import dev.vkreel.vulkan.value.Ints;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The fixed-function state of a command buffer. Only {@link StateCommands} writes it. A draw keeps a {@link #copy}, so
 * an array in here is replaced when it changes, never written to.
 */
public final class GraphicsState implements Cloneable {
    public static final int MAX_VIEWPORTS = 16;
    public static final int MAX_COLOR_ATTACHMENTS = 8;
    public static final int MAX_VERTEX_BINDINGS = 32;

    public @Nullable GraphicsPipeline pipeline;

    public CmdSetVertexInputEXT vertexInput = CmdSetVertexInputEXT.ZERO;
    public int topology;
    public boolean primitiveRestart;
    public int patchControlPoints;
    public int domainOrigin;

    public VkViewport[] viewports = filled(new VkViewport[MAX_VIEWPORTS], VkViewport.ZERO);
    public VkRect2D[] scissors = filled(new VkRect2D[MAX_VIEWPORTS], VkRect2D.ZERO);
    public boolean negativeOneToOne;
    public boolean depthClamp;
    boolean depthClip;
    public boolean rasterizerDiscard;
    public int polygonMode;
    public int cullMode;
    public int frontFace;
    public boolean provokingLast;
    public boolean depthBiasEnabled;
    public CmdSetDepthBias depthBias = CmdSetDepthBias.ZERO;
    public float lineWidth = 1;
    public int lineMode;
    public boolean lineStippled;
    public CmdSetLineStipple lineStipple = CmdSetLineStipple.ZERO;

    public int samples = 1;
    public int sampleMask = -1;
    public boolean alphaToCoverage;
    public boolean alphaToOne;

    public boolean depthTest;
    public boolean depthWrite;
    public int depthCompareOp;
    public boolean depthBoundsTest;
    public CmdSetDepthBounds depthBounds = CmdSetDepthBounds.ZERO;
    public boolean stencilTest;
    public VkStencilOpState front = VkStencilOpState.ZERO;
    public VkStencilOpState back = VkStencilOpState.ZERO;

    public int[] blendEnables = new int[MAX_COLOR_ATTACHMENTS];
    public int[] writeMasks = new int[MAX_COLOR_ATTACHMENTS];
    public Ints writeEnables = Ints.EMPTY;
    public VkColorBlendEquationEXT[] equations =
            filled(new VkColorBlendEquationEXT[MAX_COLOR_ATTACHMENTS], VkColorBlendEquationEXT.ZERO);
    public Floats blendConstants = Floats.zeros(4);
    public boolean logicOpEnabled;
    public int logicOp;

    public GraphicsPipeline pipeline() {
        if (pipeline == null) throw new InvalidCall("no graphics pipeline is bound");
        return pipeline;
    }

    public boolean clipsDepth() {
        return pipeline().clipFollowsClamp() ? !depthClamp : depthClip;
    }

    /** Whether strides come with the vertex buffers instead of with {@link #vertexInput}. */
    public boolean hasDynamicStrides() {
        return pipeline().hasDynamicStrides();
    }

    GraphicsState copy() {
        try {
            return (GraphicsState) super.clone();
        } catch (CloneNotSupportedException e) {
            throw new AssertionError(e);
        }
    }

    private static <T> T[] filled(T[] array, T value) {
        Arrays.fill(array, value);
        return array;
    }
}
