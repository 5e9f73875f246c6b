package dev.vkreel.softgpu.shader.translate;

import dev.vkreel.softgpu.shader.Port;
import dev.vkreel.spirv.Decorations;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.Variable;
import dev.vkreel.spirv.grammar.BuiltIn;
import dev.vkreel.spirv.grammar.Decoration;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;

/** Assigns ports to the scalars of an input or output variable, by Vulkan's rules for locations and components. */
final class PortWalk {
    private static final int COMPONENTS = 4;

    private final Decorations decorations;
    private final Variable variable;
    private final int index;
    private final List<Scalar> scalars = new ArrayList<>();
    /** The block member that is being walked; its decorations come before the variable's. */
    private int block;

    private int member;
    private int location;
    private int builtInComponent;
    private int captureOffset;

    /** One port, or two for a 64-bit scalar. */
    record Scalar(Type.Scalar type, List<Port> ports) {}

    private PortWalk(Decorations decorations, Variable variable, int index) {
        this.decorations = decorations;
        this.variable = variable;
        this.index = index;
        location = value(Decoration.Location).orElse(0);
        captureOffset = value(Decoration.Offset).orElse(-1);
    }

    /** {@code type} is the variable's type for one vertex. */
    static List<Scalar> of(Decorations decorations, Variable variable, Type type, int vertex) {
        PortWalk walk = new PortWalk(
                decorations,
                variable,
                decorations.value(variable.id(), Decoration.Index).orElse(vertex));
        walk.walk(type);
        return walk.scalars;
    }

    /** Whether a variable of a stage that takes several vertices is an array over them. */
    static boolean isPerVertex(Decorations decorations, Variable variable) {
        OptionalInt builtIn = decorations.value(variable.id(), Decoration.BuiltIn);
        if (builtIn.isPresent()) {
            return switch (builtIn.getAsInt()) {
                case BuiltIn.Position, BuiltIn.PointSize, BuiltIn.ClipDistance, BuiltIn.CullDistance -> true;
                default -> false;
            };
        }
        return !decorations.has(variable.id(), Decoration.Patch)
                && !decorations.memberHas(variable.type().withoutArrays().id(), 0, Decoration.Patch);
    }

    private void walk(Type type) {
        if (type instanceof Type.Scalar || type instanceof Type.Vector) {
            vector(Shapes.component(type), Math.max(type.parts(), 1));
            return;
        }
        boolean isBlock = type instanceof Type.Struct && block == 0;
        for (int i = 0; i < type.parts(); i++) {
            if (isBlock) {
                block = type.id();
                member = i;
                builtInComponent = 0;
                location =
                        decorations.memberValue(block, i, Decoration.Location).orElse(location);
                captureOffset = decorations
                        .memberValue(block, i, Decoration.Offset)
                        .orElse(decorations.has(variable.id(), Decoration.Offset) ? captureOffset : -1);
            }
            walk(type.part(i));
        }
        block = isBlock ? 0 : block;
    }

    private void vector(Type.Scalar type, int count) {
        int words = type.width() > Integer.SIZE ? 2 : 1;
        int component = value(Decoration.Component).orElse(0);
        captureOffset += captureOffset >= 0 ? Math.floorMod(-captureOffset, words * Integer.BYTES) : 0;
        for (int i = 0; i < count; i++) {
            List<Port> ports = new ArrayList<>();
            for (int word = 0; word < words; word++) {
                ports.add(port(component++, type instanceof Type.FloatingPoint && words == 1));
            }
            scalars.add(new Scalar(type, ports));
        }
        location += Math.ceilDiv(component, COMPONENTS);
    }

    private Port port(int component, boolean isFloat) {
        int builtIn = value(Decoration.BuiltIn).orElse(Port.LOCATED);
        Port.Interpolation interpolation = has(Decoration.Flat) || !isFloat
                ? Port.Interpolation.FLAT
                : has(Decoration.NoPerspective) ? Port.Interpolation.NO_PERSPECTIVE : Port.Interpolation.SMOOTH;
        Port.Sampling sampling = has(Decoration.Sample)
                ? Port.Sampling.SAMPLE
                : has(Decoration.Centroid) ? Port.Sampling.CENTROID : Port.Sampling.CENTER;
        boolean patch = has(Decoration.Patch) || builtIn == BuiltIn.TessLevelInner || builtIn == BuiltIn.TessLevelOuter;
        Port.Capture capture = new Port.Capture(
                value(Decoration.Stream).orElse(0),
                value(Decoration.XfbBuffer).orElse(0),
                value(Decoration.XfbStride).orElse(0),
                captureOffset);
        captureOffset += captureOffset >= 0 ? Integer.BYTES : 0;
        return builtIn == Port.LOCATED
                ? new Port(
                        builtIn,
                        location + component / COMPONENTS,
                        component % COMPONENTS,
                        index,
                        isFloat,
                        interpolation,
                        sampling,
                        patch,
                        capture)
                : new Port(builtIn, 0, builtInComponent++, index, isFloat, interpolation, sampling, patch, capture);
    }

    private boolean has(int decoration) {
        return value(decoration).isPresent();
    }

    private OptionalInt value(int decoration) {
        OptionalInt own = block == 0 ? OptionalInt.empty() : decorations.memberValue(block, member, decoration);
        return own.isPresent() ? own : decorations.value(variable.id(), decoration);
    }
}
