package dev.vkreel.analyzer.remap.pipeline;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.memory.Buffers;
import dev.vkreel.analyzer.remap.memory.Range;
import dev.vkreel.analyzer.remap.memory.Scratch;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs {@link Kernel}s ahead of draws. The buffers that they read must allow {@code TRANSFER_SRC}. */
public final class Kernels {
    private static final VkDescriptorSetLayoutCreateInfo SET =
            VkDescriptorSetLayoutCreateInfo.ZERO.withPBindings(List.of(new VkDescriptorSetLayoutBinding(
                    0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, VK_SHADER_STAGE_COMPUTE_BIT, Longs.EMPTY)));

    private final Pass pass;
    private final Scratch scratch;
    private final Map<Key, Program> programs = new HashMap<>();

    private record Key(long device, Kernel kernel) {}

    private record Program(long setLayout, long layout, long pipeline) {}

    public Kernels(PipelinePass pass) {
        this(pass, pass.scratch());
    }

    public Kernels(Pass pass, Scratch scratch) {
        this.pass = pass;
        this.scratch = scratch;
    }

    /**
     * Returns where the result will be when the draw runs.
     *
     * @param control where the control word is, for a kernel that has one
     */
    public Range run(
            Draw draw,
            Kernel kernel,
            Range source,
            long sourceBytes,
            @Nullable Range control,
            int unit,
            long resultBytes) {
        return run(draw.commandBuffer(), draw::before, kernel, source, sourceBytes, control, unit, resultBytes);
    }

    /** The same for any command, ahead of which {@code before} places the kernel's commands. */
    public Range run(
            long commands,
            Consumer<List<Cmd>> before,
            Kernel kernel,
            Range source,
            long sourceBytes,
            @Nullable Range control,
            int unit,
            long resultBytes) {
        pass.addsDispatch();
        Program program = programs.computeIfAbsent(new Key(pass.deviceOf(commands), kernel), this::create);
        long sourceStart = Kernel.SOURCE_START * Integer.BYTES;
        long resultStart = Buffers.align(sourceStart + sourceBytes);
        int words = (int) Math.ceilDiv(resultBytes, Integer.BYTES);
        long size = resultStart + (words + 1L) * Integer.BYTES;
        if (size > Integer.toUnsignedLong(pass.limits().maxStorageBufferRange()))
            throw pass.blocked("reads more than the target can bind as one storage buffer");
        Range room = scratch.room(commands, size);
        long set = scratch.descriptorSet(
                commands,
                program.setLayout,
                SET,
                Chain.EMPTY,
                List.of(VkWriteDescriptorSet.ZERO
                        .withDescriptorCount(1)
                        .withDescriptorType(VK_DESCRIPTOR_TYPE_STORAGE_BUFFER)
                        .withPBufferInfo(List.of(new VkDescriptorBufferInfo(room.buffer(), room.offset(), size)))));
        int groups = Math.ceilDiv(words, Kernel.GROUP_SIZE);
        if (control != null) before.accept(List.of(control.copyTo(commands, room, Integer.BYTES)));
        before.accept(List.of(
                new CmdUpdateBuffer(
                        commands,
                        room.buffer(),
                        room.offset() + Kernel.UNIT * Integer.BYTES,
                        Scratch.words(unit, (int) (resultStart / Integer.BYTES), words)),
                source.copyTo(commands, room.plus(sourceStart), sourceBytes),
                Scratch.barrier(commands),
                new CmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, program.pipeline),
                new CmdBindDescriptorSets(
                        commands, VK_PIPELINE_BIND_POINT_COMPUTE, program.layout, 0, Longs.of(set), Ints.EMPTY),
                new CmdDispatch(
                        commands,
                        Math.min(groups, Kernel.GROUPS_IN_ROW),
                        Math.ceilDiv(groups, Kernel.GROUPS_IN_ROW),
                        1),
                Scratch.barrier(commands)));
        return room.plus(resultStart);
    }

    private Program create(Key key) {
        long device = key.device;
        long setLayout = pass.newId();
        long layout = pass.newId();
        pass.own(
                device,
                new CreateDescriptorSetLayout(device, SET, setLayout, VK_SUCCESS),
                new DestroyDescriptorSetLayout(device, setLayout));
        pass.own(
                device,
                new CreatePipelineLayout(
                        device,
                        VkPipelineLayoutCreateInfo.ZERO.withPSetLayouts(Longs.of(setLayout)),
                        layout,
                        VK_SUCCESS),
                new DestroyPipelineLayout(device, layout));
        long pipeline = new Pipeline(VkGraphicsPipelineCreateInfo.ZERO.withLayout(layout), List.of(key.kernel.shader()))
                .create(pass, device);
        pass.atEndOf(device, () -> pass.emit(new DestroyPipeline(device, pipeline)));
        return new Program(setLayout, layout, pipeline);
    }
}
