package dev.vkreel.replay.driver;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.Backend;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.device.DeviceFault;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.IdMap;
import dev.vkreel.vulkan.value.Longs;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One device of a real driver. An instance is made without the layers that its call names, and without the instance
 * extensions that the loader lacks. All else goes to the driver as it is.
 */
public final class DriverBackend implements Backend {
    private static final String DEBUG_UTILS = "VK_EXT_debug_utils";

    private final Drivers drivers;
    private final int index;
    private final @Nullable Messenger messenger;
    private final Session session = new Session();
    private final IdMap<Instance> instances = new IdMap<>();
    private final IdMap<Long> allocationSizes = new IdMap<>();
    private final IdMap<MemorySegment> mappings = new IdMap<>();

    /** The ids of the backend's own objects lie far from those of traces and of the replayer. */
    private long nextId = Long.MIN_VALUE;

    private boolean lost;
    private boolean closed;

    private record Instance(long physicalDevice, long messenger) {}

    DriverBackend(Drivers drivers, int index, @Nullable Messenger messenger) {
        this.drivers = drivers;
        this.index = index;
        this.messenger = messenger;
    }

    @Override
    public DeviceDescription description() {
        return drivers.description(index);
    }

    @Override
    @SuppressWarnings("unchecked") // A call's answer is a record of its own type.
    public <C extends Call> C execute(C call) {
        return (C) (call instanceof Cmd command ? session.record(command) : answer(call));
    }

    private Call answer(Call call) {
        Call answer = switch (call.command().canonical()) {
            case vkCreateInstance -> createInstance((CreateInstance) call);
            case vkDestroyInstance -> destroyInstance((DestroyInstance) call);
            case vkDestroyDevice -> call.dispatchedOn() == 0 ? call : session.execute(call);
            case vkEnumeratePhysicalDevices -> enumerate((EnumeratePhysicalDevices) call);
            case vkEnumeratePhysicalDeviceGroups -> enumerate((EnumeratePhysicalDeviceGroups) call);
            case vkCreateDescriptorUpdateTemplate ->
                session.execute(TemplateData.repack((CreateDescriptorUpdateTemplate) call));
            default -> noteMemory(session.execute(call));
        };
        if (answer.result() == VK_ERROR_DEVICE_LOST) {
            lost = true;
            throw new DeviceFault("the device was lost");
        }
        return answer;
    }

    @Override
    public MemorySegment mapping(long memory) {
        MemorySegment mapping = mappings.get(memory);
        if (mapping == null) throw new InvalidCall("memory " + memory + " is not mapped");
        return mapping;
    }

    @Override
    public MemorySegment download() {
        return session.download();
    }

    /** Names a surface that a window system makes from an instance's handle. */
    public void adoptSurface(long instance, long surface, LongUnaryOperator create) {
        long handle = create.applyAsLong(session.handle(VK_OBJECT_TYPE_INSTANCE, instance));
        session.adopt(instance, VK_OBJECT_TYPE_SURFACE_KHR, surface, handle);
    }

    /** Destroys the devices and instances that are left. Their objects are not reported as leaks. */
    @Override
    public void close() {
        if (lost || closed) return;
        closed = true;
        if (messenger != null) messenger.mute();
        for (long device : session.living(VK_OBJECT_TYPE_DEVICE)) {
            session.execute(new DeviceWaitIdle(device, VK_SUCCESS));
            session.execute(new DestroyDevice(device));
        }
        for (long instance : session.living(VK_OBJECT_TYPE_INSTANCE)) destroyInstance(new DestroyInstance(instance));
        if (messenger != null) messenger.close();
        session.close();
    }

    private CreateInstance createInstance(CreateInstance call) {
        List<String> extensions = new ArrayList<>(call.pCreateInfo().ppEnabledExtensionNames());
        extensions.removeIf(name -> !drivers.hasInstanceExtension(name));
        if (messenger != null && !extensions.contains(DEBUG_UTILS)) extensions.add(DEBUG_UTILS);
        CreateInstance made = session.execute(call.withPCreateInfo(call.pCreateInfo()
                .withPNext(Chain.EMPTY)
                .withFlags(0)
                .withPpEnabledLayerNames(messenger == null ? List.of() : List.of(Messenger.LAYER))
                .withPpEnabledExtensionNames(extensions)));
        if (messenger != null && made.result() == VK_ERROR_LAYER_NOT_PRESENT)
            throw new Refusal(
                    "the validation layer is installed but cannot be loaded; VK_LOADER_DEBUG=error shows why");
        if (made.pInstance() != 0) {
            long listener = nextId++;
            if (messenger != null) messenger.attach(session, made.pInstance(), listener);
            instances.put(made.pInstance(), new Instance(findDevice(made.pInstance()), listener));
        }
        return made;
    }

    /** Instances need not list the devices in one order, so the device is found by name. */
    private long findDevice(long instance) {
        long first = nextId;
        List<String> names = Drivers.enumerate(session, instance, first);
        nextId += names.size();
        String name = drivers.names().get(index);
        int namesakesBefore = Collections.frequency(drivers.names().subList(0, index), name);
        for (int i = 0; i < names.size(); i++) {
            if (names.get(i).equals(name) && namesakesBefore-- == 0)
                return session.handle(VK_OBJECT_TYPE_PHYSICAL_DEVICE, first + i);
        }
        throw new Refusal(name + " is not offered to this instance");
    }

    private DestroyInstance destroyInstance(DestroyInstance call) {
        Instance instance = instances.remove(call.instance());
        if (instance == null) return call;
        if (messenger != null)
            session.execute(new DestroyDebugUtilsMessengerEXT(call.instance(), instance.messenger()));
        return session.execute(call);
    }

    private EnumeratePhysicalDevices enumerate(EnumeratePhysicalDevices call) {
        standFor(call.instance(), call.pPhysicalDevices());
        return call.withPPhysicalDeviceCount(Math.max(1, call.pPhysicalDevices().size()))
                .withResult(VK_SUCCESS);
    }

    private EnumeratePhysicalDeviceGroups enumerate(EnumeratePhysicalDeviceGroups call) {
        call.pPhysicalDeviceGroupProperties().forEach(group -> standFor(call.instance(), group.physicalDevices()));
        return call.withPPhysicalDeviceGroupCount(
                        Math.max(1, call.pPhysicalDeviceGroupProperties().size()))
                .withResult(VK_SUCCESS);
    }

    private void standFor(long instanceId, Longs ids) {
        Instance instance = instances.get(instanceId);
        if (instance == null) throw new InvalidCall("object " + instanceId + " is no living instance");
        for (long id : ids.toArray()) {
            if (id != 0) session.adopt(instanceId, VK_OBJECT_TYPE_PHYSICAL_DEVICE, id, instance.physicalDevice());
        }
    }

    private Call noteMemory(Call answer) {
        if (answer.result() != VK_SUCCESS) return answer;
        switch (answer) {
            case AllocateMemory call
            when call.pMemory() != 0 ->
                allocationSizes.put(call.pMemory(), call.pAllocateInfo().allocationSize());
            case MapMemory call -> mapped(call.memory(), call.offset(), call.size());
            case MapMemory2 call ->
                mapped(
                        call.pMemoryMapInfo().memory(),
                        call.pMemoryMapInfo().offset(),
                        call.pMemoryMapInfo().size());
            case UnmapMemory call -> mappings.remove(call.memory());
            case UnmapMemory2 call -> mappings.remove(call.pMemoryUnmapInfo().memory());
            case FreeMemory call -> {
                mappings.remove(call.memory());
                allocationSizes.remove(call.memory());
            }
            default -> {}
        }
        return answer;
    }

    @SuppressWarnings("restricted") // The driver has mapped exactly this range.
    private void mapped(long memory, long offset, long size) {
        Long allocated = allocationSizes.get(memory);
        long rest = allocated == null ? 0 : Math.max(0, allocated - offset);
        mappings.put(
                memory,
                MemorySegment.ofAddress(session.returnedPointer()).reinterpret(size < 0 ? rest : Math.min(size, rest)));
    }
}
