package dev.vkreel.analyzer.remap.draw;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.memory.Range;
import dev.vkreel.analyzer.remap.memory.Scratch;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.analyzer.remap.pipeline.Pipeline;
import dev.vkreel.analyzer.remap.pipeline.PipelinePass;
import dev.vkreel.analyzer.remap.pipeline.Shader;
import dev.vkreel.analyzer.remap.pipeline.ShaderEdit;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.Variable;
import dev.vkreel.spirv.grammar.BuiltIn;
import dev.vkreel.spirv.grammar.Decoration;
import dev.vkreel.spirv.grammar.Op;
import dev.vkreel.spirv.grammar.StorageClass;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Hands a vertex shader the values of built-in inputs through vertex attributes with a stride of 0. That leaves the
 * program's layouts, descriptors and push constants alone, and the values may come from the GPU.
 */
final class Feeds {
    /** The vertex input must be static, since attributes are added to it. */
    static final Set<Integer> BAKES =
            Set.of(VK_DYNAMIC_STATE_VERTEX_INPUT_EXT, VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE);

    private final PipelinePass pass;
    private final Draw draw;
    private final Map<Integer, Range> values = new TreeMap<>();
    private final Map<Integer, Range> vertexBuffers = new TreeMap<>();

    Feeds(PipelinePass pass, Draw draw) {
        this.pass = pass;
        this.draw = draw;
    }

    /** Supplies a built-in if the shader reads it. The value for {@code InstanceIndex} is added to the device's own. */
    Feeds feed(int builtIn, Supplier<Range> value) {
        if (draw.pipeline().uses(builtIn)) values.put(builtIn, value.get());
        return this;
    }

    Feeds feed(int builtIn, long value) {
        return feed(builtIn, () -> pass.scratch().constant(draw.commandBuffer(), Scratch.words((int) value)));
    }

    /** Binds another buffer in place of the program's. */
    Feeds replace(int binding, Range buffer) {
        vertexBuffers.put(binding, buffer);
        return this;
    }

    void emit(Cmd cmd) {
        emit(cmd, pipeline -> pipeline);
    }

    void emit(Cmd cmd, UnaryOperator<Pipeline> then) {
        List<Integer> builtIns = List.copyOf(values.keySet());
        Pipeline fed = builtIns.isEmpty()
                ? draw.pipeline()
                : draw.pipeline().variant(List.of(Feeds.class, builtIns), pipeline -> withInputs(pipeline, builtIns));
        List<VkVertexInputBindingDescription> bindings = fed.vertexInput().pVertexBindingDescriptions();
        for (int i = 0; i < builtIns.size(); i++)
            vertexBuffers.put(
                    bindings.get(bindings.size() - builtIns.size() + i).binding(), values.get(builtIns.get(i)));
        draw.emit(then.apply(fed), cmd, vertexBuffers);
    }

    private Pipeline withInputs(Pipeline pipeline, List<Integer> builtIns) {
        Shader vertex = pipeline.shader(VK_SHADER_STAGE_VERTEX_BIT);
        if (vertex == null) throw pass.blocked("reads draw parameters in a mesh or task shader");
        ShaderEdit edit = new ShaderEdit(vertex);
        List<VkVertexInputBindingDescription> bindings =
                new ArrayList<>(pipeline.vertexInput().pVertexBindingDescriptions());
        List<VkVertexInputAttributeDescription> attributes =
                new ArrayList<>(pipeline.vertexInput().pVertexAttributeDescriptions());
        for (int builtIn : builtIns) {
            Variable variable = edit.builtIn(StorageClass.Input, builtIn);
            if (variable == null) throw pass.blocked("reads " + BuiltIn.name(builtIn) + " through a block");
            int binding = free(
                    pass.limits().maxVertexInputBindings(),
                    slot -> bindings.stream().anyMatch(taken -> taken.binding() == slot));
            int location = free(
                    pass.limits().maxVertexInputAttributes(),
                    slot -> edit.hasInputAt(slot) || attributes.stream().anyMatch(taken -> covers(taken, slot)));
            bindings.add(new VkVertexInputBindingDescription(binding, 0, VK_VERTEX_INPUT_RATE_VERTEX));
            boolean signed = variable.type() instanceof Type.Int number && number.signed();
            attributes.add(new VkVertexInputAttributeDescription(
                    location, binding, signed ? VK_FORMAT_R32_SINT : VK_FORMAT_R32_UINT, 0));
            int type = variable.type().id();
            int input = edit.declare(StorageClass.Input, type, Decoration.Location, location);
            if (builtIn == BuiltIn.InstanceIndex) {
                int sum = edit.shadow(variable);
                edit.atStart(() -> edit.store(
                        sum,
                        edit.op(Op.IAdd, type, edit.op(Op.Load, type, variable.id()), edit.op(Op.Load, type, input))));
            } else {
                edit.replaceInput(variable, () -> edit.op(Op.Load, type, input));
            }
        }
        return pipeline.withShader(edit.build())
                .withVertexInput(input ->
                        input.withPVertexBindingDescriptions(bindings).withPVertexAttributeDescriptions(attributes));
    }

    private static boolean covers(VkVertexInputAttributeDescription attribute, int location) {
        return attribute.location() == location
                || (attribute.location() + 1 == location
                        && Format.of(attribute.format()).blockSize() > 4 * Integer.BYTES);
    }

    private int free(int limit, IntPredicate taken) {
        return IntStream.range(0, limit)
                .filter(taken.negate())
                .findFirst()
                .orElseThrow(() -> pass.blocked("leaves no vertex attribute free to carry its draw parameters"));
    }
}
