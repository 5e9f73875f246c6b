package dev.vkreel.samples.raster;

import static org.lwjgl.vulkan.VK13.*;

import dev.vkreel.samples.harness.Glsl;
import dev.vkreel.samples.harness.Gpu;
import dev.vkreel.samples.harness.Needs;
import dev.vkreel.samples.harness.Pass;
import dev.vkreel.samples.harness.Pipeline;
import dev.vkreel.samples.harness.Sample;
import java.util.List;

/** Four squares over a backdrop, each with another logical operation. */
public record LogicOp(List<Integer> operations) implements Sample {
    /** Operations that no blending can imitate. */
    public static LogicOp bitwise() {
        return new LogicOp(List.of(VK_LOGIC_OP_XOR, VK_LOGIC_OP_AND, VK_LOGIC_OP_OR, VK_LOGIC_OP_INVERT));
    }

    /** Operations that depend on at most one of their operands, as it is. */
    public static LogicOp trivial() {
        return new LogicOp(List.of(VK_LOGIC_OP_COPY, VK_LOGIC_OP_NO_OP, VK_LOGIC_OP_CLEAR, VK_LOGIC_OP_SET));
    }

    @Override
    public Needs needs() {
        return Needs.enabledFeatures("logicOp");
    }

    @Override
    public Frame prepare(Gpu gpu) {
        Pass pass = Pass.color(gpu);
        Pipeline backdrop = pass.pipeline(Glsl.SQUARE, Glsl.COLOR).create();
        List<Pipeline> pipelines = operations.stream()
                .map(operation -> pass.pipeline(Glsl.SQUARE, Glsl.COLOR)
                        .colorBlend(
                                state -> state.logicOpEnable(gpu.usesFeature()).logicOp(operation))
                        .create())
                .toList();
        return pass.frame((commands, frame) -> {
            backdrop.draw(commands, 6, 0, 0, 0.625f, 0.1f);
            for (int i = 0; i < pipelines.size(); i++) {
                pipelines.get(i).draw(commands, 6, i % 2 - 0.5f, i < 2 ? -0.5f : 0.5f, 0.375f, 0.4f + 0.1f * i);
            }
        });
    }
}
