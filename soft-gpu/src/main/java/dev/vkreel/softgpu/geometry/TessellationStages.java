package dev.vkreel.softgpu.geometry;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.softgpu.pipeline.Bindings;
import dev.vkreel.softgpu.pipeline.Registers;
import dev.vkreel.softgpu.pipeline.Stage;
import dev.vkreel.softgpu.shader.Port;
import dev.vkreel.softgpu.shader.Shader;
import dev.vkreel.softgpu.work.Counters;
import dev.vkreel.spirv.grammar.BuiltIn;
import dev.vkreel.spirv.grammar.ExecutionMode;
import dev.vkreel.vulkan.device.InvalidCall;
import java.util.List;

/** Runs the control shader, the tessellator and the evaluation shader for a chunk of patches. */
final class TessellationStages {
    private final Stage control;
    private final Stage evaluation;
    private final PrimitiveInputs controlInputs;
    private final PrimitiveInputs evaluationInputs;
    private final int patchSize;
    private final int domain;
    private final int spacing;
    private final boolean flips;
    private final int[] outerSlots = {-1, -1, -1, -1};
    private final int[] innerSlots = {-1, -1};
    private final int arity;

    TessellationStages(Stage vertex, Stage control, Stage evaluation, int origin) {
        this.control = control;
        this.evaluation = evaluation;
        controlInputs = new PrimitiveInputs(control, vertex);
        evaluationInputs = new PrimitiveInputs(evaluation, control);
        patchSize = control.mode(ExecutionMode.OutputVertices, evaluation.mode(ExecutionMode.OutputVertices, 0));
        domain = firstOf(ExecutionMode.Quads, ExecutionMode.Isolines, ExecutionMode.Triangles);
        spacing = firstOf(
                ExecutionMode.SpacingFractionalEven, ExecutionMode.SpacingFractionalOdd, ExecutionMode.SpacingEqual);
        if (patchSize < 1 || patchSize > GeometryStages.MAX_PATCH_SIZE)
            throw new InvalidCall("a patch cannot have " + patchSize + " output vertices");
        flips = has(ExecutionMode.VertexOrderCw) != (origin == VK_TESSELLATION_DOMAIN_ORIGIN_UPPER_LEFT);
        arity = has(ExecutionMode.PointMode) ? 1 : domain == ExecutionMode.Isolines ? 2 : 3;
        List<Port> outputs = control.layout().outputs();
        for (int i = 0; i < outputs.size(); i++) {
            Port port = outputs.get(i);
            if (port.builtIn() == BuiltIn.TessLevelOuter)
                outerSlots[port.component()] = control.layout().slot(i);
            if (port.builtIn() == BuiltIn.TessLevelInner)
                innerSlots[port.component()] = control.layout().slot(i);
        }
    }

    /** Either shader may declare a mode. */
    private boolean has(int mode) {
        return control.shader().entryPoint().has(mode)
                || evaluation.shader().entryPoint().has(mode);
    }

    private int firstOf(int first, int second, int otherwise) {
        return has(first) ? first : has(second) ? second : otherwise;
    }

    Mesh run(Chunk chunk, Mesh input, Object draw, Bindings bindings, GeometryStages.Scratch scratch) {
        Mesh patches = control(input, chunk.view, control.registers(scratch.worker, draw, bindings), scratch);
        Registers registers = evaluation.registers(scratch.worker, draw, bindings);
        Tessellator tessellator = scratch.tessellator();
        Mesh out = chunk.tessellated;
        out.reset(evaluation.layout().stride, arity);
        float[] outer = new float[outerSlots.length];
        float[] inner = new float[innerSlots.length];
        int lanes = 0;
        for (int patch = 0; patch < patches.primitives; patch++) {
            tessellator.run(
                    domain,
                    spacing,
                    levels(patches, patch, outerSlots, outer),
                    levels(patches, patch, innerSlots, inner));
            connect(tessellator, out.vertices + lanes, patches.ids[patch], out);
            for (int point = 0; point < tessellator.points; point++) {
                scratch.primitives[lanes] = patch;
                scratch.coordinates[0][lanes] = tessellator.u[point];
                scratch.coordinates[1][lanes] = tessellator.v[point];
                scratch.coordinates[2][lanes] =
                        domain == ExecutionMode.Triangles ? 1 - tessellator.u[point] - tessellator.v[point] : 0;
                if (++lanes < Shader.LANES) continue;
                evaluate(patches, chunk.view, lanes, registers, scratch, out);
                lanes = 0;
            }
        }
        if (lanes > 0) evaluate(patches, chunk.view, lanes, registers, scratch, out);
        scratch.count(Counters.CONTROL_PATCHES, patches.primitives);
        scratch.count(Counters.EVALUATION_INVOCATIONS, out.vertices);
        return out;
    }

    private Mesh control(Mesh input, int view, Registers registers, GeometryStages.Scratch scratch) {
        Mesh patches = scratch.patches;
        patches.reset(control.layout().stride, patchSize);
        int step = Shader.LANES / patchSize;
        for (int first = 0; first < input.primitives; first += step) {
            int count = Math.min(step, input.primitives - first) * patchSize;
            scratch.spread(first * (long) patchSize, patchSize, count);
            controlInputs.fill(registers, input, view, count, scratch);
            registers.invocations.run(count);
            patches.store(registers, control.layout(), patches.addVertices(count), count);
        }
        for (int patch = 0; patch < input.primitives; patch++) {
            int at = patches.addPrimitive(input.ids[patch], false);
            for (int c = 0; c < patchSize; c++) patches.corners[at + c] = at + c;
        }
        return patches;
    }

    private static float[] levels(Mesh patches, int patch, int[] slots, float[] levels) {
        for (int i = 0; i < slots.length; i++)
            levels[i] = slots[i] < 0 ? 0 : patches.data[patches.offset(patch, 0) + slots[i]];
        return levels;
    }

    private void connect(Tessellator tessellator, int firstVertex, int id, Mesh out) {
        int count = arity == 1 ? tessellator.points : tessellator.cornerCount;
        for (int i = 0; i < count; i += arity) {
            int at = out.addPrimitive(id, false);
            for (int c = 0; c < arity; c++) {
                int corner = arity == 3 && flips ? (arity - c) % arity : c;
                out.corners[at + c] = firstVertex + (arity == 1 ? i : tessellator.corners[i + corner]);
            }
        }
    }

    private void evaluate(
            Mesh patches, int view, int count, Registers registers, GeometryStages.Scratch scratch, Mesh out) {
        evaluationInputs.fill(registers, patches, view, count, scratch);
        registers.invocations.run(count);
        out.store(registers, evaluation.layout(), out.addVertices(count), count);
    }
}
