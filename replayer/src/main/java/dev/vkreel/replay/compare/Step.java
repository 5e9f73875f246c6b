package dev.vkreel.replay.compare;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.trace.Event.Called;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Longs;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A command as it ran.
 *
 * @param submit the call that submitted it
 * @param state the latest command of each kind that set state or began a pass before it
 */
public record Step(Called command, Called submit, @Nullable TrackedObject pipeline, List<Called> state) {
    /** A shader of the pipeline. The module is null when its code stands in the pipeline itself. */
    public record Shader(
            int stage, String entryPoint, @Nullable TrackedObject module) {}

    /** Those of the pipeline and of the libraries that it links. */
    public List<Shader> shaders() {
        return pipeline == null ? List.of() : shaders(pipeline).toList();
    }

    private static Stream<Shader> shaders(TrackedObject pipeline) {
        List<VkPipelineShaderStageCreateInfo> stages = List.of();
        Longs libraries = Longs.EMPTY;
        if (pipeline.createdBy() instanceof CreateComputePipelines create) {
            stages = List.of(create.pCreateInfos().get(pipeline.position()).stage());
        } else if (pipeline.createdBy() instanceof CreateGraphicsPipelines create) {
            VkGraphicsPipelineCreateInfo info = create.pCreateInfos().get(pipeline.position());
            stages = info.pStages();
            libraries = Objects.requireNonNullElse(
                            info.pNext().find(VkPipelineLibraryCreateInfoKHR.class),
                            VkPipelineLibraryCreateInfoKHR.ZERO)
                    .pLibraries();
        }
        return Stream.concat(
                stages.stream()
                        .map(stage -> new Shader(
                                stage.stage(),
                                Objects.requireNonNullElse(stage.pName(), ""),
                                pipeline.madeFrom(stage.module()))),
                libraries.stream()
                        .mapToObj(pipeline::madeFrom)
                        .filter(Objects::nonNull)
                        .flatMap(Step::shaders));
    }
}
