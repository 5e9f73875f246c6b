package dev.vkreel.samples.loads;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Glsl;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Load;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import java.nio.FloatBuffer;
import org.lwjgl.vulkan.*;

/** Four million push-constant and draw calls in 400 recordings, of which only the last is submitted. */
public final class Calls implements Load {
    private static final int RECORDINGS = 400;
    private static final int DRAWS = 5000;
    private static final int COLUMNS = 80;

    @Override
    public int frames(double scale) {
        return 1;
    }

    @Override
    public Frame prepare(Gpu gpu) {
        Pass pass = Pass.color(gpu);
        Pipeline pipeline = pass.pipeline(Glsl.SQUARE, Glsl.COLOR).create();
        FloatBuffer constants = gpu.stack().mallocFloat(4);
        Frame squares = pass.frame((commands, recording) -> {
            pipeline.bind(commands);
            for (int i = 0; i < DRAWS; i++) {
                int row = i / COLUMNS;
                constants
                        .put(0, (i % COLUMNS - 39.5f) * 3 / 128)
                        .put(1, (row - 31.5f) * 3 / 128)
                        .put(2, 1 / 128f)
                        .put(3, (i + 7f * recording) / DRAWS);
                vkCmdPushConstants(commands, pipeline.layout().handle(), VK_SHADER_STAGE_ALL, 0, constants);
                vkCmdDraw(commands, 6, 1, 0, 0);
            }
        });
        VkCommandBuffer discarded = gpu.commandBuffer(VK_COMMAND_BUFFER_LEVEL_PRIMARY);
        for (int i = 1; i < RECORDINGS * gpu.scale(); i++) {
            int recording = i;
            gpu.stack().push();
            gpu.record(discarded, commands -> squares.record(commands, recording));
            gpu.stack().pop();
        }
        return squares;
    }
}
