package dev.vkreel.softgpu.device;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.table.Members;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One link in the chain that runs the calls which are not recorded. A call that it does not take goes to the next. */
public abstract class Calls implements CallVisitor {
    private final @Nullable Calls next;
    private @Nullable Call answer;

    Calls(@Nullable Calls next) {
        this.next = next;
    }

    /** The call with this device's outputs and result. */
    public final Call run(Call call) {
        answer = null;
        call.accept(this);
        return answer != null ? answer : withResult(call, VK_SUCCESS);
    }

    @Override
    public void otherwise(Call call) {
        if (next == null) throw new Refusal("soft lacks " + call.command());
        answer = next.run(call);
    }

    /** Gives outputs to a call that succeeds. */
    final void answer(Call answered) {
        answer(answered, VK_SUCCESS);
    }

    final void answer(Call answered, int result) {
        answer = withResult(answered, result);
    }

    /** As many of the answers as the caller has room for. */
    static <T> List<T> fitting(List<T> all, List<T> room) {
        return all.subList(0, Math.min(all.size(), room.size()));
    }

    private static Call withResult(Call call, int result) {
        return call.result() == result ? call : changed(call.getClass(), call, result);
    }

    private static <C extends Call> C changed(Class<C> type, Call call, int result) {
        return Members.with(type, type.cast(call), Map.of("result", result));
    }
}
