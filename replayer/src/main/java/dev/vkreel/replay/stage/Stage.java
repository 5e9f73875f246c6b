package dev.vkreel.replay.stage;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.call.Call;
import dev.vkreel.vulkan.call.Command;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.table.EnumNames;
import org.jspecify.annotations.Nullable;

/** One step between a trace and a backend. It answers a call itself, or passes on any calls that it likes. */
public abstract class Stage {
    protected final Context context;
    private @Nullable Stage next;

    protected Stage(Context context) {
        this.context = context;
    }

    /** Returns a call of the same type, with the outputs and result of the replay. */
    public abstract Call execute(Call call);

    /**
     * Whether it must see a {@code vkCmd} command, given by its canonical spelling. One that no stage watches goes
     * straight to the backend. This is asked again after a device is made or a buffer address is asked for.
     */
    public boolean watches(Command command) {
        return false;
    }

    /** The trace is over. Stages hear of it in their order. */
    public void finish() {}

    /** The last stage is followed by the backend. */
    public final void followWith(Stage stage) {
        next = stage;
    }

    @SuppressWarnings("unchecked") // An answer has the type of its call.
    protected final <C extends Call> C pass(C call) {
        return next == null ? context.backend().execute(call) : (C) next.execute(call);
    }

    /** Passes on a call that the replay cannot do without. */
    protected final <C extends Call> C require(C call) {
        C answer = pass(call);
        if (answer.result() < VK_SUCCESS)
            throw new Refusal(
                    "the device answers " + call.command() + " with " + EnumNames.of("VkResult", answer.result()));
        return answer;
    }
}
