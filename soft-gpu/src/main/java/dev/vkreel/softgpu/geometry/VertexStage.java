package dev.vkreel.softgpu.geometry;

import static dev.vkreel.vulkan.Vk.*;
import static java.lang.foreign.ValueLayout.JAVA_FLOAT_UNALIGNED;

import dev.vkreel.softgpu.pipeline.GraphicsState;
import dev.vkreel.softgpu.pipeline.Registers;
import dev.vkreel.softgpu.pipeline.Stage;
import dev.vkreel.softgpu.pipeline.VertexLayout;
import dev.vkreel.softgpu.shader.Port;
import dev.vkreel.softgpu.shader.Shader;
import dev.vkreel.softgpu.texture.FormatSupport;
import dev.vkreel.spirv.grammar.BuiltIn;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.format.TexelCodec;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.table.EnumNames;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;

/** Fetches attributes and runs the vertex shader for a chunk. Reads outside a vertex buffer give zeros. */
final class VertexStage {
    private final VertexLayout layout;
    private final List<Port> inputs;
    private final List<Attribute> attributes = new ArrayList<>();
    private final boolean dynamicStrides;

    /** One location, and the input that each of its components goes to, or -1. */
    private static final class Attribute {
        final VkVertexInputBindingDescription2EXT binding;
        final long offset;
        final Format format;
        final int[] targets = {-1, -1, -1, -1};

        Attribute(VkVertexInputBindingDescription2EXT binding, long offset, Format format) {
            this.binding = binding;
            this.offset = offset;
            this.format = format;
        }
    }

    VertexStage(Stage stage, GraphicsState state) {
        layout = stage.layout();
        inputs = stage.shader().inputs();
        dynamicStrides = state.hasDynamicStrides();
        for (VkVertexInputAttributeDescription2EXT described : state.vertexInput.pVertexAttributeDescriptions()) {
            if ((FormatSupport.bufferFeatures(described.format()) & VK_FORMAT_FEATURE_2_VERTEX_BUFFER_BIT) == 0) {
                throw new Refusal("soft lacks vertex buffers of " + EnumNames.of("VkFormat", described.format()));
            }
            var attribute = new Attribute(
                    binding(state, described.binding()),
                    Integer.toUnsignedLong(described.offset()),
                    Format.of(described.format()));
            boolean read = false;
            for (int i = 0; i < inputs.size(); i++) {
                Port port = inputs.get(i);
                if (port.isBuiltIn() || port.location() != described.location()) continue;
                attribute.targets[port.component()] = i;
                read = true;
            }
            if (read) attributes.add(attribute);
        }
    }

    private static VkVertexInputBindingDescription2EXT binding(GraphicsState state, int number) {
        for (VkVertexInputBindingDescription2EXT binding : state.vertexInput.pVertexBindingDescriptions()) {
            if (binding.binding() == number && number >= 0 && number < GraphicsState.MAX_VERTEX_BINDINGS)
                return binding;
        }
        throw new InvalidCall("an attribute uses vertex binding " + number + ", which is not described");
    }

    Mesh run(Chunk chunk, Registers registers, List<VertexBuffer> buffers, long[] addresses) {
        Mesh mesh = chunk.input;
        mesh.stride = layout.stride;
        mesh.addVertices(chunk.vertices);
        for (int first = 0; first < chunk.vertices; first += Shader.LANES) {
            int count = Math.min(Shader.LANES, chunk.vertices - first);
            for (int i = 0; i < inputs.size(); i++) builtIn(chunk, first, count, registers, i);
            for (Attribute attribute : attributes) {
                VertexBuffer buffer = buffers.get(attribute.binding.binding());
                locate(attribute, buffer, chunk, first, count, addresses);
                fetch(attribute, buffer.memory(), addresses, count, registers);
            }
            registers.invocations.run(count);
            mesh.store(registers, layout, first, count);
        }
        return mesh;
    }

    private void builtIn(Chunk chunk, int first, int count, Registers registers, int input) {
        DrawRange range = chunk.range;
        int[] lanes = registers.intInputs[input];
        switch (inputs.get(input).builtIn()) {
            case BuiltIn.VertexIndex -> System.arraycopy(chunk.vertexIndex, first, lanes, 0, count);
            case BuiltIn.InstanceIndex -> {
                for (int i = 0; i < count; i++) lanes[i] = chunk.instance[first + i] + range.firstInstance();
            }
            case BuiltIn.BaseVertex -> registers.fill(input, 0, count, range.baseVertex());
            case BuiltIn.BaseInstance -> registers.fill(input, 0, count, range.firstInstance());
            case BuiltIn.DrawIndex -> registers.fill(input, 0, count, range.drawIndex());
            case BuiltIn.ViewIndex -> registers.fill(input, 0, count, chunk.view);
            default -> registers.fill(input, 0, count, 0);
        }
    }

    /** Works out where each lane's attribute lies, or -1 if that is outside the buffer. */
    private void locate(Attribute attribute, VertexBuffer buffer, Chunk chunk, int first, int count, long[] addresses) {
        long stride = (dynamicStrides ? buffer.stride() : attribute.binding.stride()) & Integer.MAX_VALUE;
        long limit = buffer.memory().byteSize() - attribute.format.blockSize();
        boolean perVertex = attribute.binding.inputRate() == VK_VERTEX_INPUT_RATE_VERTEX;
        int divisor = attribute.binding.divisor();
        for (int i = 0; i < count; i++) {
            int element = perVertex
                    ? chunk.vertexIndex[first + i]
                    : chunk.range.firstInstance()
                            + (divisor == 0 ? 0 : Integer.divideUnsigned(chunk.instance[first + i], divisor));
            long address = Integer.toUnsignedLong(element) * stride + attribute.offset;
            addresses[i] = address <= limit ? address : -1;
        }
    }

    private static void fetch(
            Attribute attribute, MemorySegment memory, long[] addresses, int count, Registers registers) {
        Format format = attribute.format;
        int one = format.isInteger() ? 1 : Float.floatToRawIntBits(1);
        for (int channel = 0; channel < attribute.targets.length; channel++) {
            int input = attribute.targets[channel];
            if (input < 0) continue;
            Format.Component component = format.component("RGBA".charAt(channel));
            float[] floats = registers.floatInputs[input];
            int[] ints = registers.intInputs[input];
            if (component == null) {
                registers.fill(input, 0, count, channel == VertexLayout.W ? one : 0);
            } else if (component.bits() == Integer.SIZE && ints.length == 0) {
                fetchFloats(memory, addresses, component.offset() / Byte.SIZE, count, floats);
            } else {
                TexelCodec codec = TexelCodec.of(format);
                for (int i = 0; i < count; i++) {
                    int word = addresses[i] < 0
                            ? 0
                            : TexelCodec.toWord(component, codec.field(memory, addresses[i], component));
                    if (ints.length == 0) floats[i] = Float.intBitsToFloat(word);
                    else ints[i] = word;
                }
            }
        }
    }

    private static void fetchFloats(MemorySegment memory, long[] addresses, int offset, int count, float[] out) {
        for (int i = 0; i < count; i++)
            out[i] = addresses[i] < 0 ? 0 : memory.get(JAVA_FLOAT_UNALIGNED, addresses[i] + offset);
    }
}
