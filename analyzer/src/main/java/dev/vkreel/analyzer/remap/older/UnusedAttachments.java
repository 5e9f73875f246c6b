package dev.vkreel.analyzer.remap.older;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pass.Owned;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.analyzer.remap.pipeline.Pipeline;
import dev.vkreel.analyzer.remap.pipeline.PipelinePass;
import dev.vkreel.analyzer.remap.pipeline.Shader;
import dev.vkreel.spirv.Variable;
import dev.vkreel.spirv.grammar.Decoration;
import dev.vkreel.spirv.grammar.StorageClass;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;

/** Gives each pipeline the attachments of the rendering that it draws in. It leaves those alone that it did not have. */
public final class UnusedAttachments extends PipelinePass {
    private static final String FEATURE = "dynamicRenderingUnusedAttachments";

    private final Owned<Rendering> renderings = new Owned<>(this, id -> new Rendering(this, id));

    public UnusedAttachments(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of(FEATURE, "VK_EXT_dynamic_rendering_unused_attachments");
    }

    @Override
    public List<String> needs() {
        return List.of("independentBlend");
    }

    @Override
    protected Set<Integer> bakes() {
        return Set.of(
                VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT,
                VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT,
                VK_DYNAMIC_STATE_COLOR_BLEND_ADVANCED_EXT,
                VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT,
                VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT,
                VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE,
                VK_DYNAMIC_STATE_DEPTH_BOUNDS_TEST_ENABLE,
                VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE);
    }

    @Override
    protected void other(Call call) {
        if (call instanceof Cmd cmd) renderings.of(cmd.commandBuffer()).follow(cmd);
        emit(call);
    }

    @Override
    protected void draw(Draw draw) {
        Pipeline pipeline = draw.pipeline();
        if (pipeline.info().renderPass() != 0) {
            draw.emit(pipeline);
            return;
        }
        VkPipelineRenderingCreateInfo given = formats(pipeline.info().pNext());
        VkPipelineRenderingCreateInfo actual =
                formats(renderings.of(draw.commandBuffer()).describe());
        if (given.equals(actual)) {
            draw.emit(pipeline);
            return;
        }
        draw.requirePlainLocations();
        exact(FEATURE, "a pipeline for each set of attachments that it draws to");
        if (pipeline.fact(actual, Boolean.class, _ -> writesUnused(pipeline, given, actual)))
            approximate(
                    FEATURE,
                    "a shader's output to an attachment that its pipeline does not have is dropped, and some drivers write it");
        draw.emit(pipeline.variant(actual, _ -> fitted(pipeline, given, actual)));
    }

    /** The specification does not say what comes of that. */
    private static boolean writesUnused(
            Pipeline pipeline, VkPipelineRenderingCreateInfo given, VkPipelineRenderingCreateInfo actual) {
        Shader fragment = pipeline.shader(VK_SHADER_STAGE_FRAGMENT_BIT);
        if (fragment == null) return false;
        for (Variable output : fragment.module().usedVariables(fragment.entry())) {
            int first = fragment.module()
                    .decorations()
                    .value(output.id(), Decoration.Location)
                    .orElse(-1);
            if (output.storageClass() != StorageClass.Output || first < 0) continue;
            int end = output.type().equals(output.type().withoutArrays()) ? first + 1 : actual.colorAttachmentCount();
            if (IntStream.range(first, end).anyMatch(i -> hasColor(actual, i) && !hasColor(given, i))) return true;
        }
        return false;
    }

    private static boolean hasColor(VkPipelineRenderingCreateInfo formats, int index) {
        Ints colors = formats.pColorAttachmentFormats();
        return index < colors.size() && colors.get(index) != VK_FORMAT_UNDEFINED;
    }

    private static VkPipelineRenderingCreateInfo formats(Chain chain) {
        return Objects.requireNonNullElse(
                chain.find(VkPipelineRenderingCreateInfo.class), VkPipelineRenderingCreateInfo.ZERO);
    }

    private static Pipeline fitted(
            Pipeline pipeline, VkPipelineRenderingCreateInfo given, VkPipelineRenderingCreateInfo actual) {
        List<VkPipelineColorBlendAttachmentState> own = pipeline.blend().pAttachments();
        var switches = pipeline.blend().pNext().find(VkPipelineColorWriteCreateInfoEXT.class);
        List<VkPipelineColorBlendAttachmentState> states = IntStream.range(0, actual.colorAttachmentCount())
                .mapToObj(i -> i < own.size()
                                && hasColor(given, i)
                                && (switches == null
                                        || switches.pColorWriteEnables().get(i) != 0)
                        ? own.get(i)
                        : VkPipelineColorBlendAttachmentState.ZERO)
                .toList();
        return DynamicRendering.withoutAbsentTests(pipeline)
                .withBlend(blend -> blend.withPNext(blend.pNext().without(VkPipelineColorWriteCreateInfoEXT.class))
                        .withAttachmentCount(states.size())
                        .withPAttachments(states))
                .with(info -> info.withPNext(info.pNext().with(actual)));
    }
}
