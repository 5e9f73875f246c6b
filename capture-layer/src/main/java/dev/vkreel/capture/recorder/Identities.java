package dev.vkreel.capture.recorder;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.codec.Decoder;
import dev.vkreel.vulkan.codec.Origin;
import dev.vkreel.vulkan.value.IdMap;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Unpacks messages, with an id that is never reused in place of each of the driver's handles. A handle that names no
 * live object becomes 0: it is junk in a field that is ignored.
 */
final class Identities extends Decoder {
    /** By handle, the oldest object that has it. Objects of different types or devices may share one. */
    private final IdMap<Identity> byHandle = new IdMap<>();

    private final IdMap<Identity> byId = new IdMap<>();

    /** The objects that the current message made or found. */
    private final List<Identity> fresh = new ArrayList<>();

    /** What the current message's first handle names, and so whose device the others belong to. */
    private @Nullable Identity subject;

    /** The swapchain that the current message has named. */
    private @Nullable Identity swapchain;

    /** The type of object that the current call destroys. */
    private int ending;

    private long lastId;

    private static final class Identity {
        final long id;
        final long handle;
        final int type;
        final long device;

        @Nullable
        Identity sameHandle;

        @Nullable
        Identity owner;

        /** The objects that end with this one. */
        @Nullable
        Set<Identity> owned;

        Identity(long id, long handle, int type, long device) {
            this.id = id;
            this.handle = handle;
            this.type = type;
            this.device = type == VK_OBJECT_TYPE_DEVICE ? id : device;
        }
    }

    void begin(byte[] bytes, int from, int end) {
        reset(bytes, from, end);
        subject = null;
        swapchain = null;
        ending = VK_OBJECT_TYPE_UNKNOWN;
    }

    /** For a call that may destroy something. */
    void expect(Command command) {
        String name = command.name();
        ending = name.startsWith("vkDestroy") || name.startsWith("vkFree")
                ? command.objectType()
                : VK_OBJECT_TYPE_UNKNOWN;
    }

    @Override
    public long handle(int objectType, Origin origin) {
        long handle = u64();
        if (handle == 0) return 0;
        Identity known = origin == Origin.CREATED ? null : find(objectType, handle);
        // A retired swapchain may give up its images, and the next one gets the same handles.
        if (known != null && origin == Origin.FOUND && swapchain != null && !swapchain.equals(known.owner)) {
            forget(known);
            known = null;
        }
        if (known == null) return origin == Origin.GIVEN ? 0 : add(objectType, handle).id;
        if (subject == null) subject = known;
        if (objectType == VK_OBJECT_TYPE_SWAPCHAIN_KHR) swapchain = known;
        return known.id;
    }

    /** Takes note of what a call that was just read has made and ended. */
    void follow(Call call) {
        if (!fresh.isEmpty()) {
            Identity owner = byId.get(
                    switch (call) {
                        case AllocateCommandBuffers allocate ->
                            allocate.pAllocateInfo().commandPool();
                        case AllocateDescriptorSets allocate ->
                            allocate.pAllocateInfo().descriptorPool();
                        case GetSwapchainImagesKHR get -> get.swapchain();
                        default -> call.dispatchedOn();
                    });
            if (owner != null) fresh.forEach(identity -> adopt(owner, identity));
            fresh.clear();
        }
        for (int i = 0; i < call.destroyed().size(); i++) {
            Identity destroyed = byId.get(call.destroyed().get(i));
            if (destroyed != null) forget(destroyed);
        }
        if (call instanceof ResetDescriptorPool reset) {
            Identity pool = byId.get(reset.descriptorPool());
            if (pool != null) forgetOwned(pool);
        }
    }

    /** A driver may give equal objects one handle. Uses then name the oldest, which is destroyed last. */
    private @Nullable Identity find(int type, long handle) {
        Identity found = null;
        for (Identity candidate = byHandle.get(handle); candidate != null; candidate = candidate.sameHandle) {
            if (candidate.type != type) continue;
            if (subject != null && subject.device != 0 && candidate.device != 0 && candidate.device != subject.device)
                continue;
            found = candidate;
            if (type != ending) break;
        }
        return found;
    }

    private Identity add(int type, long handle) {
        Identity added = new Identity(++lastId, handle, type, subject == null ? 0 : subject.device);
        Identity last = byHandle.get(handle);
        if (last == null) {
            byHandle.put(handle, added);
        } else {
            while (last.sameHandle != null) last = last.sameHandle;
            last.sameHandle = added;
        }
        byId.put(added.id, added);
        fresh.add(added);
        return added;
    }

    private static void adopt(Identity owner, Identity identity) {
        if (owner.owned == null) owner.owned = new HashSet<>();
        owner.owned.add(identity);
        identity.owner = owner;
    }

    private void forget(Identity identity) {
        forgetOwned(identity);
        if (identity.owner != null && identity.owner.owned != null) identity.owner.owned.remove(identity);
        byId.remove(identity.id);
        Identity before = byHandle.get(identity.handle);
        if (before == identity) {
            if (identity.sameHandle == null) byHandle.remove(identity.handle);
            else byHandle.put(identity.handle, identity.sameHandle);
            return;
        }
        while (before != null && before.sameHandle != identity) before = before.sameHandle;
        if (before != null) before.sameHandle = identity.sameHandle;
    }

    private void forgetOwned(Identity owner) {
        Set<Identity> owned = owner.owned;
        owner.owned = null;
        if (owned != null) owned.forEach(this::forget);
    }
}
