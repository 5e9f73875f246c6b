package dev.vkreel.replay.history;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a call to either of the submit commands runs, in order. */
public record Submission(long queue, List<Long> commandBuffers) {
    public static @Nullable Submission of(Call call) {
        if (call instanceof QueueSubmit submit) {
            return new Submission(
                    submit.queue(),
                    submit.pSubmits().stream()
                            .flatMap(info -> info.pCommandBuffers().stream().boxed())
                            .toList());
        }
        if (call instanceof QueueSubmit2 submit) {
            return new Submission(
                    submit.queue(),
                    submit.pSubmits().stream()
                            .flatMap(info -> info.pCommandBufferInfos().stream())
                            .map(VkCommandBufferSubmitInfo::commandBuffer)
                            .toList());
        }
        return null;
    }
}
