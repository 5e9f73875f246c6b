package dev.vkreel.analyzer.remap.pipeline;

import static dev.vkreel.vulkan.Vk.*;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.vkreel.analyzer.remap.pass.Lists;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.spirv.grammar.ExecutionMode;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.call.CreateShaderModule;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A graphics or compute pipeline as one whole description: its libraries are linked in, its shaders carry their code,
 * and no state is null. A compute pipeline has only its flags, layout and stage. The {@code with} methods make a new
 * description each time, so call them inside {@link #variant}, which remembers.
 */
public final class Pipeline {
    private final VkGraphicsPipelineCreateInfo info;
    private final List<Shader> shaders;
    private final Map<Object, Pipeline> variants = new HashMap<>();
    private final Map<Object, Object> facts = new HashMap<>();

    /** The id under which the output has created it, or 0. */
    long handle;

    Pipeline(VkGraphicsPipelineCreateInfo info, List<Shader> shaders) {
        this.info = info.withStageCount(0).withPStages(List.of());
        this.shaders = List.copyOf(shaders);
    }

    /** Everything but the stages. */
    public VkGraphicsPipelineCreateInfo info() {
        return info;
    }

    /** In the order of the stages' bits. */
    public List<Shader> shaders() {
        return shaders;
    }

    public @Nullable Shader shader(int stage) {
        for (Shader shader : shaders) {
            if (shader.stage() == stage) return shader;
        }
        return null;
    }

    /** The last stage before the rasteriser. */
    public Shader lastBeforeRasterizer() {
        return shaders.stream()
                .filter(shader -> (shader.stage() & (VK_SHADER_STAGE_FRAGMENT_BIT | VK_SHADER_STAGE_TASK_BIT_EXT)) == 0)
                .reduce((_, later) -> later)
                .orElseThrow(() -> new InvalidCall("the pipeline has no vertex shader"));
    }

    public boolean mayDrawPoints() {
        Shader last = lastBeforeRasterizer();
        return rasterization().polygonMode() == VK_POLYGON_MODE_POINT
                || switch (last.stage()) {
                    case VK_SHADER_STAGE_VERTEX_BIT -> assembly().topology() == VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
                    case VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT ->
                        shaders().stream().anyMatch(shader -> shader.entry().has(ExecutionMode.PointMode));
                    default -> last.entry().has(ExecutionMode.OutputPoints);
                };
    }

    /**
     * Static state may not pair a Bresenham or smooth line mode with any kind of per-sample work, although dynamic state may.
     * Where no line is drawn, the mode makes no difference and can go.
     */
    Pipeline withoutIdleLineMode() {
        VkPipelineMultisampleStateCreateInfo samples = multisample();
        boolean perSample =
                samples.alphaToCoverageEnable() || samples.alphaToOneEnable() || samples.sampleShadingEnable();
        return !perSample || mayDrawLines()
                ? this
                : withRasterization(state ->
                        state.withPNext(state.pNext().without(VkPipelineRasterizationLineStateCreateInfo.class)));
    }

    private boolean mayDrawLines() {
        return lastBeforeRasterizer().stage() != VK_SHADER_STAGE_VERTEX_BIT
                || rasterization().polygonMode() == VK_POLYGON_MODE_LINE
                || dynamicStates().contains(VK_DYNAMIC_STATE_POLYGON_MODE_EXT)
                || switch (assembly().topology()) {
                    case VK_PRIMITIVE_TOPOLOGY_LINE_LIST,
                            VK_PRIMITIVE_TOPOLOGY_LINE_STRIP,
                            VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY,
                            VK_PRIMITIVE_TOPOLOGY_LINE_STRIP_WITH_ADJACENCY -> true;
                    default -> false;
                };
    }

    public int bindPoint() {
        return shader(VK_SHADER_STAGE_COMPUTE_BIT) == null
                ? VK_PIPELINE_BIND_POINT_GRAPHICS
                : VK_PIPELINE_BIND_POINT_COMPUTE;
    }

    /** The pipeline that a change makes of this one. Equal keys must stand for equal changes. */
    public Pipeline variant(Object key, UnaryOperator<Pipeline> change) {
        Pipeline variant = variants.get(key);
        if (variant == null) {
            variant = change.apply(this);
            variants.put(key, variant);
        }
        return variant;
    }

    /** Remembers an answer that is too slow to work out at every draw. */
    public <T> T fact(Object key, Class<T> type, Function<Pipeline, T> find) {
        if (!facts.containsKey(key)) facts.put(key, find.apply(this));
        return type.cast(requireNonNull(facts.get(key)));
    }

    /** Whether any stage uses a {@code BuiltIn}. */
    public boolean uses(int builtIn) {
        return fact(builtIn, Boolean.class, _ -> shaders.stream().anyMatch(shader -> shader.uses(builtIn)));
    }

    /** Whether one of these stages writes a buffer or an image. */
    public boolean writesMemory(int stages) {
        return fact(
                List.of(Stores.class, stages),
                Boolean.class,
                _ -> shaders.stream()
                        .anyMatch(shader -> (shader.stage() & stages) != 0
                                && !Stores.written(shader).isEmpty()));
    }

    public Ints dynamicStates() {
        return info.pDynamicState() == null ? Ints.EMPTY : info.pDynamicState().pDynamicStates();
    }

    public VkPipelineVertexInputStateCreateInfo vertexInput() {
        return requireNonNull(info.pVertexInputState());
    }

    public VkPipelineInputAssemblyStateCreateInfo assembly() {
        return requireNonNull(info.pInputAssemblyState());
    }

    public VkPipelineViewportStateCreateInfo viewport() {
        return requireNonNull(info.pViewportState());
    }

    public VkPipelineRasterizationStateCreateInfo rasterization() {
        return requireNonNull(info.pRasterizationState());
    }

    public VkPipelineMultisampleStateCreateInfo multisample() {
        return requireNonNull(info.pMultisampleState());
    }

    public VkPipelineDepthStencilStateCreateInfo depthStencil() {
        return requireNonNull(info.pDepthStencilState());
    }

    public VkPipelineColorBlendStateCreateInfo blend() {
        return requireNonNull(info.pColorBlendState());
    }

    public Pipeline with(UnaryOperator<VkGraphicsPipelineCreateInfo> change) {
        return new Pipeline(change.apply(info), shaders);
    }

    /** Replaces the shader of the same stage, or adds it. */
    public Pipeline withShader(Shader changed) {
        return new Pipeline(
                info,
                Stream.concat(shaders.stream().filter(shader -> shader.stage() != changed.stage()), Stream.of(changed))
                        .sorted(Comparator.comparingInt(Shader::stage))
                        .toList());
    }

    public Pipeline withShaders(UnaryOperator<Shader> change) {
        return new Pipeline(info, Lists.map(shaders, change));
    }

    public Pipeline withVertexInput(UnaryOperator<VkPipelineVertexInputStateCreateInfo> change) {
        return with(all -> all.withPVertexInputState(change.apply(vertexInput())));
    }

    public Pipeline withAssembly(UnaryOperator<VkPipelineInputAssemblyStateCreateInfo> change) {
        return with(all -> all.withPInputAssemblyState(change.apply(assembly())));
    }

    public Pipeline withTessellation(UnaryOperator<VkPipelineTessellationStateCreateInfo> change) {
        return shader(VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT) == null
                ? this
                : with(all -> all.withPTessellationState(change.apply(
                        requireNonNullElse(all.pTessellationState(), VkPipelineTessellationStateCreateInfo.ZERO))));
    }

    public Pipeline withViewport(UnaryOperator<VkPipelineViewportStateCreateInfo> change) {
        return with(all -> all.withPViewportState(change.apply(viewport())));
    }

    public Pipeline withRasterization(UnaryOperator<VkPipelineRasterizationStateCreateInfo> change) {
        return with(all -> all.withPRasterizationState(change.apply(rasterization())));
    }

    public Pipeline withMultisample(UnaryOperator<VkPipelineMultisampleStateCreateInfo> change) {
        return with(all -> all.withPMultisampleState(change.apply(multisample())));
    }

    public Pipeline withDepthStencil(UnaryOperator<VkPipelineDepthStencilStateCreateInfo> change) {
        return with(all -> all.withPDepthStencilState(change.apply(depthStencil())));
    }

    public Pipeline withBlend(UnaryOperator<VkPipelineColorBlendStateCreateInfo> change) {
        return with(all -> all.withPColorBlendState(change.apply(blend())));
    }

    public Pipeline withAttachment(int index, UnaryOperator<VkPipelineColorBlendAttachmentState> change) {
        return withBlend(blend -> blend.withPAttachments(Lists.change(blend.pAttachments(), index, change)));
    }

    public Pipeline withAttachments(UnaryOperator<VkPipelineColorBlendAttachmentState> change) {
        return withBlend(blend -> blend.withPAttachments(Lists.map(blend.pAttachments(), change)));
    }

    /** Emits the calls that create it, and returns its new id. */
    long create(Pass pass, long device) {
        List<VkPipelineShaderStageCreateInfo> stages = new ArrayList<>();
        boolean discards = bindPoint() == VK_PIPELINE_BIND_POINT_GRAPHICS
                && rasterization().rasterizerDiscardEnable()
                && !dynamicStates().contains(VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE);
        for (Shader shader : shaders) {
            // Only a pipeline that may rasterise may have a fragment shader.
            if (discards && shader.stage() == VK_SHADER_STAGE_FRAGMENT_BIT) continue;
            long module = pass.newId();
            pass.emit(new CreateShaderModule(
                    device, VkShaderModuleCreateInfo.ZERO.withPCode(shader.code()), module, VK_SUCCESS));
            stages.add(shader.info().withModule(module));
        }
        Longs id = Longs.of(pass.newId());
        pass.emit(
                bindPoint() == VK_PIPELINE_BIND_POINT_COMPUTE
                        ? new CreateComputePipelines(
                                device,
                                0,
                                List.of(new VkComputePipelineCreateInfo(
                                        info.pNext(), info.flags(), stages.getFirst(), info.layout(), 0, -1)),
                                id,
                                VK_SUCCESS)
                        : new CreateGraphicsPipelines(
                                device,
                                0,
                                List.of(info.withStageCount(stages.size()).withPStages(stages)),
                                id,
                                VK_SUCCESS));
        stages.forEach(stage -> pass.emit(new DestroyShaderModule(device, stage.module())));
        return id.get(0);
    }
}
