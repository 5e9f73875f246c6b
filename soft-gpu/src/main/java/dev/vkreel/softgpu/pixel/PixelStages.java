package dev.vkreel.softgpu.pixel;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.softgpu.pipeline.GraphicsState;
import dev.vkreel.softgpu.pipeline.Stage;
import dev.vkreel.softgpu.pipeline.VertexLayout;
import dev.vkreel.softgpu.shader.Port;
import dev.vkreel.softgpu.shader.Shader;
import dev.vkreel.softgpu.texture.Attachment;
import dev.vkreel.softgpu.texture.FormatSupport;
import dev.vkreel.spirv.grammar.BuiltIn;
import dev.vkreel.spirv.grammar.ExecutionMode;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.device.Refusal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The stages after rasterisation, linked for one pipeline, its state and its attachments. Immutable. */
public final class PixelStages {
    static final int NONE = -1;

    final GraphicsState state;
    final Targets targets;
    final VertexLayout vertices;
    final @Nullable Stage fragment;
    final List<Port> inputs;

    /** For each input, the slot of a vertex that feeds it. */
    final int[] slots;

    final List<ColorOutput> colors = new ArrayList<>();
    final int depthOutput;
    final int stencilOutput;
    final int maskOutput;
    final int alphaOutput;
    final int depthBits;
    final boolean testsDepth;
    final boolean testsStencil;
    final boolean perSample;

    /** Whether depth and stencil are settled before the shader runs, so that hidden fragments are never shaded. */
    final boolean testsEarly;

    /** Whether the shader's sample mask has samples that the early tests take away. */
    final boolean seesFailedSamples;

    /** Whether fragments that pass the early tests need anything more. */
    final boolean shades;

    /** Whether a colour depends on the one before it, so that one batch must not hold a sample twice. */
    final boolean readsColors;

    /** Whether the shader reads input attachments in rasterisation order, so that the tile must be in memory first. */
    final boolean readsOwnTile;

    private final boolean sideEffects;
    private final int[] linearSlots;

    public PixelStages(GraphicsState state, Targets targets, VertexLayout vertices) {
        this.state = state;
        this.targets = targets;
        this.vertices = vertices;
        checkSamples();
        fragment = state.pipeline().stage(VK_SHADER_STAGE_FRAGMENT_BIT);
        Shader shader = fragment == null ? null : fragment.shader();
        inputs = shader == null ? List.of() : shader.inputs();
        List<Port> outputs = shader == null ? List.of() : shader.outputs();
        slots = vertices.link(inputs);
        depthOutput = find(outputs, BuiltIn.FragDepth, 0, 0, 0);
        stencilOutput = find(outputs, BuiltIn.FragStencilRefEXT, 0, 0, 0);
        maskOutput = find(outputs, BuiltIn.SampleMask, 0, 0, 0);
        int alpha = state.alphaToCoverage ? find(outputs, Port.LOCATED, 0, ColorOutput.ALPHA, 0) : NONE;
        alphaOutput = alpha != NONE && outputs.get(alpha).isFloat() ? alpha : NONE;
        boolean reads = false;
        for (int location = 0; location < targets.colors().size(); location++) {
            ColorOutput color = ColorOutput.of(targets.colors().get(location), location, state, outputs);
            if (color == null) continue;
            colors.add(color);
            reads |= color.readsTarget();
        }
        boolean readsAttachments = find(inputs, Port.ATTACHMENT_LAYER, 0, 0, 0) != NONE;
        boolean readsDepthStencil = readsAttachments && state.pipeline().ordersDepthStencil();
        readsOwnTile =
                readsDepthStencil || (readsAttachments && state.pipeline().ordersColors());
        readsColors = reads || readsOwnTile;
        depthBits = targets.depthBits();
        testsDepth = targets.depth() != null && (state.depthTest || state.depthBoundsTest);
        testsStencil = targets.stencil() != null && state.stencilTest;
        sideEffects = shader != null && shader.hasSideEffects();
        perSample = state.samples > 1
                && shader != null
                && (shader.runsPerSample() || state.pipeline().minSampleShading() * state.samples > 1);
        boolean seesCoverage = false;
        int[] linear = new int[inputs.size()];
        int count = 0;
        for (int i = 0; i < inputs.size(); i++) {
            Port input = inputs.get(i);
            seesCoverage |= state.samples > 1
                    && (input.builtIn() == BuiltIn.SampleMask || input.sampling() == Port.Sampling.CENTROID);
            if (input.interpolation() == Port.Interpolation.NO_PERSPECTIVE && slots[i] != VertexLayout.ABSENT)
                linear[count++] = slots[i];
        }
        linearSlots = Arrays.copyOf(linear, count);
        boolean decides = shader != null
                && (shader.discards()
                        || depthOutput != NONE
                        || stencilOutput != NONE
                        || maskOutput != NONE
                        || alphaOutput != NONE);
        testsEarly = shader == null
                || shader.entryPoint().has(ExecutionMode.EarlyFragmentTests)
                || !(decides || sideEffects || seesCoverage || readsDepthStencil);
        seesFailedSamples = testsEarly
                && seesCoverage
                && !perSample
                && shader != null
                && !shader.entryPoint().has(ExecutionMode.PostDepthCoverage);
        shades = !colors.isEmpty() || sideEffects || !testsEarly;
    }

    private void checkSamples() {
        if (Integer.bitCount(state.samples) != 1 || (state.samples & FormatSupport.SAMPLE_COUNTS) == 0)
            throw new Refusal("soft lacks rasterisation with " + state.samples + " samples");
        if (targets.colors().size() > GraphicsState.MAX_COLOR_ATTACHMENTS)
            throw new Refusal("it exceeds soft's maxColorAttachments");
        for (Attachment attachment : targets.all()) {
            if (attachment.samples() != state.samples) {
                throw new InvalidCall("the pipeline takes " + state.samples + " samples, and an attachment has "
                        + attachment.samples());
            }
        }
    }

    static int find(List<Port> ports, int builtIn, int location, int component, int index) {
        for (int i = 0; i < ports.size(); i++) {
            Port port = ports.get(i);
            if (port.builtIn() == builtIn
                    && port.location() == location
                    && port.component() == component
                    && port.index() == index) return i;
        }
        return NONE;
    }

    public GraphicsState state() {
        return state;
    }

    public boolean hasSideEffects() {
        return sideEffects;
    }

    /** The slots that are interpolated without perspective. */
    public int[] linearSlots() {
        return linearSlots;
    }
}
