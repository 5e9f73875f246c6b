package dev.vkreel.cli.repro;

import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.vkreel.cli.Vkreel;
import dev.vkreel.cli.remap.Captures;
import dev.vkreel.replay.Replays;
import dev.vkreel.replay.Script;
import dev.vkreel.samples.raster.OneWideLine;
import dev.vkreel.testing.Driver;
import dev.vkreel.testing.Pictures;
import dev.vkreel.testing.Shaders;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Event.Called;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compare and reduce find the one draw that matters among many. */
class NeedleTest {
    private static final String LAVAPIPE = "--device=llvmpipe";

    @TempDir
    Path folder;

    private Path original;
    private Path reduced;

    @BeforeEach
    void saveTheSample() {
        original = Captures.write(Captures.on(Driver.LAVAPIPE).get("one-wide-line"), folder.resolve("lines.reel"));
        reduced = folder.resolve("reduced.reel");
    }

    @Test
    void compareNamesTheDrawThatARemapChanged() {
        Path remapped = folder.resolve("remapped.reel");
        Vkreel.run("remap", original, "--without=wideLines", "-o", remapped).expect(0);

        JsonNode result = Vkreel.json(
                Vkreel.run("compare", original, remapped, LAVAPIPE, "--json", "-o", folder.resolve("pictures"))
                        .expect(1)
                        .out());

        Called wide = calls(original, CmdDraw.class).get(OneWideLine.WIDE_DRAW);
        assertThat(result.at("/firstDifference/call").asLong()).isEqualTo(wide.index());
        assertThat(result.at("/firstDifference/features")).hasToString("[\"wideLines\"]");
        assertThat(result.at("/firstDifference/shaders")).hasSize(2);
        assertThat(result.at("/pictures/0/differingPixels").asDouble())
                .isPositive()
                .isEqualTo(Pictures.differingShare(
                        folder.resolve("pictures/readback-000001-a.png"),
                        folder.resolve("pictures/readback-000001-b.png"),
                        0));
    }

    /** The first draw marks the stencil with another value, which shows in colour only at the third. */
    @Test
    void compareNamesTheDrawThatLeavesAnotherStencil() {
        Trace scene = Captures.on(Driver.LAVAPIPE).get("depth-d24s8");
        List<Event> events = new ArrayList<>();
        scene.forEach(events::add);
        Called marking = calls(scene, CreateGraphicsPipelines.class).getFirst();
        CreateGraphicsPipelines create = (CreateGraphicsPipelines) marking.call();
        VkGraphicsPipelineCreateInfo info = create.pCreateInfos().getFirst();
        VkStencilOpState face = info.pDepthStencilState().front().withReference(0);
        var altered = info.withPDepthStencilState(
                info.pDepthStencilState().withFront(face).withBack(face));
        events.set(events.indexOf(marking), marking.with(create.withPCreateInfos(List.of(altered))));

        JsonNode result = Vkreel.json(Vkreel.run(
                        "compare",
                        Captures.write(scene, folder.resolve("a.reel")),
                        Captures.write(Trace.of(events), folder.resolve("b.reel")),
                        LAVAPIPE,
                        "--json")
                .expect(1)
                .out());

        assertThat(result.at("/firstDifference/call").asLong())
                .isEqualTo(calls(scene, CmdDraw.class).getFirst().index());
    }

    @Test
    void twoDriversMatchOnAnOrdinarySceneUnlessNoToleranceIsGiven() {
        Path scene = Captures.write(Captures.on(Driver.LAVAPIPE).get("textured"), folder.resolve("scene.reel"));

        Vkreel.run("compare", scene, LAVAPIPE, "--device=swiftshader").expect(0);
        assertThat(Vkreel.run("compare", scene, LAVAPIPE, "--device=swiftshader", "--tolerance=0", "--allow=0")
                        .expect(1)
                        .out())
                .contains("first difference", "vkCmd");
    }

    @Test
    void replaySavesTheAttachmentsInTheMiddleOfAPass() throws IOException {
        long beforeTheWideLine =
                calls(original, CmdDraw.class).get(OneWideLine.WIDE_DRAW - 1).index();

        Vkreel.run(
                        "replay",
                        original,
                        LAVAPIPE,
                        "--save-after",
                        beforeTheWideLine,
                        "--screenshots",
                        folder.resolve("saved"))
                .expect(0);

        try (DirectoryStream<Path> images = Files.newDirectoryStream(folder.resolve("saved"), "image-*.png")) {
            var image = Pictures.read(images.iterator().next());
            int[] top = image.getRGB(0, 0, image.getWidth(), image.getHeight() / 2, null, 0, image.getWidth());
            int[] bottom = image.getRGB(
                    0, image.getHeight() * 3 / 4, image.getWidth(), image.getHeight() / 4, null, 0, image.getWidth());
            assertThat(IntStream.of(top).distinct().count()).isGreaterThan(100);
            assertThat(IntStream.of(bottom).distinct().count()).isOne();
        }
    }

    @Test
    void aDifferenceIsReducedToItsDraw() {
        Vkreel.run("reduce", original, "-o", reduced, "--while-differs", LAVAPIPE, "--without=wideLines")
                .expect(0);

        assertOnlyTheWideDrawIsLeft();
    }

    @Test
    void aFindingIsReducedToItsDraw() {
        Vkreel.run("reduce", original, "-o", reduced, "--while-finding=wideLines")
                .expect(0);

        assertOnlyTheWideDrawIsLeft();
    }

    @Test
    void aFindingInAPipelineKeepsADrawThatIsSubmitted() {
        Path scene = Captures.write(Captures.on(Driver.LAVAPIPE).get("logic-op"), folder.resolve("scene.reel"));

        Vkreel.run("reduce", scene, "-o", reduced, "--while-finding=logicOp").expect(0);

        assertThat(calls(reduced, CmdDraw.class)).hasSize(1);
        assertThat(Trace.open(reduced).summary().submits()).isPositive();
        assertThat(Replays.validated("llvmpipe", Trace.open(reduced)).errors()).isEmpty();
    }

    @Test
    void aCrashIsReducedToItsDispatch() {
        Script script = new Script();
        long layout = script.create(
                id -> new CreatePipelineLayout(Script.DEVICE, VkPipelineLayoutCreateInfo.ZERO, id, VK_SUCCESS));
        long pipeline = script.computePipeline(Shaders.glsl("comp", "vulkan1.2", """
                #version 460
                #extension GL_EXT_buffer_reference : require
                #extension GL_EXT_buffer_reference_uvec2 : require
                layout(buffer_reference) buffer Value { uint value; };
                void main() { if (gl_NumWorkGroups.x == 3) Value(uvec2(16, 0) + gl_WorkGroupID.yz).value = 1; }
                """), layout, null);
        Cmd bind = new CmdBindPipeline(0, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
        script.run(bind, new CmdDispatch(0, 1, 1, 1));
        script.run(bind, new CmdDispatch(0, 2, 1, 1), new CmdDispatch(0, 3, 1, 1));

        Vkreel.run("reduce", script.save(folder.resolve("crash.reel")), "-o", reduced, "--while-crashes", LAVAPIPE)
                .expect(0);

        assertThat(calls(reduced, CmdDispatch.class))
                .singleElement()
                .extracting(called -> ((CmdDispatch) called.call()).groupCountX())
                .isEqualTo(3);
    }

    @Test
    void aConditionThatDoesNotHoldAtTheStartWritesNothing() {
        assertThat(Vkreel.run("reduce", original, "-o", reduced, "--", "test", "-d", "{}")
                        .expect(2)
                        .err())
                .contains("does not hold at the start", "exits with 1");
        assertThat(Vkreel.run("reduce", original, "-o", reduced, "--while-finding=logicOp")
                        .expect(2)
                        .err())
                .contains("does not hold at the start");
        assertThat(reduced).doesNotExist();
    }

    private void assertOnlyTheWideDrawIsLeft() {
        assertThat(calls(reduced, CmdDraw.class))
                .singleElement()
                .extracting(called -> ((CmdDraw) called.call()).firstVertex())
                .isEqualTo(2 * OneWideLine.WIDE_DRAW);
        assertThat(calls(reduced, CmdSetLineWidth.class)).hasSize(1);
        assertThat(Replays.validated("llvmpipe", Trace.open(reduced)).errors()).isEmpty();
    }

    private static List<Called> calls(Path trace, Class<? extends Call> type) {
        return calls(Trace.open(trace), type);
    }

    private static List<Called> calls(Trace trace, Class<? extends Call> type) {
        List<Called> found = new ArrayList<>();
        trace.forEach(event -> {
            if (event instanceof Called called && type.isInstance(called.call())) found.add(called);
        });
        return found;
    }
}
