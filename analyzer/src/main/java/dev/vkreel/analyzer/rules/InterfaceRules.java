package dev.vkreel.analyzer.rules;

import static dev.vkreel.analyzer.scan.Strength.IF_ENABLED;
import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.scan.Rule.Check;
import dev.vkreel.analyzer.scan.Scan;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.IdMap;
import dev.vkreel.vulkan.value.Ints;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A draw whose vertex attributes or attachments do not match what its shaders and pipeline expect. */
final class InterfaceRules {
    private static final Expected NOTHING = new Expected(Map.of(), null, null);

    private final Scan scan;
    private final IdMap<Expected> pipelines;
    private final Check unusedAttachment;
    private final Check absentAttribute;
    private final Check robustAttribute;
    private final Check mistypedAttribute;

    /**
     * Of a pipeline, a library or a vertex shader object.
     *
     * @param inputs by location, whether the vertex shader reads integers
     * @param attributes by location, the format; null where vertex input is dynamic or of another library
     * @param attachments null for a render pass, and in a library that does not write them
     */
    record Expected(
            Map<Integer, Boolean> inputs,
            @Nullable Map<Integer, Integer> attributes,
            @Nullable List<Object> attachments) {
        Expected or(Expected other) {
            return new Expected(
                    inputs.isEmpty() ? other.inputs : inputs,
                    attributes == null ? other.attributes : attributes,
                    attachments == null ? other.attachments : attachments);
        }
    }

    InterfaceRules(Scan scan, CommandStates states) {
        this.scan = scan;
        pipelines = scan.objectMap();
        unusedAttachment = RelaxationRules.rule(
                        scan,
                        "dynamicRenderingUnusedAttachments",
                        "a pipeline has other attachments than its rendering")
                .check("-colorAttachmentCount-06179");
        String absent = "a vertex shader reads an input that no attribute feeds";
        absentAttribute = RelaxationRules.rule(scan, "maintenance9", absent).check("-Input-07939");
        robustAttribute =
                scan.rule("vertexAttributeRobustness", IF_ENABLED, absent).check("");
        mistypedAttribute = scan.rule(
                        "legacyVertexAttributes",
                        IF_ENABLED,
                        "a vertex shader reads integers as floats, or the reverse")
                .check("");
        scan.on(CmdBindPipeline.class, bind -> {
            if (bind.pipelineBindPoint() == VK_PIPELINE_BIND_POINT_GRAPHICS)
                states.changed().expected = pipelines.get(bind.pipeline());
        });
        scan.on(CmdBindShadersEXT.class, bind -> {
            for (int i = 0; i < Math.min(bind.pStages().size(), bind.pShaders().size()); i++) {
                if (bind.pStages().get(i) == VK_SHADER_STAGE_VERTEX_BIT)
                    states.changed().expected = pipelines.get(bind.pShaders().get(i));
            }
        });
        scan.on(CmdSetVertexInputEXT.class, set -> states.changed().vertexInput = set);
        scan.on(VkRenderingInfo.class, info -> states.changed().attachments = attachments(info));
        scan.on(
                VkCommandBufferInheritanceRenderingInfo.class,
                info -> states.changed().attachments = attachments(
                        info.pColorAttachmentFormats(), info.depthAttachmentFormat(), info.stencilAttachmentFormat()));
    }

    void created(long id, VkGraphicsPipelineCreateInfo info, Map<Integer, Boolean> inputs) {
        Map<Integer, Integer> attributes = null;
        if (info.pVertexInputState() != null) {
            attributes = new HashMap<>();
            for (VkVertexInputAttributeDescription one :
                    info.pVertexInputState().pVertexAttributeDescriptions())
                attributes.put(one.location(), one.format());
        }
        var rendering = Objects.requireNonNullElse(
                info.pNext().find(VkPipelineRenderingCreateInfo.class), VkPipelineRenderingCreateInfo.ZERO);
        Expected expected = new Expected(
                inputs,
                attributes,
                info.renderPass() != 0 || !GraphicsParts.of(info).fragmentOutput()
                        ? null
                        : attachments(
                                rendering.pColorAttachmentFormats(),
                                rendering.depthAttachmentFormat(),
                                rendering.stencilAttachmentFormat()));
        for (long library : GraphicsParts.libraries(info).toArray()) {
            Expected part = pipelines.get(library);
            expected = expected.or(part == null ? NOTHING : part);
        }
        if (id != 0) pipelines.put(id, expected);
    }

    void createdShader(long id, Map<Integer, Boolean> inputs) {
        if (id != 0) pipelines.put(id, new Expected(inputs, null, null));
    }

    void draw(CommandStates.State state) {
        Expected expected = state.expected;
        if (expected == null) return;
        if (expected.attachments != null && state.attachments != null)
            unusedAttachment.hitIf(!expected.attachments.equals(state.attachments));
        expected.inputs.forEach((location, integer) -> {
            Format format = Format.find(attribute(state, expected, location));
            if (format != null) mistypedAttribute.hitIf(format.isInteger() != integer);
            else if (scan.device().isEnabled("vertexAttributeRobustness")) robustAttribute.hit();
            else absentAttribute.hit();
        });
    }

    private static int attribute(CommandStates.State state, Expected expected, int location) {
        if (expected.attributes != null) return expected.attributes.getOrDefault(location, VK_FORMAT_UNDEFINED);
        if (state.vertexInput != null) {
            for (VkVertexInputAttributeDescription2EXT one : state.vertexInput.pVertexAttributeDescriptions()) {
                if (one.location() == location) return one.format();
            }
        }
        return VK_FORMAT_UNDEFINED;
    }

    private List<Object> attachments(VkRenderingInfo info) {
        return attachments(
                Ints.wrap(
                        info.pColorAttachments().stream().mapToInt(this::format).toArray()),
                format(info.pDepthAttachment()),
                format(info.pStencilAttachment()));
    }

    /** Which attachments there are. */
    private static List<Object> attachments(Ints colors, int depth, int stencil) {
        return List.of(
                colors.stream()
                        .mapToObj(format -> format != VK_FORMAT_UNDEFINED)
                        .toList(),
                depth != VK_FORMAT_UNDEFINED,
                stencil != VK_FORMAT_UNDEFINED);
    }

    private int format(@Nullable VkRenderingAttachmentInfo attachment) {
        VkImageViewCreateInfo view = attachment == null ? null : Images.view(scan, attachment.imageView());
        return view == null ? VK_FORMAT_UNDEFINED : view.format();
    }
}
