package dev.vkreel.cli.analysis;

import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.vkreel.cli.Vkreel;
import dev.vkreel.cli.remap.Captures;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.grammar.ExecutionModel;
import dev.vkreel.testing.Driver;
import dev.vkreel.testing.Shaders;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.feature.Features;
import dev.vkreel.vulkan.profile.Target;
import dev.vkreel.vulkan.profile.Targets;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code analyze --deep} and soft as a lesser device, on samples whose use of a feature only execution shows. */
class DeepAnalysisTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({
        "robust-buffer-access, robustBufferAccess, error, vkCmdDraw, fragment, 1",
        "draw-indirect-first-instance-gpu, drawIndirectFirstInstance, error, vkCmdDraw.*Indirect, vertex, 1",
        "large-points, largePoints, warning, vkCmdDraw, vertex, 0"
    })
    void aRunDecidesAFeatureAndNamesTheDrawAndShader(
            String sample, String feature, String severity, String command, String stage, int exit) {
        Path correct = write(sample, UnaryOperator.identity());
        assertThat(names(analyze(0, correct), "undecided")).contains(feature);
        JsonNode settled = analyze(0, correct, "--deep");
        assertThat(names(settled, "used")).contains(feature);
        assertThat(names(settled, "undecided")).isEmpty();

        Path misusing = write(sample, Traces::withNoFeatures);
        JsonNode finding = analyze(exit, misusing, "--deep")
                .get("findings")
                .valueStream()
                .filter(each -> each.get("feature").asText().equals(feature))
                .findFirst()
                .orElseThrow();
        assertThat(finding.get("kind").asText()).isEqualTo("used-not-enabled");
        assertThat(finding.get("severity").asText()).isEqualTo(severity);
        assertThat(finding.get("object").asText()).startsWith("pipeline ");
        assertThat(Vkreel.json(Vkreel.run("dump", misusing, "--json", "--calls", finding.get("call"))
                                .out())
                        .get("command")
                        .asText())
                .matches(command);
        String shader = finding.get("shader").asText();
        Vkreel.run("extract", misusing, "-o", folder.resolve("parts")).expect(0);
        assertThat(folder.resolve("parts").resolve(shader)).exists();
        for (String format : List.of("text", "sarif"))
            assertThat(Vkreel.run("analyze", misusing, "--deep", "--format", format)
                            .expect(exit)
                            .out())
                    .contains(stage + " shader " + shader, "used-not-enabled");
    }

    @Test
    void aFindingOfARunSurvivesAReduction() {
        Path trace = write("robust-buffer-access", Traces::withNoFeatures);
        Path reduced = folder.resolve("reduced");
        String finding = "--while-finding=robustBufferAccess";
        assertThat(Vkreel.run("reduce", trace, "-o", reduced, finding).expect(2).err())
                .contains("add --deep");

        Vkreel.run("reduce", trace, "-o", reduced, finding, "--deep").expect(0);

        assertThat(errors(analyze(1, reduced, "--deep"))).containsExactly("used-not-enabled robustBufferAccess");
        assertThat(Trace.open(reduced).summary().calls())
                .isLessThan(Trace.open(trace).summary().calls());
    }

    @Test
    void aFeatureThatTheRunNeverNeedsIsUnusedAndNoTargetMustHaveIt() {
        Path trace = write("draw-index-gpu", enabling("drawIndirectFirstInstance"));
        assertThat(names(analyze(1, trace, "--without", "drawIndirectFirstInstance"), "undecided"))
                .contains("drawIndirectFirstInstance");
        assertThat(names(analyze(0, trace, "--without", "drawIndirectFirstInstance", "--deep"), "unused"))
                .contains("drawIndirectFirstInstance");
        Vkreel.run("replay", trace, "--device", "soft", "--without", "drawIndirectFirstInstance", "--verify")
                .expect(0);
    }

    @Test
    void anUnmarkedNonUniformIndexIsAnErrorWithOrWithoutItsFeature() {
        String feature = "shaderStorageBufferArrayNonUniformIndexing";
        Bytes code = Bytes.wrap(Shaders.glsl("frag", """
                #version 450
                layout(binding = 0) readonly buffer Values { vec4 value; } values[2];
                layout(location = 0) out vec4 result;
                void main() { result = values[int(gl_FragCoord.x) / 64 % 2].value; }
                """));
        UnaryOperator<Trace> unmarked = trace -> Traces.withCalls(
                trace,
                call -> call instanceof CreateShaderModule create
                                && SpirvModule.parse(
                                                create.pCreateInfo().pCode().toArray())
                                        .entryPoint(ExecutionModel.Fragment, "main")
                                        .isPresent()
                        ? create.withPCreateInfo(create.pCreateInfo().withPCode(code))
                        : call);
        String sample = "shader-storage-buffer-array-dynamic-indexing";

        analyze(0, write(sample, unmarked));
        assertThat(errors(analyze(1, write(sample, unmarked), "--deep")))
                .containsExactly("used-not-enabled " + feature);
        assertThat(errors(analyze(1, write(sample, trace -> enabling(feature).apply(unmarked.apply(trace))), "--deep")))
                .contains("undefined-access " + feature)
                .doesNotContain("used-not-enabled " + feature);
    }

    @Test
    void aPipelineThatAsksForRobustnessNeedsNoRobustBufferAccess() {
        Chain robust = Chain.of(VkPipelineRobustnessCreateInfo.ZERO.withStorageBuffers(
                VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS));
        Path trace = write(
                "robust-buffer-access",
                whole -> Traces.withCalls(
                        whole,
                        call -> call instanceof CreateGraphicsPipelines create
                                ? create.withPCreateInfos(
                                        List.of(create.pCreateInfos().getFirst().withPNext(robust)))
                                : call));

        JsonNode result = analyze(1, trace, "--deep");

        assertThat(names(result, "unused")).contains("robustBufferAccess");
        assertThat(errors(result)).containsExactly("used-not-enabled pipelineRobustness");
    }

    @Test
    void aRunThatEndsEarlyDecidesNothingAndFails() {
        Path trace = write(
                "robust-buffer-access",
                whole -> Traces.withCalls(
                        whole, call -> call instanceof CmdBindPipeline bind ? bind.withPipeline(987654) : call));
        JsonNode result = analyze(2, trace, "--deep");
        assertThat(names(result, "undecided")).contains("robustBufferAccess");
        assertThat(result.get("findings").toString()).contains("deep analysis is incomplete", "vkCmdBindPipeline");
    }

    @ParameterizedTest
    @CsvSource({
        "large-points, largePoints, vkCmdDraw",
        "robust-buffer-access, robustBufferAccess, vkCmdDraw",
        "wide-lines, wideLines, vkC",
        "texture-compression-bc, textureCompressionBC, vkCreateImage"
    })
    void softStopsAtTheCallThatExceedsItsTarget(String sample, String feature, String command) {
        Path trace = write(sample, UnaryOperator.identity());
        assertThat(Vkreel.run("replay", trace, "--device", "soft", "--without", feature)
                        .expect(3)
                        .err())
                .containsPattern("lacks " + feature + ".*first at call \\d+ \\(" + command);
    }

    /** The sample's points grow to 32 pixels. */
    @ParameterizedTest
    @CsvSource({"32, runs, 0", "31, blocked, 3"})
    void pointsMustFitTheTargetsRange(int largest, String verdict, int exit) throws IOException {
        String profile = Vkreel.run("profile", "--device", "soft")
                .out()
                .replaceAll("(\"pointSizeRange\"\\s*:\\s*)\\[[^]]*]", "$1[1, " + largest + "]");
        Path target = Files.writeString(folder.resolve("target.json"), profile);
        Path trace = write("large-points", UnaryOperator.identity());

        assertThat(analyze(Math.min(exit, 1), trace, "--deep", "--target", target)
                        .at("/targets/0/verdict")
                        .asText())
                .isEqualTo(verdict);
        Vkreel.run("replay", trace, "--device", "soft", "--target", target).expect(exit);
    }

    @Test
    void softOffersExactlyWhatItsTargetDoes() throws IOException {
        Path file = Files.writeString(
                folder.resolve("lesser.json"),
                Vkreel.run("profile", "--device", "soft", "--target", "android-2022", "--without", "imageCubeArray")
                        .expect(0)
                        .out());
        Target offered = Targets.resolve(file.toString(), _ -> {}).getFirst();
        Target wanted = Targets.resolve("android-2022", _ -> {}).getFirst().without(Feature.setOf("imageCubeArray"));
        assertThat(offered.features()).isEqualTo(wanted.features());
        assertThat(offered.formats()).isEqualTo(wanted.formats());
        assertThat(offered.limits().maxImageDimension2D())
                .isEqualTo(wanted.limits().maxImageDimension2D())
                .isEqualTo(4096);
        assertThat(offered.limits().minUniformBufferOffsetAlignment()).isEqualTo(256);
        assertThat(offered.apiVersion()).isEqualTo(wanted.apiVersion());
    }

    private static UnaryOperator<Trace> enabling(String feature) {
        return trace -> Traces.withCalls(
                trace,
                call -> call instanceof CreateDevice create
                        ? create.withPCreateInfo(
                                Features.with(create.pCreateInfo(), Feature.named(feature), VK_API_VERSION_1_0))
                        : call);
    }

    private Path write(String sample, UnaryOperator<Trace> change) {
        return Captures.write(
                change.apply(Captures.on(Driver.LAVAPIPE).get(sample)),
                folder.resolve(folder.toFile().list().length + ".reel"));
    }

    private static JsonNode analyze(int exit, Object... arguments) {
        Object[] all = Stream.concat(Stream.of("analyze", "--json"), Stream.of(arguments))
                .toArray();
        return Vkreel.json(Vkreel.run(all).expect(exit).out()).get("traces").get(0);
    }

    private static List<String> errors(JsonNode result) {
        return result.get("findings")
                .valueStream()
                .filter(finding -> finding.get("severity").asText().equals("error"))
                .map(finding -> finding.get("kind").asText() + " "
                        + finding.get("feature").asText())
                .toList();
    }

    private static List<String> names(JsonNode result, String set) {
        return result.get("features")
                .get(set)
                .valueStream()
                .map(JsonNode::asText)
                .toList();
    }
}
