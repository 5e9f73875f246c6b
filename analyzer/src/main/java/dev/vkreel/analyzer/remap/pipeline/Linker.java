package dev.vkreel.analyzer.remap.pipeline;

import static dev.vkreel.vulkan.Vk.*;
import static java.util.Objects.requireNonNullElse;

import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.table.EnumNames;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Makes one whole {@link Pipeline} of a create info, its shader modules and its libraries. */
final class Linker {
    private static final int INPUT = VK_GRAPHICS_PIPELINE_LIBRARY_VERTEX_INPUT_INTERFACE_BIT_EXT;
    private static final int GEOMETRY = VK_GRAPHICS_PIPELINE_LIBRARY_PRE_RASTERIZATION_SHADERS_BIT_EXT;
    private static final int FRAGMENT = VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_SHADER_BIT_EXT;
    private static final int OUTPUT = VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_OUTPUT_INTERFACE_BIT_EXT;
    private static final int ALL = INPUT | GEOMETRY | FRAGMENT | OUTPUT;

    /** Flags about how the driver builds a pipeline, which mean nothing to a variant. */
    private static final int BUILD_FLAGS = VK_PIPELINE_CREATE_DERIVATIVE_BIT
            | VK_PIPELINE_CREATE_LIBRARY_BIT_KHR
            | VK_PIPELINE_CREATE_LINK_TIME_OPTIMIZATION_BIT_EXT
            | VK_PIPELINE_CREATE_RETAIN_LINK_TIME_OPTIMIZATION_INFO_BIT_EXT
            | VK_PIPELINE_CREATE_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT
            | VK_PIPELINE_CREATE_EARLY_RETURN_ON_FAILURE_BIT;

    private final Pass pass;
    private final List<Shader> shaders = new ArrayList<>();
    private final Set<Integer> dynamic = new TreeSet<>();
    private VkGraphicsPipelineCreateInfo whole = VkGraphicsPipelineCreateInfo.ZERO
            .withPVertexInputState(VkPipelineVertexInputStateCreateInfo.ZERO)
            .withPInputAssemblyState(
                    VkPipelineInputAssemblyStateCreateInfo.ZERO.withTopology(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST))
            .withPViewportState(VkPipelineViewportStateCreateInfo.ZERO)
            .withPRasterizationState(VkPipelineRasterizationStateCreateInfo.ZERO.withLineWidth(1))
            .withPMultisampleState(
                    VkPipelineMultisampleStateCreateInfo.ZERO.withRasterizationSamples(VK_SAMPLE_COUNT_1_BIT))
            .withPDepthStencilState(VkPipelineDepthStencilStateCreateInfo.ZERO)
            .withPColorBlendState(VkPipelineColorBlendStateCreateInfo.ZERO)
            .withBasePipelineIndex(-1);

    private Linker(Pass pass) {
        this.pass = pass;
    }

    static Pipeline link(Pass pass, TrackedObject pipeline) {
        Linker linker = new Linker(pass);
        linker.add(pipeline);
        linker.shaders.sort(Comparator.comparingInt(Shader::stage));
        Ints states = Ints.wrap(linker.dynamic.stream().mapToInt(state -> state).toArray());
        return new Pipeline(
                linker.whole.withPDynamicState(
                        states.isEmpty() ? null : VkPipelineDynamicStateCreateInfo.ZERO.withPDynamicStates(states)),
                linker.shaders);
    }

    /** The create info of a graphics pipeline, or that of a compute pipeline in the same form. */
    static VkGraphicsPipelineCreateInfo info(TrackedObject pipeline) {
        return switch (pipeline.createdBy()) {
            case CreateGraphicsPipelines create -> create.pCreateInfos().get(pipeline.position());
            case CreateComputePipelines create -> {
                VkComputePipelineCreateInfo info = create.pCreateInfos().get(pipeline.position());
                yield VkGraphicsPipelineCreateInfo.ZERO
                        .withPNext(info.pNext())
                        .withFlags(info.flags())
                        .withPStages(List.of(info.stage()))
                        .withLayout(info.layout());
            }
            default -> throw new InvalidCall("object " + pipeline.id() + " is no pipeline");
        };
    }

    static Longs libraries(VkGraphicsPipelineCreateInfo info) {
        VkPipelineLibraryCreateInfoKHR linked = info.pNext().find(VkPipelineLibraryCreateInfoKHR.class);
        return linked == null ? Longs.EMPTY : linked.pLibraries();
    }

    private static TrackedObject source(TrackedObject pipeline, long id) {
        TrackedObject source = pipeline.madeFrom(id);
        if (source == null)
            throw new InvalidCall(
                    "pipeline " + pipeline.id() + " is made from object " + id + ", which does not exist");
        return source;
    }

    private void add(TrackedObject pipeline) {
        VkGraphicsPipelineCreateInfo info = info(pipeline);
        libraries(info).stream().forEach(library -> add(source(pipeline, library)));
        int parts = parts(info);
        whole = whole.withFlags(whole.flags() | (info.flags() & ~BUILD_FLAGS));
        if (info.layout() != 0) whole = whole.withLayout(info.layout());
        if (info.renderPass() != 0)
            whole = whole.withRenderPass(info.renderPass()).withSubpass(info.subpass());
        info.pNext().forEach(struct -> addChained(struct, parts));
        for (VkPipelineShaderStageCreateInfo stage : info.pStages()) {
            if ((parts & (stage.stage() == VK_SHADER_STAGE_FRAGMENT_BIT ? FRAGMENT : GEOMETRY)) != 0)
                shaders.add(new Shader(stage, code(pipeline, stage)));
        }
        if (info.pDynamicState() != null)
            info.pDynamicState().pDynamicStates().stream()
                    .filter(state -> (partOf(state) & parts) != 0)
                    .forEach(dynamic::add);
        take(parts & INPUT, info.pVertexInputState(), VkGraphicsPipelineCreateInfo::withPVertexInputState);
        take(parts & INPUT, info.pInputAssemblyState(), VkGraphicsPipelineCreateInfo::withPInputAssemblyState);
        take(parts & GEOMETRY, info.pTessellationState(), VkGraphicsPipelineCreateInfo::withPTessellationState);
        take(parts & GEOMETRY, info.pViewportState(), VkGraphicsPipelineCreateInfo::withPViewportState);
        take(parts & GEOMETRY, info.pRasterizationState(), VkGraphicsPipelineCreateInfo::withPRasterizationState);
        take(
                parts & (FRAGMENT | OUTPUT),
                info.pMultisampleState(),
                VkGraphicsPipelineCreateInfo::withPMultisampleState);
        take(parts & FRAGMENT, info.pDepthStencilState(), VkGraphicsPipelineCreateInfo::withPDepthStencilState);
        if ((parts & OUTPUT) != 0) whole = whole.withPColorBlendState(blend(pipeline, info));
    }

    private <S> void take(
            int part,
            @Nullable S state,
            BiFunction<VkGraphicsPipelineCreateInfo, S, VkGraphicsPipelineCreateInfo> with) {
        if (part != 0 && state != null) whole = with.apply(whole, state);
    }

    private void addChained(Chained struct, int parts) {
        switch (struct) {
            case VkPipelineLibraryCreateInfoKHR _,
                    VkGraphicsPipelineLibraryCreateInfoEXT _,
                    VkPipelineCreationFeedbackCreateInfo _ -> {}
            case VkPipelineRenderingCreateInfo _ when (parts & OUTPUT) == 0 -> {}
            case VkPipelineCreateFlags2CreateInfo flags ->
                whole = whole.withPNext(whole.pNext().with(flags.withFlags(flags.flags() & ~BUILD_FLAGS)));
            default -> whole = whole.withPNext(whole.pNext().with(struct));
        }
    }

    /** A program may leave out the attachments when all their states are dynamic. */
    private static VkPipelineColorBlendStateCreateInfo blend(
            TrackedObject pipeline, VkGraphicsPipelineCreateInfo info) {
        VkPipelineColorBlendStateCreateInfo blend =
                requireNonNullElse(info.pColorBlendState(), VkPipelineColorBlendStateCreateInfo.ZERO);
        if (!blend.pAttachments().isEmpty()) return blend;
        VkPipelineRenderingCreateInfo rendering = info.pNext().find(VkPipelineRenderingCreateInfo.class);
        int count = info.renderPass() != 0
                ? Attachments.of(source(pipeline, info.renderPass()), info.subpass())
                        .colors()
                        .size()
                : rendering == null ? 0 : rendering.pColorAttachmentFormats().size();
        return blend.withAttachmentCount(count)
                .withPAttachments(Collections.nCopies(count, VkPipelineColorBlendAttachmentState.ZERO));
    }

    private Bytes code(TrackedObject pipeline, VkPipelineShaderStageCreateInfo stage) {
        if (stage.module() != 0 && source(pipeline, stage.module()).createdBy() instanceof CreateShaderModule create)
            return create.pCreateInfo().pCode();
        VkShaderModuleCreateInfo inline = stage.pNext().find(VkShaderModuleCreateInfo.class);
        if (inline == null) throw pass.blocked("has a stage whose code is not in the trace");
        return inline.pCode();
    }

    private static int parts(VkGraphicsPipelineCreateInfo info) {
        VkGraphicsPipelineLibraryCreateInfoEXT library =
                info.pNext().find(VkGraphicsPipelineLibraryCreateInfoEXT.class);
        if (library != null) return library.flags();
        VkPipelineCreateFlags2CreateInfo wide = info.pNext().find(VkPipelineCreateFlags2CreateInfo.class);
        long flags = wide == null ? info.flags() : wide.flags();
        return (flags & VK_PIPELINE_CREATE_LIBRARY_BIT_KHR) != 0
                        || !libraries(info).isEmpty()
                ? 0
                : ALL;
    }

    /** A library ignores the dynamic states of the parts that it does not hold. */
    private static int partOf(int state) {
        String name = EnumNames.of("VkDynamicState", state).replace("VK_DYNAMIC_STATE_", "");
        if (name.matches("VERTEX_INPUT.*|PRIMITIVE_.*")) return INPUT;
        if (name.matches("STENCIL_.*|DEPTH_(TEST|WRITE|COMPARE|BOUNDS).*")) return FRAGMENT;
        if (name.matches("COLOR_.*|BLEND_.*|LOGIC_OP.*")) return OUTPUT;
        return name.matches("ALPHA_TO.*|.*SAMPLE.*") ? FRAGMENT | OUTPUT : GEOMETRY;
    }
}
