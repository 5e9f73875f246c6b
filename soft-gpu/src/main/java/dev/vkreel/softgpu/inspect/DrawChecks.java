package dev.vkreel.softgpu.inspect;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.softgpu.geometry.DrawRange;
import dev.vkreel.softgpu.geometry.VertexBuffer;
import dev.vkreel.softgpu.pipeline.GraphicsState;
import dev.vkreel.softgpu.pipeline.Stage;
import dev.vkreel.softgpu.pixel.Targets;
import dev.vkreel.softgpu.shader.Port;
import dev.vkreel.softgpu.shader.Watcher;
import dev.vkreel.spirv.grammar.ExecutionMode;
import dev.vkreel.spirv.grammar.ExecutionModel;
import dev.vkreel.vulkan.device.Sighting;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What fixed function does for one draw.
 *
 * @param indirect whether its first instance came from a buffer
 */
public record DrawChecks(
        GraphicsState state, Targets targets, List<VertexBuffer> buffers, DrawRange range, boolean indirect) {
    private static final long LARGEST_24_BIT_INDEX = (1 << 24) - 1;

    void check(Watcher watcher) {
        if (indirect && range.firstInstance() != 0) {
            long first = Integer.toUnsignedLong(range.firstInstance());
            watcher.saw(
                    ExecutionModel.Vertex,
                    Sighting.Kind.FIRST_INSTANCE,
                    first,
                    "an indirect draw's first instance is " + first);
        }
        if (range.count() == 0 || range.instances() == 0) return;
        long end = Integer.toUnsignedLong(range.first()) + Integer.toUnsignedLong(range.count());
        DrawRange.Indices indices = range.indices();
        long lastVertex = indices == null ? end - 1 : lastVertex(indices, end, watcher);
        if (lastVertex >= 0) attributes(lastVertex, watcher);
        if (blendsIndependently())
            watcher.saw(
                    ExecutionModel.Fragment,
                    Sighting.Kind.INDEPENDENT_BLEND,
                    0,
                    "the attachments of a draw blend in different ways");
    }

    /** The largest vertex that the indices name, or -1 if they only restart. */
    private long lastVertex(DrawRange.Indices indices, long end, Watcher watcher) {
        long available = indices.memory().byteSize() / indices.size();
        if (end > available && available > 0)
            watcher.saw(
                    ExecutionModel.Vertex,
                    Sighting.Kind.OUTSIDE_INDEX_BUFFER,
                    end,
                    "a draw reads " + end + " indices from a buffer that has " + available);
        long largest = -1;
        long lastVertex = -1;
        for (long at = Integer.toUnsignedLong(range.first()); at < Math.min(end, available); at++) {
            int index = indices.get(at);
            if (state.primitiveRestart && index == indices.restart()) continue;
            largest = Math.max(largest, Integer.toUnsignedLong(index));
            lastVertex = Math.max(lastVertex, Integer.toUnsignedLong(index + range.vertexOffset()));
        }
        if (largest > LARGEST_24_BIT_INDEX)
            watcher.saw(
                    ExecutionModel.Vertex,
                    Sighting.Kind.LARGE_INDEX,
                    largest,
                    "the index " + largest + " does not fit in 24 bits");
        return lastVertex;
    }

    private void attributes(long lastVertex, Watcher watcher) {
        List<Port> inputs =
                Objects.requireNonNull(stage(ExecutionModel.Vertex)).shader().inputs();
        for (var attribute : state.vertexInput.pVertexAttributeDescriptions()) {
            if (inputs.stream().noneMatch(port -> !port.isBuiltIn() && port.location() == attribute.location()))
                continue;
            for (var binding : state.vertexInput.pVertexBindingDescriptions()) {
                if (binding.binding() == attribute.binding()) fetch(attribute, binding, lastVertex, watcher);
            }
        }
    }

    private void fetch(
            VkVertexInputAttributeDescription2EXT attribute,
            VkVertexInputBindingDescription2EXT binding,
            long lastVertex,
            Watcher watcher) {
        VertexBuffer buffer = buffers.get(binding.binding());
        long size = buffer.memory().byteSize();
        boolean perVertex = binding.inputRate() == VK_VERTEX_INPUT_RATE_VERTEX;
        int steps = binding.divisor() == 0 ? 0 : Integer.divideUnsigned(range.instances() - 1, binding.divisor());
        long element = perVertex ? lastVertex : Integer.toUnsignedLong(range.firstInstance() + steps);
        long stride = (state.hasDynamicStrides() ? buffer.stride() : binding.stride()) & Integer.MAX_VALUE;
        long end = element * stride
                + Integer.toUnsignedLong(attribute.offset())
                + Format.of(attribute.format()).blockSize();
        // A null buffer has no size, and may be read anywhere.
        if (end > size && size > 0)
            watcher.saw(
                    ExecutionModel.Vertex,
                    Sighting.Kind.OUTSIDE_VERTEX_BUFFER,
                    end,
                    "location " + attribute.location() + " of " + (perVertex ? "vertex " : "instance ") + element
                            + " ends at byte " + end + " of vertex binding " + binding.binding() + ", which has "
                            + size);
    }

    private boolean blendsIndependently() {
        Set<List<Object>> ways = new HashSet<>();
        for (int i = 0; i < targets.colors().size() && !state.rasterizerDiscard; i++) {
            if (targets.colors().get(i) != null)
                ways.add(
                        state.blendEnables[i] == VK_FALSE
                                ? List.of(state.writeMasks[i])
                                : List.of(state.writeMasks[i], state.equations[i]));
        }
        return ways.size() > 1;
    }

    /** Whether the vertices of this stage are drawn as points. */
    boolean rasterisesPointsOf(int executionModel) {
        Stage geometry = stage(ExecutionModel.Geometry);
        Stage evaluation = stage(ExecutionModel.TessellationEvaluation);
        int last = geometry != null
                ? ExecutionModel.Geometry
                : evaluation != null ? ExecutionModel.TessellationEvaluation : ExecutionModel.Vertex;
        if (state.rasterizerDiscard || executionModel != last) return false;
        boolean corners = state.polygonMode == VK_POLYGON_MODE_POINT;
        if (geometry != null)
            return has(ExecutionMode.OutputPoints) || (corners && has(ExecutionMode.OutputTriangleStrip));
        if (evaluation != null) return has(ExecutionMode.PointMode) || (corners && !has(ExecutionMode.Isolines));
        return switch (state.topology) {
            case VK_PRIMITIVE_TOPOLOGY_POINT_LIST -> true;
            case VK_PRIMITIVE_TOPOLOGY_LINE_LIST,
                    VK_PRIMITIVE_TOPOLOGY_LINE_STRIP,
                    VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY,
                    VK_PRIMITIVE_TOPOLOGY_LINE_STRIP_WITH_ADJACENCY -> false;
            default -> corners;
        };
    }

    private boolean has(int executionMode) {
        for (int model = ExecutionModel.TessellationControl; model <= ExecutionModel.Geometry; model++) {
            Stage stage = stage(model);
            if (stage != null && stage.shader().entryPoint().has(executionMode)) return true;
        }
        return false;
    }

    @Nullable
    Stage stage(int executionModel) {
        return state.pipeline().stage(Inspector.stageBit(executionModel));
    }
}
