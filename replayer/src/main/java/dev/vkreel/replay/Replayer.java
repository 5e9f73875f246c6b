package dev.vkreel.replay;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.check.Requirements;
import dev.vkreel.replay.memory.Addresses;
import dev.vkreel.replay.memory.Memory;
import dev.vkreel.replay.memory.ShiftedAddresses;
import dev.vkreel.replay.picture.Downloads;
import dev.vkreel.replay.picture.Picture;
import dev.vkreel.replay.picture.Readbacks;
import dev.vkreel.replay.picture.Verifier;
import dev.vkreel.replay.present.PresentLayouts;
import dev.vkreel.replay.present.Screen;
import dev.vkreel.replay.present.Swapchains;
import dev.vkreel.replay.stage.Context;
import dev.vkreel.replay.stage.DescriptorPools;
import dev.vkreel.replay.stage.Externals;
import dev.vkreel.replay.stage.Omissions;
import dev.vkreel.replay.stage.Pipelines;
import dev.vkreel.replay.stage.QueueFamilies;
import dev.vkreel.replay.stage.Setup;
import dev.vkreel.replay.stage.ShaderReplacement;
import dev.vkreel.replay.stage.Stage;
import dev.vkreel.replay.stage.Tracking;
import dev.vkreel.replay.sync.Polls;
import dev.vkreel.replay.sync.RetiredTimelines;
import dev.vkreel.replay.sync.Waits;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.EventStream;
import dev.vkreel.trace.FrameBy;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.Call;
import dev.vkreel.vulkan.call.Cmd;
import dev.vkreel.vulkan.device.Backend;
import dev.vkreel.vulkan.device.DeviceFault;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.table.EnumNames;
import java.util.ArrayList;
import java.util.List;

/** Runs one trace on one backend. */
public final class Replayer {
    private final ReplayOptions options;
    private final Observer observer;
    private final FrameBy frameBy;
    private final Context context;
    private final Memory memory;
    private final Addresses addresses;
    private final ShiftedAddresses shifted;
    private final Polls polls;
    private final Verifier verifier;
    private final Line line;
    private long calls;
    private long frames;
    private long timedFrames;
    private long differingResults;
    private long nanoseconds;
    private boolean timing;

    private Replayer(Backend backend, FrameBy frameBy, ReplayOptions options, Observer observer) {
        this.options = options;
        this.observer = observer;
        this.frameBy = frameBy;
        context = new Context(
                backend,
                options.restriction() == null ? backend.description() : options.restriction(),
                observer::warning);
        memory = new Memory(context);
        addresses = new Addresses(context, memory);
        shifted = new ShiftedAddresses(context, memory, addresses);
        polls = new Polls(context);
        verifier = new Verifier(context, memory, addresses, shifted);
        List<Stage> stages = new ArrayList<>(List.of(
                new Omissions(context),
                new Setup(context),
                new Externals(context),
                new Swapchains(context, memory, new Frames()),
                new PresentLayouts(context),
                new Pipelines(context),
                new ShaderReplacement(context, options.shaders()),
                new Requirements(context),
                new Tracking(context),
                addresses,
                new Waits(context),
                shifted,
                polls));
        if (RetiredTimelines.isNeededOn(backend.description())) stages.add(new RetiredTimelines(context));
        Readbacks readbacks =
                options.pictures() ? new Readbacks(context, memory, options.frames(), observer::picture) : null;
        stages.add(new Downloads(context, readbacks, options.verify() ? verifier : null));
        if (readbacks != null) stages.add(readbacks);
        stages.addAll(List.of(new QueueFamilies(context), new DescriptorPools(context), memory));
        line = new Line(stages, backend);
    }

    /**
     * Replays a trace to its end. The backend stays open.
     *
     * @throws Refusal when the device lacks something that the trace uses
     * @throws InvalidCall when a call cannot be run on any device
     * @throws DeviceFault when the device is lost
     */
    public static ReplayReport replay(Trace trace, Backend backend, ReplayOptions options, Observer observer) {
        Replayer replayer = new Replayer(backend, trace.frameBy(), options, observer);
        try (EventStream events = trace.events()) {
            return replayer.run(events);
        } catch (Refusal e) {
            throw new Refusal(replayer.context.located(e.getMessage()), e);

        } catch (DeviceFault e) {
            throw new DeviceFault(replayer.context.located(e.getMessage()), e);
        } catch (RuntimeException e) {
            throw InvalidCall.explain(e, replayer.context::located);
        }
    }

    private ReplayReport run(EventStream events) {
        time(options.frames().contains(1));
        // The JVM compiles a method that is called often much sooner than a loop that never returns.
        boolean more = true;
        while (more) more = step(events);
        observer.draining();
        line.finish();
        if (timing) nanoseconds += System.nanoTime();
        return new ReplayReport(calls, frames, timedFrames, nanoseconds / 1e9, differingResults, verifier.result());
    }

    private boolean step(EventStream events) {
        Event event = events.next();
        if (event instanceof Event.Called called) {
            if (frames >= options.stopAfter()) return false;
            call(called);
        } else if (event != null) {
            note(event);
        }
        return event != null;
    }

    private void call(Event.Called called) {
        context.moveTo(called);
        observer.call(called);
        Call call = called.call();
        Call answer = line.execute(call);
        calls++;
        if (call instanceof Cmd) return;
        if (answer.result() != call.result() && called.returned()) compareResults(call, answer);
        if (frameBy.endsFrame(call)) {
            frames++;
            if (timing) timedFrames++;
            time(options.frames().contains(frames + 1));
        }
    }

    private void compareResults(Call captured, Call replayed) {
        String text = "the device answers " + EnumNames.of("VkResult", replayed.result())
                + ", where the capture's answered " + EnumNames.of("VkResult", captured.result());
        if (replayed.result() < VK_SUCCESS) throw new Refusal(text);
        differingResults++;
        context.warn(text);
    }

    /** Work of the frames on one side of a boundary must not count for the other. */
    private void time(boolean chosen) {
        if (chosen == timing) return;
        polls.settle();
        nanoseconds += chosen ? -System.nanoTime() : System.nanoTime();
        timing = chosen;
    }

    private void note(Event event) {
        switch (event) {
            case Event.MemoryWrite write -> {
                shifted.prepareFor(write);
                addresses.write(write);
            }
            case Event.DeviceSeen seen -> context.objects().accept(seen);
            case Event.ResourceLayout layout -> memory.note(layout);
            case Event.Screenshot screenshot -> {
                if (options.verify()) verifier.expect(screenshot);
            }
            case Event.Readback readback -> {
                if (options.verify()) verifier.compare(readback);
                observer.readback(readback, () -> verifier.rows(readback));
            }
            case Event.Download download -> {
                if (options.verify()) verifier.compare(download);
            }
            case Event.Edit edit -> verifier.note(edit);
            case Event.Unknown unknown -> throw unknown.refusal();
            case Event.Called _, Event.Note _, Event.Unfinished _, Event.Ended _ -> {}
        }
    }

    private final class Frames implements Screen {
        @Override
        public boolean wants(long swapchain) {
            return isSaved() || observer.watchesFrames() || verifier.expects(swapchain);
        }

        @Override
        public void show(long swapchain, Picture frame) {
            verifier.compare(swapchain, frame);
            if (isSaved()) observer.picture(frame);
            if (observer.watchesFrames()) observer.frame(frame);
        }

        private boolean isSaved() {
            return options.pictures() && options.frames().contains(context.frame());
        }
    }
}
