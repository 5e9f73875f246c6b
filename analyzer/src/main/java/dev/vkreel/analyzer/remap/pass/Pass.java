package dev.vkreel.analyzer.remap.pass;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.needs.Needs;
import dev.vkreel.spirv.SpirvException;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Trace;
import dev.vkreel.trace.objects.ObjectTracker;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.feature.Features;
import dev.vkreel.vulkan.profile.Target;
import dev.vkreel.vulkan.struct.*;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/**
 * Rewrites a stream so that it is valid without something. An instance serves one reading of the trace, and must emit
 * the same events each time. Its constructor does no work, since the planner also makes one just to ask what it
 * removes. The planner takes the feature out of device creation.
 */
public abstract class Pass {
    final Deque<Event> output = new ArrayDeque<>();
    final Map<String, Tally> tallies = new LinkedHashMap<>();
    private final Context context;
    private final ObjectTracker objects = new ObjectTracker(this::end);
    private final Map<Long, TrackedObject> justEnded = new HashMap<>();
    private final Map<Long, Deque<Runnable>> cleanups = new HashMap<>();
    private final Set<Long> dropped = new HashSet<>();
    private Event.Called current = Event.Called.of(DeviceWaitIdle.ZERO);
    private long position;
    private long ids;
    private boolean dispatches;

    protected Pass(Context context) {
        this.context = context;
    }

    /** The features, extensions, limits or formats that the output no longer needs, named as the analysis does. */
    public abstract List<String> removes();

    /** What the output may need that the input did not. The planner enables it, or has a later pass remove it. */
    public List<String> needs() {
        return List.of();
    }

    /** Whether to try the pass although nothing that it removes is missing. It stays if it changes something. */
    public boolean mayHelp(Needs device) {
        return false;
    }

    /** Emits what stands for a call. {@link #object} already knows the call's effects. */
    protected abstract void rewrite(Call call);

    /** Emits what stands for an event that is no call. */
    protected void rewriteEvent(Event event) {
        emit(event);
    }

    /** Emits whatever is still held back at the end of the trace. */
    protected void finish() {}

    public final Target target() {
        return context.target;
    }

    public final VkPhysicalDeviceLimits limits() {
        return context.limits();
    }

    /** Whether the target has a feature. */
    public final boolean has(String feature) {
        return context.target.has(Feature.named(feature));
    }

    /** Whether the analysis found that the trace uses this and the target lacks it. */
    public final boolean isMissing(String name) {
        return context.missing.contains(name);
    }

    /** What a reading of the whole input shows. It is made once for each type, and shared by all runs of the pass. */
    protected final <T> T survey(Class<T> type, Function<Trace, T> read) {
        return type.cast(context.surveys.computeIfAbsent(type, _ -> read.apply(context.input)));
    }

    /** The same, for a survey that is written as a pass. Its output is thrown away. */
    protected final <P extends Pass> P rehearse(Class<P> type, Function<Context, P> constructor) {
        return survey(type, trace -> {
            P pass = constructor.apply(new Context(
                    constructor::apply, trace, context.target, context.missing, context.firstId, context.idStep));
            Pass survey = pass;
            trace.forEach(event -> {
                survey.take(event);
                survey.output.clear();
            });
            return pass;
        });
    }

    /** The call being rewritten. Its index is that of the program's call, through any number of passes. */
    public final Event.Called current() {
        return current;
    }

    /** How many calls of the input came before the current one, which is how a survey can name it. */
    public final long position() {
        return position - 1;
    }

    /** The objects of the input. */
    public final ObjectTracker objects() {
        return objects;
    }

    /** An object of the input that exists, or that the current call destroys. */
    public final TrackedObject object(long id) {
        TrackedObject ended = justEnded.isEmpty() ? null : justEnded.get(id);
        return ended != null ? ended : objects.get(id);
    }

    /** The call that made an object. */
    public final <C extends Call> C creation(long id, Class<C> type) {
        Call call = object(id).createdBy();
        if (!type.isInstance(call))
            throw new InvalidCall("object " + id + " was not made by vk" + type.getSimpleName());
        return type.cast(call);
    }

    public final boolean isSecondary(long commandBuffer) {
        return creation(commandBuffer, AllocateCommandBuffers.class)
                        .pAllocateInfo()
                        .level()
                == VK_COMMAND_BUFFER_LEVEL_SECONDARY;
    }

    /** The logical device that an object belongs to. */
    public final long deviceOf(long id) {
        TrackedObject device = object(id).ancestor(VK_OBJECT_TYPE_DEVICE);
        if (device == null) throw new InvalidCall("object " + id + " belongs to no device");
        return device.id();
    }

    /** Whether the program enabled an extension on the device that an object belongs to. */
    public final boolean enables(long id, String extension) {
        return creation(deviceOf(id), CreateDevice.class)
                .pCreateInfo()
                .ppEnabledExtensionNames()
                .contains(extension);
    }

    /** The same, for a feature. */
    public final boolean enablesFeature(long id, String feature) {
        return Features.enabled(creation(deviceOf(id), CreateDevice.class).pCreateInfo())
                .contains(Feature.named(feature));
    }

    public final long newId() {
        return context.firstId + ids++ * context.idStep;
    }

    public final void emit(Call call) {
        if (!dropped.isEmpty() && isAboutDropped(call)) return;
        boolean returned =
                current.returned() || call.command() != current.call().command();
        emit(
                call == current.call()
                        ? current
                        : new Event.Called(current.index(), current.frame(), current.thread(), call, returned));
    }

    /** Everything that the pass emits goes through here. */
    public void emit(Event event) {
        output.add(event);
    }

    /** Notes that an object is not made in the output, so that calls which only name or destroy it are left out. */
    public final void drop(long id) {
        dropped.add(id);
    }

    public final boolean isDropped(long id) {
        return dropped.contains(id);
    }

    /**
     * Runs a cleanup, latest first, just before an object of the input ends. A command buffer's cleanups also run
     * when it is recorded again.
     */
    public final void atEndOf(long owner, Runnable cleanup) {
        cleanups.computeIfAbsent(owner, _ -> new ArrayDeque<>()).push(cleanup);
    }

    /** Emits a call that makes a helper object now, and the call that destroys it at the end of its owner. */
    public final void own(long owner, Call create, Call destroy) {
        emit(create);
        atEndOf(owner, () -> emit(destroy));
    }

    /** Reports that the current call was changed, and that a device with the feature could have done the same. */
    public final void exact(String feature, String how) {
        changed(feature, true, how);
    }

    /** Reports that the current call was changed, and how the picture may differ. */
    public final void approximate(String feature, String how) {
        changed(feature, false, how);
    }

    /** The same, about the first thing that the pass removes and the target lacks. */
    public final void approximate(String how) {
        approximate(
                removes().stream()
                        .filter(this::isMissing)
                        .findFirst()
                        .orElse(removes().getFirst()),
                how);
    }

    public final void changed(String feature, boolean exact, String how) {
        tallies.computeIfAbsent(feature, _ -> new Tally()).add(current, exact, how);
    }

    /** Notes that the pass adds a dispatch of its own, which a query could count. */
    public final void addsDispatch() {
        dispatches = true;
    }

    private void checkCounts(CmdCopyQueryPoolResults copy) {
        VkQueryPoolCreateInfo pool =
                creation(copy.queryPool(), CreateQueryPool.class).pCreateInfo();
        if (pool.queryType() == VK_QUERY_TYPE_PIPELINE_STATISTICS
                && (pool.pipelineStatistics() & VK_QUERY_PIPELINE_STATISTIC_COMPUTE_SHADER_INVOCATIONS_BIT) != 0)
            approximate("pipelineStatisticsQuery", "the GPU copies counts that may include the remap's own dispatches");
    }

    /** To be thrown. The reason follows the call's name: "reads a buffer that the GPU wrote". */
    public final Blocked blocked(String feature, String reason) {
        return new Blocked(feature, current.label() + " " + reason);
    }

    /** The same, about the first thing that the pass removes. */
    public final Blocked blocked(String reason) {
        return blocked(removes().getFirst(), reason);
    }

    final void take(Event event) {
        if (event instanceof Event.Unknown unknown) throw unknown.refusal();
        if (!(event instanceof Event.Called called)) {
            try {
                objects.accept(event);
                rewriteEvent(event);
            } catch (RuntimeException e) {
                throw unusable(e);
            }
            return;
        }
        current = called;
        position++;
        try {
            objects.accept(called);
            if (called.call() instanceof BeginCommandBuffer begin) cleanUp(begin.commandBuffer());
            if (dispatches && called.call() instanceof CmdCopyQueryPoolResults copy) checkCounts(copy);
            rewrite(called.call());
        } catch (SpirvException e) {
            throw blocked("has a shader that cannot be rewritten: " + e.getMessage());
        } catch (RuntimeException e) {
            throw unusable(e);
        }
        if (!justEnded.isEmpty()) {
            dropped.removeAll(justEnded.keySet());
            justEnded.clear();
        }
    }

    private RuntimeException unusable(RuntimeException failure) {
        return InvalidCall.explain(failure, how -> how) instanceof InvalidCall invalid
                ? blocked("breaks Vulkan's rules: " + invalid.getMessage())
                : failure;
    }

    private void end(TrackedObject object) {
        justEnded.put(object.id(), object);
        cleanUp(object.id());
    }

    private void cleanUp(long owner) {
        Deque<Runnable> due = cleanups.remove(owner);
        if (due != null) due.forEach(Runnable::run);
    }

    private boolean isAboutDropped(Call call) {
        if (call instanceof Cmd) return false;
        if (call.destroyed().size() == 1)
            return dropped.contains(call.destroyed().get(0));
        return dropped.contains(
                switch (call) {
                    case SetDebugUtilsObjectNameEXT name -> name.pNameInfo().objectHandle();
                    case SetDebugUtilsObjectTagEXT tag -> tag.pTagInfo().objectHandle();
                    case DebugMarkerSetObjectNameEXT name -> name.pNameInfo().object();
                    case DebugMarkerSetObjectTagEXT tag -> tag.pTagInfo().object();
                    case SetPrivateData data -> data.objectHandle();
                    case GetPrivateData data -> data.objectHandle();
                    case GetPipelineExecutablePropertiesKHR get ->
                        get.pPipelineInfo().pipeline();
                    case GetPipelineExecutableStatisticsKHR get ->
                        get.pExecutableInfo().pipeline();
                    case GetPipelineExecutableInternalRepresentationsKHR get ->
                        get.pExecutableInfo().pipeline();
                    default -> 0L;
                });
    }
}
