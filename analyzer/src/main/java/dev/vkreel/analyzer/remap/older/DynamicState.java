package dev.vkreel.analyzer.remap.older;

import static dev.vkreel.vulkan.Vk.*;
import static java.util.Objects.requireNonNull;

import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pipeline.PipelinePass;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.table.EnumNames;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Makes a pipeline for each combination of dynamic states that the trace draws with and the target cannot set. */
public final class DynamicState extends PipelinePass {
    private static final String FIRST = "extendedDynamicState";
    private static final String SECOND = "extendedDynamicState2";
    private static final String THIRD = "extendedDynamicState3";
    private static final String THIRD_EXTENSION = "VK_EXT_extended_dynamic_state3";
    private static final String LINES = "VK_EXT_line_rasterization";
    private static final Map<Integer, String> FEATURES = new TreeMap<>();

    static {
        add(
                FIRST,
                VK_DYNAMIC_STATE_CULL_MODE,
                VK_DYNAMIC_STATE_FRONT_FACE,
                VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY,
                VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT,
                VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT,
                VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE,
                VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE,
                VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE,
                VK_DYNAMIC_STATE_DEPTH_COMPARE_OP,
                VK_DYNAMIC_STATE_DEPTH_BOUNDS_TEST_ENABLE,
                VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE,
                VK_DYNAMIC_STATE_STENCIL_OP);
        add(
                SECOND,
                VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE,
                VK_DYNAMIC_STATE_DEPTH_BIAS_ENABLE,
                VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE);
        add(SECOND + "LogicOp", VK_DYNAMIC_STATE_LOGIC_OP_EXT);
        add(SECOND + "PatchControlPoints", VK_DYNAMIC_STATE_PATCH_CONTROL_POINTS_EXT);
        add("vertexInputDynamicState", VK_DYNAMIC_STATE_VERTEX_INPUT_EXT);
        // Each state of the third extension has a feature of the same name.
        for (String name : List.of(
                "TessellationDomainOrigin",
                "DepthClampEnable",
                "PolygonMode",
                "RasterizationSamples",
                "SampleMask",
                "AlphaToCoverageEnable",
                "AlphaToOneEnable",
                "LogicOpEnable",
                "ColorBlendEnable",
                "ColorBlendEquation",
                "ColorWriteMask",
                "RasterizationStream",
                "ConservativeRasterizationMode",
                "ExtraPrimitiveOverestimationSize",
                "DepthClipEnable",
                "SampleLocationsEnable",
                "ColorBlendAdvanced",
                "ProvokingVertexMode",
                "LineRasterizationMode",
                "LineStippleEnable",
                "DepthClipNegativeOneToOne")) {
            String state = "VK_DYNAMIC_STATE" + name.replaceAll("[A-Z]", "_$0").toUpperCase(Locale.ROOT) + "_EXT";
            add(
                    THIRD + name,
                    requireNonNull(EnumNames.value("VkDynamicState", state)).intValue());
        }
    }

    private final Map<Integer, String> subjects = new HashMap<>();

    private final boolean afterShaderObjects;

    public DynamicState(Context context) {
        this(context, false);
    }

    private DynamicState(Context context, boolean afterShaderObjects) {
        super(context);
        this.afterShaderObjects = afterShaderObjects;
    }

    /** Shader objects let a program set every state without its feature, so none stays dynamic. */
    public static DynamicState afterShaderObjects(Context context) {
        return new DynamicState(context, true);
    }

    /** The states that the extensions for dynamic state brought. */
    static List<Integer> extended() {
        return List.copyOf(FEATURES.keySet());
    }

    private static void add(String feature, int... states) {
        for (int state : states) FEATURES.put(state, feature);
    }

    @Override
    public List<String> removes() {
        if (afterShaderObjects) return ShaderObjects.REMOVED;
        return Stream.concat(
                        FEATURES.values().stream().distinct(),
                        Stream.of(
                                "VK_EXT_extended_dynamic_state",
                                "VK_EXT_extended_dynamic_state2",
                                THIRD_EXTENSION,
                                "VK_EXT_vertex_input_dynamic_state",
                                LINES,
                                "VK_KHR_line_rasterization"))
                .toList();
    }

    @Override
    protected Set<Integer> bakes() {
        if (afterShaderObjects) return Set.copyOf(FEATURES.keySet());
        Set<Integer> states = FEATURES.keySet().stream()
                .filter(state -> lacks(requireNonNull(FEATURES.get(state))))
                .collect(Collectors.toCollection(HashSet::new));
        // A target that cannot stipple need not know the state, and SwiftShader complains of it.
        if (Stream.of("Rectangular", "Bresenham", "Smooth").noneMatch(mode -> has("stippled" + mode + "Lines")))
            states.add(VK_DYNAMIC_STATE_LINE_STIPPLE);
        // The third extension may also have let the topology leave the class of its pipeline.
        if (losesThird()) states.add(VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY);
        // The stride lives in the vertex input, and one command may set both.
        if (states.contains(VK_DYNAMIC_STATE_VERTEX_INPUT_EXT)
                || states.contains(VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE))
            states.addAll(List.of(VK_DYNAMIC_STATE_VERTEX_INPUT_EXT, VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE));
        return states;
    }

    private boolean losesThird() {
        return !target().hasExtension(THIRD_EXTENSION)
                && FEATURES.values().stream().anyMatch(feature -> feature.startsWith(THIRD) && isMissing(feature));
    }

    /** Version 1.3 took in the commands of the first two extensions, but not their features. */
    private boolean lacks(String feature) {
        return afterShaderObjects
                || !has(feature)
                || isMissing(feature)
                || (target().apiVersion() < VK_API_VERSION_1_3
                        && isMissing("Vulkan 1.3")
                        && (feature.equals(FIRST) || feature.equals(SECOND)));
    }

    @Override
    protected void baking(int state) {
        if (afterShaderObjects) exact(ShaderObjects.FEATURE, ShaderObjects.HOW);
        else
            exact(subjects.computeIfAbsent(state, this::subject), "a pipeline for each combination that is drawn with");
    }

    /** A state that goes only because another does is reported with that one. */
    private String subject(int state) {
        String feature = FEATURES.getOrDefault(state, LINES);
        if (state == VK_DYNAMIC_STATE_LINE_STIPPLE || lacks(feature)) return feature;
        return state == VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY
                ? THIRD_EXTENSION
                : state == VK_DYNAMIC_STATE_VERTEX_INPUT_EXT ? FIRST : "vertexInputDynamicState";
    }

    @Override
    public List<String> needs() {
        return List.of("independentBlend");
    }

    @Override
    protected void other(Call call) {
        emit(
                call instanceof CmdBindVertexBuffers2 bind && lacks(FIRST)
                        ? new CmdBindVertexBuffers(
                                bind.commandBuffer(), bind.firstBinding(), bind.pBuffers(), bind.pOffsets())
                        : call);
    }
}
