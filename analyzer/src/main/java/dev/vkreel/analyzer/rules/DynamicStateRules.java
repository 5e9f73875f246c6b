package dev.vkreel.analyzer.rules;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.scan.Rule;
import dev.vkreel.analyzer.scan.Scan;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.feature.AddedValue;
import dev.vkreel.vulkan.feature.Provider;
import dev.vkreel.vulkan.struct.*;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;

/** The states that need a feature to be dynamic. */
final class DynamicStateRules {
    private static final String PIPELINE = "VkGraphicsPipelineCreateInfo-";
    /** In the order of their VUIDs, which count up from this. */
    private static final int FIRST_VUID_OF_THIRD_EXTENSION = 7370;

    private static final String THIRD_EXTENSION = """
            TessellationDomainOrigin DepthClampEnable PolygonMode RasterizationSamples SampleMask AlphaToCoverageEnable
            AlphaToOneEnable LogicOpEnable ColorBlendEnable ColorBlendEquation ColorWriteMask RasterizationStream
            ConservativeRasterizationMode ExtraPrimitiveOverestimationSize DepthClipEnable SampleLocationsEnable
            ColorBlendAdvanced ProvokingVertexMode LineRasterizationMode LineStippleEnable DepthClipNegativeOneToOne
            ViewportWScalingEnable ViewportSwizzle CoverageToColorEnable CoverageToColorLocation CoverageModulationMode
            CoverageModulationTableEnable CoverageModulationTable CoverageReductionMode RepresentativeFragmentTestEnable
            ShadingRateImageEnable""";

    private final Scan scan;
    private final Map<Long, AddedValue> states = AddedValue.of("VkDynamicState");

    DynamicStateRules(Scan scan) {
        this.scan = scan;
        BooleanSupplier isCore = () -> scan.device().apiVersion() >= VK_API_VERSION_1_3 || hasShaderObjects();
        Rule first = scan.rule(
                        "extendedDynamicState",
                        "culling, topology, viewport count, stride, or a depth or stencil test is dynamic")
                .unless(isCore);
        for (String state : List.of(
                "CullMode",
                "FrontFace",
                "PrimitiveTopology",
                "ViewportWithCount",
                "ScissorWithCount",
                "DepthTestEnable",
                "DepthWriteEnable",
                "DepthCompareOp",
                "DepthBoundsTestEnable",
                "StencilTestEnable",
                "StencilOp")) watch(first, state, "pDynamicStates-03378");
        first.onValue(
                "VkDynamicState", PIPELINE + "pDynamicStates-03378", VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE);
        Rule second = scan.rule(
                        "extendedDynamicState2", "discarding, depth bias or primitive restart is switched dynamically")
                .unless(isCore);
        for (String state : List.of("RasterizerDiscardEnable", "DepthBiasEnable", "PrimitiveRestartEnable"))
            watch(second, state, "pDynamicStates-04868");
        single("extendedDynamicState2LogicOp", "LogicOp", "pDynamicStates-04869");
        single("extendedDynamicState2PatchControlPoints", "PatchControlPoints", "pDynamicStates-04870");
        single("vertexInputDynamicState", "VertexInput", "pDynamicStates-04807");
        int number = FIRST_VUID_OF_THIRD_EXTENSION;
        for (String state : THIRD_EXTENSION.split("\\s+", -1))
            single("extendedDynamicState3" + state, state, "extendedDynamicState3" + state + "-0" + number++);
    }

    private boolean hasShaderObjects() {
        return scan.device().isEnabled("shaderObject");
    }

    private void single(String feature, String state, String vuid) {
        watch(
                scan.rule(feature, "the state " + constant(state) + " is dynamic")
                        .unless(this::hasShaderObjects),
                state,
                vuid);
    }

    /** Watches a state both in a pipeline's list and in the command that sets it. */
    private void watch(Rule rule, String state, String vuid) {
        for (String vendor : List.of("", "EXT", "NV")) {
            String name = "VK_DYNAMIC_STATE_" + constant(state) + (vendor.isEmpty() ? "" : "_" + vendor);
            if (Provider.of(name).isEmpty()) continue;
            states.forEach((value, added) -> {
                if (added.name().equals(name)) rule.onValue("VkDynamicState", PIPELINE + vuid, value.intValue());
            });
            rule.on(Command.valueOf("vkCmdSet" + state + vendor), "");
            return;
        }
        throw new IllegalArgumentException("there is no dynamic state " + state);
    }

    private static String constant(String camelCase) {
        StringBuilder words = new StringBuilder();
        for (char letter : camelCase.toCharArray())
            words.append(Character.isUpperCase(letter) && !words.isEmpty() ? "_" : "")
                    .append(Character.toUpperCase(letter));
        return words.toString();
    }
}
