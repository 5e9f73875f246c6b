package dev.vkreel.replay.compare;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.history.CleanEnd;
import dev.vkreel.replay.history.Commands;
import dev.vkreel.replay.history.Execution;
import dev.vkreel.replay.history.ImageShape;
import dev.vkreel.replay.history.Pass;
import dev.vkreel.replay.history.Piece;
import dev.vkreel.replay.history.Rewritten;
import dev.vkreel.replay.history.Runner;
import dev.vkreel.replay.history.Snapshot;
import dev.vkreel.replay.history.Workbench;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Event.Called;
import dev.vkreel.trace.Trace;
import dev.vkreel.trace.objects.ObjectTracker;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.format.Rgba8;
import dev.vkreel.vulkan.format.TexelCodec;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import java.lang.foreign.MemorySegment;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs a trace up to one command, even in the middle of a pass, and reads images and buffers back. */
public final class Probe {
    private final Trace trace;
    private final Supplier<Predicate<Called>> stops;
    private @Nullable Step step;

    /** A level and layer of an image as rows of RGBA, or bytes of a buffer, whose width and height are 0. */
    public record Output(String name, int width, int height, Bytes bytes) {}

    private Probe(Trace trace, Supplier<Predicate<Called>> stops) {
        this.trace = trace;
        this.stops = stops;
    }

    /** Stops when the command that this call recorded has run for the first time. */
    public static Probe afterCall(Trace trace, long call) {
        return new Probe(trace, () -> command -> command.index() == call);
    }

    /** Stops after a draw, dispatch or transfer, counted from 0 in execution order. */
    static Probe afterAction(Trace trace, int ordinal) {
        return new Probe(trace, () -> {
            AtomicLong seen = new AtomicLong();
            return command -> Commands.isAction(command.call()) && seen.getAndIncrement() == ordinal;
        });
    }

    /** The command that it stops at, or null when no submission runs it. Nothing is replayed for this. */
    public @Nullable Step step() {
        new Rewritten(trace, () -> new Stop(null, false)).forEach(_ -> {});
        return step;
    }

    /** Gives the attachments and the buffers that are bound at the command. */
    public void bound(Runner runner, Consumer<Output> outputs) {
        run(runner, outputs, true);
    }

    /** Gives the images and buffers that any command so far could write. Depth and stencil come as a word a texel. */
    void written(Runner runner, Consumer<Output> outputs) {
        run(runner, outputs, false);
    }

    private void run(Runner runner, Consumer<Output> outputs, boolean bound) {
        Snapshot snapshot = new Snapshot((piece, data) -> outputs.accept(output(piece, data, bound)));
        snapshot.take(runner, new Rewritten(trace, () -> new Stop(snapshot, bound)));
    }

    private static Output output(Piece piece, Bytes data, boolean toLookAt) {
        long id = piece.resource().id();
        if (!(piece instanceof Piece.Texels(ImageShape shape, VkImageSubresource which))) {
            long offset = ((Piece.Span) piece).offset();
            return new Output("buffer-" + id + (offset == 0 ? "" : "-at-" + offset), 0, 0, data);
        }
        VkExtent3D extent = shape.extent(which);
        int rows = extent.height() * extent.depth();
        String name = "image-" + id + (which.mipLevel() == 0 ? "" : "-level-" + which.mipLevel())
                + (which.arrayLayer() == 0 ? "" : "-layer-" + which.arrayLayer())
                + (which.aspectMask() == VK_IMAGE_ASPECT_DEPTH_BIT
                        ? "-depth"
                        : which.aspectMask() == VK_IMAGE_ASPECT_STENCIL_BIT ? "-stencil" : "");
        Format format = shape.format().aspect(which.aspectMask());
        if (!toLookAt && !format.isColor()) return new Output(name, 0, 0, words(format, data));
        return new Output(
                name,
                extent.width(),
                rows,
                Bytes.wrap(Rgba8.convert(format, data.segment(), data.size() / rows, extent.width(), rows)));
    }

    /** Eight bits would hide most differences in depth. */
    private static Bytes words(Format aspect, Bytes texels) {
        TexelCodec codec = TexelCodec.of(aspect);
        int channel = aspect.components().getFirst().channel();
        int[] words = new int[texels.size() / aspect.blockSize()];
        int[] texel = new int[4];
        MemorySegment memory = texels.segment();
        for (int i = 0; i < words.length; i++) {
            codec.decode(memory, (long) i * aspect.blockSize(), texel);
            words[i] = texel[channel];
        }
        return Bytes.copyOf(MemorySegment.ofArray(words));
    }

    private final class Stop extends CleanEnd implements Execution.Listener {
        private final Execution execution = new Execution(this);
        private final Touched touched = new Touched();
        private final Predicate<Called> stop = stops.get();
        private final @Nullable Snapshot snapshot;
        private final boolean bound;

        Stop(@Nullable Snapshot snapshot, boolean bound) {
            this.snapshot = snapshot;
            this.bound = bound;
        }

        @Override
        public void runs(Called command) {
            touched.add(command.call(), execution);
        }

        @Override
        public boolean rewrite(Event event, Consumer<Event> next) {
            Consumer<Event> out = written -> {
                execution.accept(written);
                pass(written, next);
            };
            if (!(event instanceof Called called)) {
                if (!(event instanceof Event.Readback || event instanceof Event.Screenshot)) out.accept(event);
                return true;
            }
            if (called.call() instanceof GetBufferDeviceAddress address)
                touched.written().add(address.pInfo().buffer());
            List<Called> commands = execution.submittedBy(called.call());
            for (int i = 0; i < commands.size(); i++) {
                if (stop.test(commands.get(i))) {
                    stopAt(called, commands.subList(0, i + 1), out);
                    return false;
                }
            }
            out.accept(
                    called.with(Snapshot.copyable(Truncation.storing(called.call()), VK_IMAGE_USAGE_TRANSFER_SRC_BIT)));
            return true;
        }

        private void stopAt(Called submit, List<Called> commands, Consumer<Event> out) {
            Step reached = describe(submit, commands);
            step = reached;
            if (snapshot == null) return;
            ObjectTracker objects = execution.objects();
            long device = objects.get(submit.call().dispatchedOn()).createdBy().dispatchedOn();
            out.accept(Called.of(new DeviceWaitIdle(device, VK_SUCCESS)));
            Workbench bench = new Workbench(
                    Workbench.bestQueue(objects, device).orElseThrow(),
                    objects,
                    new AtomicLong(execution.highestId())::incrementAndGet,
                    out);
            bench.run(Truncation.closed(commands, objects));
            List<Piece> pieces = (bound ? Touched.boundAt(reached, execution) : touched.written())
                    .stream()
                            .map(objects::find)
                            .filter(resource ->
                                    resource != null && resource.createdBy().dispatchedOn() == device)
                            .flatMap(this::pieces)
                            .toList();
            snapshot.fetch(pieces, execution.layouts(), bench);
        }

        private Stream<Piece> pieces(TrackedObject resource) {
            TrackedObject.Binding binding = resource.binding();
            if (binding == null
                    ? !(resource.createdBy() instanceof GetSwapchainImagesKHR)
                    : execution.objects().find(binding.memory().id()) == null) return Stream.empty();
            if (resource.createdBy() instanceof CreateBuffer create)
                return Piece.Span.all(resource, create.pCreateInfo().size(), false).stream();
            ImageShape shape = ImageShape.of(resource);
            Format format = shape.format();
            boolean readable = !format.isCompressed()
                    && !format.isYcbcr()
                    && (format.isColor() || shape.info().samples() == VK_SAMPLE_COUNT_1_BIT);
            return execution.layouts().of(shape).stream()
                    .filter(part -> readable && part.layout() != VK_IMAGE_LAYOUT_UNDEFINED)
                    .flatMap(part -> Piece.Texels.all(shape, part.which()).stream())
                    .filter(piece -> bound
                            || format.isColor()
                            || touched.wasCleared(
                                    resource.id(),
                                    ((Piece.Texels) piece).which().aspectMask()));
        }

        private Step describe(Called submit, List<Called> commands) {
            Called last = commands.getLast();
            int bindPoint = last.call().command().name().startsWith("vkCmdDispatch")
                    ? VK_PIPELINE_BIND_POINT_COMPUTE
                    : VK_PIPELINE_BIND_POINT_GRAPHICS;
            Map<Object, Called> state = new HashMap<>();
            TrackedObject pipeline = null;
            for (Called called : commands) {
                Call call = called.call();
                if (Commands.beginsPass(call)) {
                    state.put(Pass.class, called);
                } else if (Commands.endsPass(call)) {
                    state.remove(Pass.class);
                } else if (Commands.setsState(call)
                        && call.dispatchedOn() == last.call().dispatchedOn()
                        && !(call instanceof CmdBindPipeline other && other.pipelineBindPoint() != bindPoint)) {
                    state.put(Commands.slot(call), called);
                    if (call instanceof CmdBindPipeline bind && Commands.isDrawOrDispatch(last.call()))
                        pipeline = execution.objects().find(bind.pipeline());
                }
            }
            return new Step(
                    last,
                    submit,
                    pipeline,
                    state.values().stream()
                            .sorted(Comparator.comparingLong(Called::index))
                            .toList());
        }
    }
}
