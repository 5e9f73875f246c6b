package dev.vkreel.analyzer.remap.pipeline;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.memory.Range;
import dev.vkreel.trace.objects.Recording;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One draw or dispatch of the input, with the state that it runs in, and the means to emit what stands for it. */
public final class Draw {
    private final PipelinePass pass;
    private final Bindings bindings;
    private final Cmd cmd;
    private final Pipelines.Source source;
    private final Pipeline pipeline;

    Draw(PipelinePass pass, Bindings bindings, Cmd cmd, int bindPoint) {
        this.pass = pass;
        this.bindings = bindings;
        this.cmd = cmd;
        Pipelines.Source bound = bindings.pipelines.get(bindPoint);
        if (bound == null) throw new InvalidCall("no pipeline is bound");
        source = bound;
        pipeline = bindings.bake(bound.pipeline(), pass.baked());
    }

    public Cmd cmd() {
        return cmd;
    }

    public long commandBuffer() {
        return cmd.commandBuffer();
    }

    /** The program's pipeline, with the current values of the states that the pass bakes. */
    public Pipeline pipeline() {
        return pipeline;
    }

    /** The id of the program's pipeline, which is the owner for helper objects that its variants need. */
    public long pipelineId() {
        return source.object().id();
    }

    /** The pipeline's layout, which the program may have destroyed. */
    public TrackedObject layout() {
        TrackedObject layout = Pipelines.find(source.object(), pipeline.info().layout());
        if (layout == null || layout.type() != VK_OBJECT_TYPE_PIPELINE_LAYOUT)
            throw new InvalidCall("its pipeline has no layout");
        return layout;
    }

    /** For a change that takes a fragment shader's locations to be the numbers of the attachments. */
    public void requirePlainLocations() {
        var locations = pipeline.info().pNext().find(VkRenderingAttachmentLocationInfo.class);
        Ints moved = locations == null ? Ints.EMPTY : locations.pColorAttachmentLocations();
        if (IntStream.range(0, moved.size()).anyMatch(i -> moved.get(i) != i)
                || pipeline.info().pNext().has(VkRenderingInputAttachmentIndexInfo.class))
            throw pass.blocked("draws with attachments that the program has renumbered");
    }

    public Attachments attachments() {
        return source.attachments();
    }

    public @Nullable Range vertexBuffer(int binding) {
        return bindings.vertexBuffers.get(binding);
    }

    public @Nullable CmdBindIndexBuffer2 indexBuffer() {
        return bindings.indexBuffer;
    }

    /** Whether a query or transform feedback would notice if the draw ran twice. */
    public boolean isCounted() {
        Recording recording = pass.object(commandBuffer()).recording();
        VkCommandBufferInheritanceInfo inherited =
                recording == null ? null : recording.beginInfo().pInheritanceInfo();
        return bindings.activeQueries > 0
                || bindings.transformFeedback
                || (inherited != null && (inherited.occlusionQueryEnable() || inherited.pipelineStatistics() != 0));
    }

    /** Whether a query, transform feedback or conditional rendering is active that must end in this render pass. */
    public boolean isTiedToPass() {
        return bindings.queriesInPass > 0 || bindings.conditionInPass || bindings.transformFeedback;
    }

    /** Emits the program's command, run by this pipeline or a variant of it. */
    public void emit(Pipeline variant) {
        emit(variant, cmd);
    }

    public void emit(Pipeline variant, Cmd instead) {
        if (variant.handle == 0) {
            long device = pass.deviceOf(commandBuffer());
            long handle = variant.create(pass, device);
            variant.handle = handle;
            pass.atEndOf(pipelineId(), () -> pass.emit(new DestroyPipeline(device, handle)));
        }
        Long before = bindings.boundInOutput.put(variant.bindPoint(), variant.handle);
        if (before == null || before != variant.handle) {
            if (bindings.transformFeedback) {
                // No pipeline may be bound while transform feedback is active.
                pass.interludes.insertBeforeFeedback(
                        new CmdBindPipeline(commandBuffer(), variant.bindPoint(), variant.handle));
            } else {
                pass.emit(new CmdBindPipeline(commandBuffer(), variant.bindPoint(), variant.handle));
            }
        }
        pass.emit(instead);
    }

    /** Emits a command with other vertex buffers at some bindings, and then binds the program's again. */
    public void emit(Pipeline variant, Cmd instead, Map<Integer, Range> vertexBuffers) {
        vertexBuffers.forEach(this::bindVertices);
        emit(variant, instead);
        for (int binding : vertexBuffers.keySet()) {
            Range own = vertexBuffer(binding);
            if (own != null) bindVertices(binding, own);
        }
    }

    /** Binds the program's index buffer again, if it has one. */
    public void restoreIndexBuffer() {
        CmdBindIndexBuffer2 own = bindings.indexBuffer;
        if (own != null)
            pass.emit(
                    own.size() == VK_WHOLE_SIZE
                            ? new CmdBindIndexBuffer(commandBuffer(), own.buffer(), own.offset(), own.indexType())
                            : own);
    }

    /**
     * Runs transfers or dispatches first: before the render pass, or before this dispatch. Full barriers stand around
     * all such commands of one render pass, and the program's compute state is restored after them.
     */
    public void before(List<? extends Cmd> commands) {
        pass.interludes.before(commandBuffer(), commands);
    }

    /** The same, after the render pass or this dispatch. */
    public void after(List<? extends Cmd> commands) {
        pass.interludes.after(commandBuffer(), commands);
    }

    /** Equal for the draws that share their {@link #before} and {@link #after}. */
    public Object interlude() {
        return pass.interludes.identity(commandBuffer());
    }

    private void bindVertices(int binding, Range range) {
        pass.emit(
                new CmdBindVertexBuffers(commandBuffer(), binding, Longs.of(range.buffer()), Longs.of(range.offset())));
    }
}
