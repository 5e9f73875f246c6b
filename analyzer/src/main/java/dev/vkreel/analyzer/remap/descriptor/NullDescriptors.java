package dev.vkreel.analyzer.remap.descriptor;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.memory.Buffers;
import dev.vkreel.analyzer.remap.memory.Range;
import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pass.Lists;
import dev.vkreel.analyzer.remap.pass.Owned;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.analyzer.remap.pipeline.Pipeline;
import dev.vkreel.analyzer.remap.pipeline.PipelinePass;
import dev.vkreel.trace.Event;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.table.EnumNames;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Longs;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** Binds a buffer of zeros for a null buffer, and leaves other null descriptors unwritten as long as no shader uses them. */
public final class NullDescriptors extends PipelinePass {
    private static final String FEATURE = "nullDescriptor";
    private static final int MOST_ZEROS = 1 << 16;

    private final DescriptorSets sets = new DescriptorSets(this);
    private final Owned<Long> zeros = new Owned<>(this, this::createZeros);

    public NullDescriptors(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of(FEATURE);
    }

    /** A draw may need a variant of its pipeline, and binding that would undo dynamic vertex input. */
    @Override
    protected Set<Integer> bakes() {
        return Set.of(VK_DYNAMIC_STATE_VERTEX_INPUT_EXT, VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE);
    }

    @Override
    protected void other(Call call) {
        sets.follow(call);
        List<? extends Call> plain = DescriptorSets.plain(this, call);
        List<Call> filled = plain.stream().map(this::filled).toList();
        if (filled.equals(plain)) {
            emit(call);
            return;
        }
        exact(
                FEATURE,
                "null buffers become a buffer of zeros, and other null descriptors, which no shader uses, stay unwritten");
        filled.stream()
                .filter(one -> !(one instanceof CmdPushDescriptorSet push
                        && push.pDescriptorWrites().isEmpty()))
                .forEach(this::emit);
    }

    @Override
    protected void dispatch(Draw dispatch) {
        draw(dispatch);
    }

    @Override
    protected void draw(Draw draw) {
        Map<Integer, DescriptorSets.Bound> bound =
                sets.bound(draw.commandBuffer(), draw.pipeline().bindPoint());
        Uses.of(draw.pipeline()).sets().forEach((number, uses) -> {
            for (VkWriteDescriptorSet descriptor : bound.containsKey(number)
                    ? bound.get(number).contents().descriptors()
                    : List.<VkWriteDescriptorSet>of()) {
                int type = descriptor.descriptorType();
                if (uses.containsKey(descriptor.dstBinding())
                        && isNull(descriptor, 0)
                        && type != VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER
                        && type != VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC)
                    throw blocked("uses the null " + EnumNames.of("VkDescriptorType", type) + " at set " + number
                            + ", binding " + descriptor.dstBinding());
            }
        });
        Pipeline pipeline = draw.pipeline();
        draw.emit(pipeline.bindPoint() == VK_PIPELINE_BIND_POINT_GRAPHICS ? withinTheZeros(draw, pipeline) : pipeline);
    }

    /** Every vertex reads the start of the zeros, however many there are. */
    private static Pipeline withinTheZeros(Draw draw, Pipeline pipeline) {
        List<VkVertexInputBindingDescription> given = pipeline.vertexInput().pVertexBindingDescriptions();
        List<VkVertexInputBindingDescription> bindings = Lists.map(given, binding -> {
            Range bound = draw.vertexBuffer(binding.binding());
            return bound != null && bound.buffer() == 0 ? binding.withStride(0) : binding;
        });
        return bindings.equals(given)
                ? pipeline
                : pipeline.variant(
                        bindings,
                        _ -> pipeline.withVertexInput(input -> input.withPVertexBindingDescriptions(bindings)));
    }

    private Call filled(Call call) {
        return switch (call) {
            case UpdateDescriptorSets update -> update.withPDescriptorWrites(filled(call, update.pDescriptorWrites()));
            case CmdPushDescriptorSet push -> push.withPDescriptorWrites(filled(call, push.pDescriptorWrites()));
            case CmdBindVertexBuffers bind -> bind.withPBuffers(filled(call, bind.pBuffers()));
            case CmdBindVertexBuffers2 bind
            when bind.pBuffers().contains(0) ->
                bind.withPBuffers(filled(call, bind.pBuffers())).withPSizes(Longs.EMPTY);
            default -> call;
        };
    }

    private Longs filled(Call call, Longs buffers) {
        return Longs.wrap(buffers.stream()
                .map(buffer -> buffer == 0 ? zeros.of(deviceOf(call.dispatchedOn())) : buffer)
                .toArray());
    }

    private List<VkWriteDescriptorSet> filled(Call call, List<VkWriteDescriptorSet> writes) {
        List<VkWriteDescriptorSet> kept = new ArrayList<>();
        for (VkWriteDescriptorSet write : writes) {
            if (!write.pBufferInfo().isEmpty()) {
                kept.add(write.withPBufferInfo(Lists.map(
                        write.pBufferInfo(),
                        info -> info.buffer() == 0
                                ? new VkDescriptorBufferInfo(zeros.of(deviceOf(call.dispatchedOn())), 0, size())
                                : info)));
            } else if (IntStream.range(0, write.descriptorCount()).noneMatch(i -> isNull(write, i))) {
                kept.add(write);
            } else {
                IntStream.range(0, write.descriptorCount())
                        .filter(i -> !isNull(write, i))
                        .forEach(i -> kept.add(SetContents.single(write, i)
                                .withDstSet(write.dstSet())
                                .withDstBinding(write.dstBinding())
                                .withDstArrayElement(write.dstArrayElement() + i)));
            }
        }
        return kept;
    }

    private static boolean isNull(VkWriteDescriptorSet write, int index) {
        if (!write.pBufferInfo().isEmpty())
            return write.pBufferInfo().get(index).buffer() == 0;
        if (!write.pTexelBufferView().isEmpty()) return write.pTexelBufferView().get(index) == 0;
        return !write.pImageInfo().isEmpty()
                && write.descriptorType() != VK_DESCRIPTOR_TYPE_SAMPLER
                && write.pImageInfo().get(index).imageView() == 0;
    }

    private int size() {
        return (int) Math.min(MOST_ZEROS, Integer.toUnsignedLong(limits().maxUniformBufferRange()));
    }

    private long createZeros(long device) {
        Buffers.Helper helper = Buffers.create(
                this,
                device,
                size(),
                VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT
                        | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT
                        | VK_BUFFER_USAGE_VERTEX_BUFFER_BIT);
        emit(new Event.MemoryWrite(helper.memory(), 0, Bytes.zeros(size())));
        return helper.buffer();
    }
}
