package dev.vkreel.replay.stage;

import dev.vkreel.trace.Event;
import dev.vkreel.vulkan.call.Call;
import dev.vkreel.vulkan.call.Cmd;

/** Tells the object tracker of each call that has run, in the trace's own terms. */
public final class Tracking extends Stage {
    public Tracking(Context context) {
        super(context);
    }

    @Override
    public Call execute(Call call) {
        Call answer = pass(call);
        if (!(call instanceof Cmd) && answer.result() >= 0) context.objects().accept(Event.Called.of(call));
        return answer;
    }
}
