package dev.vkreel.cli.remap;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.analyzer.remap.Change;
import dev.vkreel.testing.Driver;
import dev.vkreel.testing.Pictures;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each remap of commands and state, on the sample of its feature. */
class CommandsAndStateTest {
    @ParameterizedTest
    @CsvSource({
        "LAVAPIPE, multi-draw, multiDrawIndirect",
        "LAVAPIPE, draw-index, multiDrawIndirect",
        "LAVAPIPE, draw-index-gpu, multiDrawIndirect",
        "LAVAPIPE, draw-index-gpu, shaderDrawParameters",
        "LAVAPIPE, shader-draw-parameters, shaderDrawParameters",
        "LAVAPIPE, draw-indirect-first-instance, drawIndirectFirstInstance",
        "LAVAPIPE, draw-indirect-first-instance-gpu, drawIndirectFirstInstance",
        "LAVAPIPE, draw-indirect-count, drawIndirectCount",
        "LAVAPIPE, draw-indirect-count-gpu, drawIndirectCount",
        "LAVAPIPE, multi-draw-ext, multiDraw",
        "LAVAPIPE, index-type-uint8, indexTypeUint8",
        "LAVAPIPE, independent-blend, independentBlend",
        "LAVAPIPE, logic-op-trivial, logicOp",
        "LAVAPIPE, alpha-to-one, alphaToOne",
        "LAVAPIPE, multi-viewport, multiViewport",
        "LAVAPIPE, occlusion-query-precise, occlusionQueryPrecise",
        "LAVAPIPE, pipeline-statistics-query, pipelineStatisticsQuery",
        "SWIFTSHADER, variable-multisample-rate, variableMultisampleRate",
        "LAVAPIPE, host-query-reset, hostQueryReset",
        "LAVAPIPE, imageless-framebuffer, imagelessFramebuffer",
        "LAVAPIPE, timeline-semaphore, timelineSemaphore",
        "LAVAPIPE, synchronization2, synchronization2",
        "LAVAPIPE, dynamic-rendering, dynamicRendering",
        "LAVAPIPE, separate-depth-stencil-layouts, separateDepthStencilLayouts",
        "LAVAPIPE, push-descriptor, pushDescriptor",
        "LAVAPIPE, extended-dynamic-state, extendedDynamicState",
        "LAVAPIPE, extended-dynamic-state2, extendedDynamicState2",
        "LAVAPIPE, extended-dynamic-state3, extendedDynamicState3ColorWriteMask",
        "LAVAPIPE, vertex-input-dynamic-state, vertexInputDynamicState",
    })
    void anExactRemapDrawsTheIdenticalPicture(Driver driver, String sample, String feature) {
        Trial trial = Trial.without(driver, sample, feature);

        assertThat(trial.change(feature).exact()).isTrue();
        assertThat(trial.change(feature).how()).isNotEqualTo(Change.DROPPED);
        Pictures.assertIdentical(Captures.picture(driver, sample), trial.picture());
    }

    @ParameterizedTest
    @CsvSource({
        "LAVAPIPE, wide-lines, wideLines",
        "LAVAPIPE, large-points, largePoints",
        "LAVAPIPE, depth-bias-clamp, depthBiasClamp",
        "SWIFTSHADER, depth-bounds, depthBounds",
        "LAVAPIPE, sample-rate-shading, sampleRateShading",
        "LAVAPIPE, sampler-anisotropy, samplerAnisotropy",
        "LAVAPIPE, sampler-mirror-clamp-to-edge, samplerMirrorClampToEdge",
        "LAVAPIPE, pipeline-statistics-query-gpu, pipelineStatisticsQuery",
    })
    void aRemapThatGivesTheFeatureUpDrawsWhatTheProgramDrawsWithoutIt(Driver driver, String sample, String feature) {
        Trial trial = Trial.without(driver, sample, feature);

        assertThat(trial.change(feature).exact()).isFalse();
        Pictures.assertIdentical(Captures.pictureWithoutFeature(driver, sample), trial.picture());
    }

    @ParameterizedTest
    @CsvSource({
        "LAVAPIPE, depth-clamp, depthClamp",
        "LAVAPIPE, dual-src-blend, dualSrcBlend",
        "LAVAPIPE, fill-mode-non-solid, fillModeNonSolid",
    })
    void anImitationMatchesWhereItsStatedDifferenceDoesNotArise(Driver driver, String sample, String feature) {
        Trial trial = Trial.without(driver, sample, feature);

        assertThat(trial.change(feature).exact()).isFalse();
        Pictures.assertMatch(Captures.picture(driver, sample), trial.picture());
    }

    @Test
    void aBlendComesNearerToABitwiseOperationThanCopyingDoes() {
        Trial trial = Trial.without(Driver.LAVAPIPE, "logic-op", "logicOp");

        Path original = Captures.picture(Driver.LAVAPIPE, "logic-op");
        assertThat(trial.change("logicOp").exact()).isFalse();
        assertThat(Pictures.differingShare(original, trial.picture(), 8))
                .isPositive()
                .isLessThan(Pictures.differingShare(
                        original, Captures.pictureWithoutFeature(Driver.LAVAPIPE, "logic-op"), 8));
    }

    @Test
    void countsThatTheGpuCopiesAreNoLongerPromisedToBePrecise() {
        Trial trial = Trial.without(Driver.LAVAPIPE, "occlusion-query-precise-gpu", "occlusionQueryPrecise");

        assertThat(trial.change("occlusionQueryPrecise").exact()).isFalse();
        assertThat(trial.change("occlusionQueryPrecise").firstCall()).contains("vkCmdCopyQueryPoolResults");
    }

    @Test
    void recordsThatTheHostWroteBecomeDirectDrawsAndTheOthersStayIndirect() {
        assertThat(Trial.without(Driver.LAVAPIPE, "draw-indirect-first-instance", "drawIndirectFirstInstance")
                        .change("drawIndirectFirstInstance")
                        .how())
                .startsWith("direct draws");
        assertThat(Trial.without(Driver.LAVAPIPE, "draw-indirect-first-instance-gpu", "drawIndirectFirstInstance")
                        .change("drawIndirectFirstInstance")
                        .how())
                .startsWith("the GPU moves");
    }
}
