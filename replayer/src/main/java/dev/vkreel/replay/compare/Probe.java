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
import dev.vkreel.replay.picture.Texels;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Event.Called;
import dev.vkreel.trace.Trace;
import dev.vkreel.trace.objects.ObjectTracker;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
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
        this.trace = new Rewritten(trace, KeptLayouts::new);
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
        Snapshot snapshot = new Snapshot((piece, data) -> outputs.accept(output(piece, data)));
        snapshot.take(runner, new Rewritten(trace, () -> new Stop(snapshot, true)));
    }

    /** Gives by name the images and buffers that any command so far could write. */
    void written(Runner runner, BiConsumer<String, Contents> outputs) {
        AtomicReference<Stop> latest = new AtomicReference<>();
        Snapshot snapshot = new Snapshot((piece, data) ->
                outputs.accept(name(piece), Objects.requireNonNull(latest.get()).contents(piece, data)));
        snapshot.take(runner, new Rewritten(trace, () -> {
            Stop stop = new Stop(snapshot, false);
            latest.set(stop);
            return stop;
        }));
    }

    private static Output output(Piece piece, Bytes data) {
        if (!(piece instanceof Piece.Texels texels)) return new Output(name(piece), 0, 0, data);
        Contents.Image image = image(texels, data);
        return new Output(
                name(piece),
                image.width(),
                image.texels().count() / image.width(),
                image.texels().rgba());
    }

    private static Contents.Image image(Piece.Texels piece, Bytes data) {
        VkExtent3D extent = piece.shape().extent(piece.which());
        int rows = extent.height() * extent.depth();
        Format format = piece.shape().format().aspect(piece.which().aspectMask());
        return new Contents.Image(
                extent.width(),
                Texels.of(format, data.segment(), data.size() / rows, extent.width(), rows)
                        .withoutPadding());
    }

    private static String name(Piece piece) {
        long id = piece.resource().id();
        if (!(piece instanceof Piece.Texels(ImageShape _, VkImageSubresource which))) {
            long offset = ((Piece.Span) piece).offset();
            return "buffer-" + id + (offset == 0 ? "" : "-at-" + offset);
        }
        return "image-" + id + (which.mipLevel() == 0 ? "" : "-level-" + which.mipLevel())
                + (which.arrayLayer() == 0 ? "" : "-layer-" + which.arrayLayer())
                + (which.aspectMask() == VK_IMAGE_ASPECT_DEPTH_BIT
                        ? "-depth"
                        : which.aspectMask() == VK_IMAGE_ASPECT_STENCIL_BIT ? "-stencil" : "");
    }

    private final class Stop extends CleanEnd implements Execution.Listener {
        private final Execution execution = new Execution(this);
        private final Touched touched = new Touched();
        private final Transfers transfers = new Transfers();
        private final Predicate<Called> stop = stops.get();
        private final @Nullable Snapshot snapshot;
        private final boolean bound;
        private boolean fetching;

        Stop(@Nullable Snapshot snapshot, boolean bound) {
            this.snapshot = snapshot;
            this.bound = bound;
        }

        Contents contents(Piece piece, Bytes data) {
            if (piece instanceof Piece.Texels texels) return image(texels, data);
            long buffer = piece.resource().id();
            long offset = ((Piece.Span) piece).offset();
            return touched.written().contains(buffer)
                    ? transfers.contents(buffer, offset, data)
                    : transfers.onlyWritten(buffer, offset, data);
        }

        @Override
        public void runs(Called command) {
            if (fetching) return;
            touched.add(command.call(), execution);
            transfers.runs(command.call(), execution);
        }

        @Override
        public void ends(TrackedObject object) {
            transfers.forget(object.id());
        }

        @Override
        public boolean rewrite(Event event, Consumer<Event> next) {
            Consumer<Event> out = written -> {
                execution.accept(written);
                pass(written, next);
            };
            if (!(event instanceof Called called)) {
                if (!(event instanceof Event.Readback
                        || event instanceof Event.Download
                        || event instanceof Event.Screenshot)) out.accept(event);
                return true;
            }
            transfers.called(called, execution.objects());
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
            fetching = true;
            Stream<Long> resources = bound
                    ? Touched.boundAt(reached, execution).stream()
                    : Stream.concat(touched.written().stream(), transfers.destinations().stream())
                            .distinct();
            List<Piece> pieces = resources
                    .map(objects::find)
                    .filter(resource -> resource != null && resource.createdBy().dispatchedOn() == device)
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
