package dev.vkreel.replay.sync;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.stage.Context;
import dev.vkreel.replay.stage.Stage;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.IdMap;
import java.util.ArrayList;
import java.util.List;

/**
 * Destroys a timeline semaphore only when its device has been idle. lavapipe's queue thread still locks a batch's
 * timelines after it has signalled the batch's fence. A replay goes from the wait to the destruction with no pause, so
 * that thread would hang on freed memory, or write to it.
 */
public final class RetiredTimelines extends Stage {
    /** With this many waiting, the replay makes the device idle itself. */
    private static final int MOST_KEPT = 1024;

    private final IdMap<Boolean> timelines = new IdMap<>();
    private final List<DestroySemaphore> kept = new ArrayList<>();

    public RetiredTimelines(Context context) {
        super(context);
        context.onEnd(object -> timelines.remove(object.id()));
    }

    /** Other drivers get each call when the program made it, since a trace is often replayed to show their faults. */
    public static boolean isNeededOn(DeviceDescription device) {
        return device.properties().properties().vendorID() == VK_VENDOR_ID_MESA;
    }

    @Override
    public Call execute(Call call) {
        switch (call) {
            case CreateSemaphore create
            when create.pSemaphore() != 0 -> {
                var type = create.pCreateInfo().pNext().find(VkSemaphoreTypeCreateInfo.class);
                if (type != null && type.semaphoreType() == VK_SEMAPHORE_TYPE_TIMELINE)
                    timelines.put(create.pSemaphore(), true);
            }
            case DestroySemaphore destroy
            when timelines.get(destroy.semaphore()) != null -> {
                kept.add(destroy);
                if (kept.size() >= MOST_KEPT && !context.eventsAwaited()) drain(destroy.device());
                return call;
            }
            case DeviceWaitIdle idle -> {
                Call answer = pass(call);
                release(idle.device());
                return answer;
            }
            case DestroyDevice destroy -> drain(destroy.device());
            default -> {}
        }
        return pass(call);
    }

    private void drain(long device) {
        if (kept.stream().noneMatch(destroy -> destroy.device() == device)) return;
        require(new DeviceWaitIdle(device, VK_SUCCESS));
        release(device);
    }

    private void release(long device) {
        for (DestroySemaphore destroy : kept) {
            if (destroy.device() == device) pass(destroy);
        }
        kept.removeIf(destroy -> destroy.device() == device);
    }
}
