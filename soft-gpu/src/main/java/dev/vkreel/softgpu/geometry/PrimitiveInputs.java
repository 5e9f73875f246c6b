package dev.vkreel.softgpu.geometry;

import dev.vkreel.softgpu.pipeline.Registers;
import dev.vkreel.softgpu.pipeline.Stage;
import dev.vkreel.softgpu.pipeline.VertexLayout;
import dev.vkreel.softgpu.shader.Port;
import dev.vkreel.spirv.grammar.BuiltIn;
import java.util.List;

/** Feeds a stage whose lanes each see a whole primitive: a tessellation or geometry shader. */
final class PrimitiveInputs {
    private final List<Port> ports;
    private final int[] slots;

    PrimitiveInputs(Stage stage, Stage before) {
        ports = stage.shader().inputs();
        slots = before.layout().link(ports);
    }

    /** The scratch says which primitive each lane has, and its invocation or its place in the domain. */
    void fill(Registers registers, Mesh mesh, int view, int count, GeometryStages.Scratch scratch) {
        int[] primitives = scratch.primitives;
        int located = -1;
        for (int input = 0; input < slots.length; input++) {
            Port port = ports.get(input);
            int[] ints = registers.intInputs[input];
            switch (port.builtIn()) {
                case BuiltIn.InvocationId -> System.arraycopy(scratch.invocations, 0, ints, 0, count);
                case BuiltIn.TessCoord ->
                    System.arraycopy(scratch.coordinates[port.component()], 0, registers.floatInputs[input], 0, count);
                case BuiltIn.PatchVertices -> registers.fill(input, 0, count, mesh.arity);
                case BuiltIn.ViewIndex -> registers.fill(input, 0, count, view);
                case BuiltIn.PrimitiveId -> {
                    for (int i = 0; i < count; i++) ints[i] = mesh.ids[primitives[i]];
                }
                default -> {
                    if (slots[input] == VertexLayout.ABSENT || port.index() >= mesh.arity) {
                        registers.fill(input, 0, count, 0);
                        continue;
                    }
                    for (int i = 0; i < count && located != port.index(); i++)
                        scratch.offsets[i] = mesh.offset(primitives[i], port.index());
                    located = port.index();
                    registers.gather(input, mesh.data, scratch.offsets, slots[input], count);
                }
            }
        }
    }
}
