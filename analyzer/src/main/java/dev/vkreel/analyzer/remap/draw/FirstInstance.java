package dev.vkreel.analyzer.remap.draw;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.memory.Buffers;
import dev.vkreel.analyzer.remap.memory.Range;
import dev.vkreel.analyzer.remap.pass.Context;
import dev.vkreel.analyzer.remap.pipeline.Draw;
import dev.vkreel.analyzer.remap.pipeline.Kernel;
import dev.vkreel.spirv.grammar.BuiltIn;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.List;

/**
 * Starts every indirect draw at instance 0. A draw whose records the host wrote becomes direct draws. Otherwise the GPU
 * moves the instanced vertex buffers by each record's first instance, and the shader adds it to its index.
 */
public final class FirstInstance extends SplittingPass {
    static final String FEATURE = "drawIndirectFirstInstance";

    public FirstInstance(Context context) {
        super(context);
    }

    @Override
    public List<String> removes() {
        return List.of(FEATURE);
    }

    @Override
    protected void other(Call call) {
        super.other(Buffers.addUsage(call, VK_BUFFER_USAGE_VERTEX_BUFFER_BIT, VK_BUFFER_USAGE_TRANSFER_SRC_BIT));
    }

    @Override
    protected void draw(Draw draw) {
        Indirect given = Indirect.of(draw.cmd());
        if (given == null) {
            draw.emit(draw.pipeline());
            return;
        }
        List<Cmd> direct = rehearse(HostRecords.class, HostRecords::new).direct(position(), given);
        if (direct == null) {
            shift(draw, given);
            return;
        }
        exact(FEATURE, "direct draws with the arguments that the host wrote");
        for (int i = 0; i < direct.size(); i++)
            new Feeds(this, draw).feed(BuiltIn.DrawIndex, i).emit(direct.get(i));
    }

    private void shift(Draw draw, Indirect given) {
        exact(FEATURE, "the GPU moves the instanced attributes, and the shader adds the first instance");
        long commands = draw.commandBuffer();
        Indirect indirect = uncounted(draw, given);
        Indirect readable = copy(draw, indirect);
        for (long i = 0; i < indirect.count(); i++) {
            Range first = readable.record(i).plus(indirect.firstInstance());
            Indirect zeroed = indirect.at(scratch().room(commands, indirect.recordSize()));
            draw.before(List.of(
                    indirect.record(i).copyTo(commands, zeroed.records(), indirect.firstInstance()),
                    new CmdFillBuffer(
                            commands,
                            zeroed.records().buffer(),
                            zeroed.records().offset() + indirect.firstInstance(),
                            Integer.BYTES,
                            0)));
            Feeds feeds = new Feeds(this, draw)
                    .feed(BuiltIn.DrawIndex, i)
                    .feed(BuiltIn.InstanceIndex, () -> first)
                    .feed(BuiltIn.BaseInstance, () -> first);
            for (VkVertexInputBindingDescription binding :
                    draw.pipeline().vertexInput().pVertexBindingDescriptions()) {
                Range bound = draw.vertexBuffer(binding.binding());
                if (binding.inputRate() != VK_VERTEX_INPUT_RATE_INSTANCE
                        || binding.stride() == 0
                        || bound == null
                        || bound.buffer() == 0) continue;
                long bytes = Buffers.remaining(this, bound);
                feeds.replace(
                        binding.binding(),
                        kernels.run(
                                draw,
                                Kernel.SKIP_FIRST,
                                bound,
                                bytes,
                                indirect.record(i).plus(indirect.firstInstance()),
                                binding.stride(),
                                bytes));
            }
            feeds.emit(zeroed.part(0, 1));
        }
    }
}
