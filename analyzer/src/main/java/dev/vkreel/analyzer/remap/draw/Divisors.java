package dev.vkreel.analyzer.remap.draw;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.memory.Buffers;
import dev.vkreel.analyzer.remap.memory.Range;
import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.analyzer.remap.pipeline.Pipeline;
import dev.vkreel.analyzer.remap.pipeline.PipelinePass;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.LongStream;

/** Has the GPU repeat each element of an instanced vertex buffer as often as its divisor says. */
public final class Divisors extends PipelinePass {
    private static final String FEATURE = "vertexAttributeInstanceRateDivisor";
    private static final int MOST_INSTANCES = 1 << 20;

    public Divisors(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of(
                FEATURE,
                "vertexAttributeInstanceRateZeroDivisor",
                "maxVertexAttribDivisor",
                "VK_EXT_vertex_attribute_divisor",
                "VK_KHR_vertex_attribute_divisor");
    }

    @Override
    protected Set<Integer> bakes() {
        return Feeds.BAKES;
    }

    @Override
    protected boolean claims(Pipeline pipeline) {
        return pipeline.bindPoint() == VK_PIPELINE_BIND_POINT_GRAPHICS
                && pipeline.vertexInput().pNext().has(VkPipelineVertexInputDivisorStateCreateInfo.class);
    }

    @Override
    protected void other(Call call) {
        emit(Buffers.addUsage(call, VK_BUFFER_USAGE_VERTEX_BUFFER_BIT, VK_BUFFER_USAGE_TRANSFER_SRC_BIT));
    }

    @Override
    protected void draw(Draw draw) {
        VkPipelineVertexInputStateCreateInfo input = draw.pipeline().vertexInput();
        VkPipelineVertexInputDivisorStateCreateInfo state =
                input.pNext().find(VkPipelineVertexInputDivisorStateCreateInfo.class);
        if (state == null) {
            draw.emit(draw.pipeline());
            return;
        }
        exact(FEATURE, "the GPU repeats the elements of instanced vertex buffers");
        Map<Integer, Range> repeated = new TreeMap<>();
        for (VkVertexInputBindingDivisorDescription divided : state.pVertexBindingDivisors()) {
            Range bound = draw.vertexBuffer(divided.binding());
            int stride = input.pVertexBindingDescriptions().stream()
                    .filter(binding -> binding.binding() == divided.binding())
                    .mapToInt(VkVertexInputBindingDescription::stride)
                    .sum();
            int reach = input.pVertexAttributeDescriptions().stream()
                    .filter(attribute -> attribute.binding() == divided.binding())
                    .mapToInt(attribute ->
                            attribute.offset() + Format.of(attribute.format()).blockSize())
                    .max()
                    .orElse(0);
            if (divided.divisor() == 1 || bound == null || bound.buffer() == 0 || stride == 0 || reach == 0) continue;
            if (reach > stride) throw blocked("has an instanced attribute that reaches past its stride");
            repeated.put(divided.binding(), repeat(draw, bound, stride, Integer.toUnsignedLong(divided.divisor())));
        }
        draw.emit(
                draw.pipeline()
                        .variant(
                                Divisors.class,
                                pipeline -> pipeline.withVertexInput(_ -> input.withPNext(
                                        input.pNext().without(VkPipelineVertexInputDivisorStateCreateInfo.class)))),
                draw.cmd(),
                repeated);
    }

    private Range repeat(Draw draw, Range source, int stride, long divisor) {
        CmdDraw instances = switch (draw.cmd()) {
            case CmdDraw plain -> plain;
            case CmdDrawIndexed indexed ->
                CmdDraw.ZERO.withInstanceCount(indexed.instanceCount()).withFirstInstance(indexed.firstInstance());
            case CmdDrawMultiEXT multi ->
                CmdDraw.ZERO.withInstanceCount(multi.instanceCount()).withFirstInstance(multi.firstInstance());
            case CmdDrawMultiIndexedEXT multi ->
                CmdDraw.ZERO.withInstanceCount(multi.instanceCount()).withFirstInstance(multi.firstInstance());
            default -> throw blocked("divides instances whose number only the GPU knows");
        };
        long first = Integer.toUnsignedLong(instances.firstInstance());
        long count = Integer.toUnsignedLong(instances.instanceCount());
        if (count > MOST_INSTANCES) throw blocked("divides more than " + MOST_INSTANCES + " instances");
        Range room = scratch().room(draw.commandBuffer(), (first + count) * stride);
        List<VkBufferCopy> copies = LongStream.range(0, count)
                .mapToObj(i -> {
                    Range element = source.plus((first + (divisor == 0 ? 0 : i / divisor)) * stride);
                    return new VkBufferCopy(
                            element.offset(),
                            room.offset() + (first + i) * stride,
                            Math.min(stride, Buffers.remaining(this, element)));
                })
                .filter(copy -> copy.size() > 0)
                .toList();
        if (!copies.isEmpty())
            draw.before(List.of(new CmdCopyBuffer(draw.commandBuffer(), source.buffer(), room.buffer(), copies)));
        return room;
    }
}
