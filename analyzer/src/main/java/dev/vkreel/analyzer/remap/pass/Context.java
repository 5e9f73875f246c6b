package dev.vkreel.analyzer.remap.pass;

import dev.vkreel.trace.Event;
import dev.vkreel.trace.EventStream;
import dev.vkreel.trace.FrameBy;
import dev.vkreel.trace.Summary;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.profile.Target;
import dev.vkreel.vulkan.struct.*;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One pass at its place in a plan. As a trace it is the pass's output: each reading runs a new instance of the pass. */
public final class Context implements Trace {
    private final Function<Context, Pass> constructor;
    final Trace input;
    final Target target;
    final Set<String> missing;
    final long firstId;
    final int idStep;
    final Map<Class<?>, Object> surveys = new HashMap<>();
    private Map<String, Tally> tallies = Map.of();
    private boolean blocked;
    private @Nullable VkPhysicalDeviceLimits limits;

    /** The pass numbers its objects {@code firstId}, {@code firstId + idStep} and so on. */
    public Context(
            Function<Context, Pass> constructor,
            Trace input,
            Target target,
            Set<String> missing,
            long firstId,
            int idStep) {
        this.constructor = constructor;
        this.input = input;
        this.target = target;
        this.missing = Set.copyOf(missing);
        this.firstId = firstId;
        this.idStep = idStep;
    }

    VkPhysicalDeviceLimits limits() {
        if (limits == null) limits = target.limits();
        return limits;
    }

    /** Whether the pass has given up. */
    public boolean isBlocked() {
        return blocked;
    }

    /** Null is the end of the trace, where a pass may still give up. */
    private void take(Pass pass, @Nullable Event event) {
        try {
            if (event == null) pass.finish();
            else pass.take(event);
        } catch (Blocked e) {
            blocked = true;
            throw e;
        }
    }

    /** By feature, what the last whole reading changed. */
    public Map<String, Tally> tallies() {
        return tallies;
    }

    @Override
    public String program() {
        return input.program();
    }

    @Override
    public Summary summary() {
        return input.summary();
    }

    @Override
    public FrameBy frameBy() {
        return input.frameBy();
    }

    @Override
    public EventStream events() {
        Pass pass = constructor.apply(this);
        EventStream source = input.events();
        return new EventStream() {
            private boolean ended;

            @Override
            public @Nullable Event next() {
                while (pass.output.isEmpty() && !ended) {
                    Event event = source.next();
                    take(pass, event);
                    if (event == null) {
                        ended = true;
                        tallies = pass.tallies;
                    }
                }
                return pass.output.poll();
            }

            @Override
            public void close() {
                source.close();
            }
        };
    }
}
