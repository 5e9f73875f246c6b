package dev.vkreel.replay.driver;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.table.EnumNames;
import dev.vkreel.vulkan.value.IdMap;
import dev.vkreel.vulkan.value.Longs;
import java.lang.foreign.MemorySegment;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Makes calls on the loader exactly as given, and knows the handle behind each id. */
final class Session implements Marshal.Names, AutoCloseable {
    private final Functions global = new Functions(Loader.getInstanceProcAddr(), 0);
    private final Marshal marshal = new Marshal(this);
    private final IdMap<Entry> objects = new IdMap<>();
    private @Nullable Entry parentOfNew;

    private static final class Entry {
        final long id;
        final int type;
        final long handle;
        final Functions functions;
        final @Nullable Entry parent;

        @Nullable
        IdMap<Entry> children;

        Entry(long id, int type, long handle, Functions functions, @Nullable Entry parent) {
            this.id = id;
            this.type = type;
            this.handle = handle;
            this.functions = functions;
            this.parent = parent;
        }
    }

    @SuppressWarnings("unchecked") // A call's answer is a record of its own type.
    <C extends Call> C execute(C call) {
        marshal.reset();
        Command command = call.command();
        Entry dispatcher = command.dispatchType() == VK_OBJECT_TYPE_UNKNOWN
                ? null
                : entry(command.dispatchType(), call.dispatchedOn());
        long function = (dispatcher == null ? global : dispatcher.functions).of(marshal, command);
        parentOfNew = switch (call) {
            case AllocateCommandBuffers allocate ->
                objects.get(allocate.pAllocateInfo().commandPool());
            case AllocateDescriptorSets allocate ->
                objects.get(allocate.pAllocateInfo().descriptorPool());
            case GetSwapchainImagesKHR images -> objects.get(images.swapchain());
            default -> dispatcher;
        };
        Call answer = NativeCalls.invoke(marshal, function, call);
        Longs destroyed = call.destroyed();
        for (int i = 0; i < destroyed.size(); i++) forget(objects.get(destroyed.get(i)));
        if (call instanceof ResetDescriptorPool reset)
            forgetChildren(entry(VK_OBJECT_TYPE_DESCRIPTOR_POOL, reset.descriptorPool()));
        return (C) answer;
    }

    /** The short way, for the calls that make and end nothing. */
    Call record(Cmd call) {
        marshal.reset();
        Command command = call.command();
        long function = entry(VK_OBJECT_TYPE_COMMAND_BUFFER, call.commandBuffer())
                .functions
                .of(marshal, command);
        return NativeCalls.invoke(marshal, function, command.id(), call);
    }

    /** The pointer that the last call, which must be a mapping command, returned. */
    long returnedPointer() {
        return marshal.returnedPointer();
    }

    MemorySegment download() {
        return marshal.lastHostRoom();
    }

    /** A function of an instance, for a call that records cannot express. */
    long function(long instance, Command command) {
        return entry(VK_OBJECT_TYPE_INSTANCE, instance).functions.of(marshal, command);
    }

    /** Names a handle of an instance that was obtained in another way. */
    void adopt(long instance, int objectType, long id, long handle) {
        parentOfNew = entry(VK_OBJECT_TYPE_INSTANCE, instance);
        bind(objectType, id, handle);
    }

    List<Long> living(int objectType) {
        return objects.values().stream()
                .filter(entry -> entry.type == objectType)
                .map(entry -> entry.id)
                .toList();
    }

    @Override
    public long handle(int objectType, long id) {
        return entry(objectType, id).handle;
    }

    @Override
    public void bind(int objectType, long id, long handle) {
        Entry parent = parentOfNew;
        Entry known = objects.get(id);
        if (known != null && known.handle == handle && known.type == objectType) return;
        forget(known);
        Functions functions = parent == null
                ? new Functions(Loader.getInstanceProcAddr(), handle)
                : objectType == VK_OBJECT_TYPE_DEVICE
                        ? new Functions(parent.functions.of(marshal, Command.vkGetDeviceProcAddr), handle)
                        : parent.functions;
        Entry entry = new Entry(id, objectType, handle, functions, parent);
        objects.put(id, entry);
        if (parent != null) {
            if (parent.children == null) parent.children = new IdMap<>();
            parent.children.put(id, entry);
        }
    }

    private Entry entry(int objectType, long id) {
        Entry entry = objects.get(id);
        if (entry == null || entry.type != objectType) {
            throw new InvalidCall("object " + id + " is no living " + EnumNames.of("VkObjectType", objectType));
        }
        return entry;
    }

    private void forget(@Nullable Entry entry) {
        if (entry == null) return;
        forgetChildren(entry);
        objects.remove(entry.id);
        if (entry.parent != null && entry.parent.children != null) entry.parent.children.remove(entry.id);
    }

    private void forgetChildren(Entry parent) {
        IdMap<Entry> children = parent.children;
        parent.children = null;
        if (children != null) children.values().forEach(this::forget);
    }

    @Override
    public void close() {
        marshal.close();
    }
}
