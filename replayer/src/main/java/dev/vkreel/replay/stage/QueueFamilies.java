package dev.vkreel.replay.stage;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.replay.stage.Barriers.Transition;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.table.EnumNames;
import dev.vkreel.vulkan.value.Floats;
import dev.vkreel.vulkan.value.IdMap;
import dev.vkreel.vulkan.value.Ints;
import java.util.List;

/**
 * Keeps a device's queues where the replay device has the same ones, and otherwise runs them all on one queue that can
 * do everything. One queue cannot deadlock, because no submission reaches it before those that it waits for.
 */
public final class QueueFamilies extends Stage {
    private static final int WORK = VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT;

    /** The one family of each device whose queues are merged. */
    private final IdMap<Integer> merged = new IdMap<>();

    public QueueFamilies(Context context) {
        super(context);
    }

    @Override
    public boolean watches(Command command) {
        return Barriers.areIn(command);
    }

    @Override
    public Call execute(Call call) {
        if (call instanceof Cmd cmd)
            return pass(
                    Barriers.areIn(call.command())
                            ? new Barriers(each -> transition(cmd.commandBuffer(), each)).rewrite(call)
                            : call);
        if (call instanceof CreateDevice create) return createDevice(create);
        Integer family =
                call instanceof DestroyDevice ? merged.remove(call.dispatchedOn()) : merged.get(call.dispatchedOn());
        return pass(family == null ? call : onFamily(call, family));
    }

    private static Call onFamily(Call call, int family) {
        return switch (call) {
            case GetDeviceQueue get -> get.withQueueFamilyIndex(family).withQueueIndex(0);
            case GetDeviceQueue2 get -> get.withPQueueInfo(VkDeviceQueueInfo2.ZERO.withQueueFamilyIndex(family));
            case CreateCommandPool create ->
                create.withPCreateInfo(create.pCreateInfo().withQueueFamilyIndex(family));
            case CreateBuffer create ->
                create.withPCreateInfo(create.pCreateInfo()
                        .withSharingMode(VK_SHARING_MODE_EXCLUSIVE)
                        .withPQueueFamilyIndices(Ints.EMPTY)
                        .withQueueFamilyIndexCount(0));
            case CreateImage create ->
                create.withPCreateInfo(create.pCreateInfo()
                        .withSharingMode(VK_SHARING_MODE_EXCLUSIVE)
                        .withPQueueFamilyIndices(Ints.EMPTY)
                        .withQueueFamilyIndexCount(0));
            default -> call;
        };
    }

    private Call createDevice(CreateDevice call) {
        List<VkQueueFamilyProperties> theirs =
                context.captured(call.physicalDevice()).queueFamilies();
        List<VkQueueFamilyProperties> mine = context.device().queueFamilies();
        boolean same = true;
        int needed = 0;
        for (VkDeviceQueueCreateInfo queues : call.pCreateInfo().pQueueCreateInfos()) {
            int index = queues.queueFamilyIndex();
            boolean described = index >= 0 && index < theirs.size();
            needed |= described ? theirs.get(index).queueFlags() : WORK;
            same &= described
                    && index < mine.size()
                    && mine.get(index)
                            .withQueueCount(0)
                            .equals(theirs.get(index).withQueueCount(0))
                    && queues.queueCount() <= mine.get(index).queueCount();
        }
        if (same || call.pDevice() == 0) return pass(call);
        int family = universal(needed);
        merged.put(call.pDevice(), family);
        VkDeviceQueueCreateInfo one =
                VkDeviceQueueCreateInfo.ZERO.withQueueFamilyIndex(family).withPQueuePriorities(Floats.of(1));
        return pass(call.withPCreateInfo(call.pCreateInfo().withPQueueCreateInfos(List.of(one))));
    }

    /** Sparse binding is only wished for, since a trace that uses it is refused by its features. */
    private int universal(int needed) {
        List<VkQueueFamilyProperties> families = context.device().queueFamilies();
        for (int wanted : new int[] {WORK | (needed & VK_QUEUE_SPARSE_BINDING_BIT), WORK, needed & WORK}) {
            for (int i = 0; i < families.size(); i++) {
                if ((families.get(i).queueFlags() & wanted) == wanted) return i;
            }
        }
        throw new Refusal("the device has no queue family with " + EnumNames.of("VkQueueFlags", needed & WORK));
    }

    private Transition transition(long commandBuffer, Transition captured) {
        int src = captured.srcFamily();
        int dst = captured.dstFamily();
        if (src == VK_QUEUE_FAMILY_IGNORED && dst == VK_QUEUE_FAMILY_IGNORED) return captured;
        boolean withOutside = src < 0 || dst < 0;
        TrackedObject pool = context.objects().get(commandBuffer).parent();
        if (pool == null || (!withOutside && merged.get(context.deviceOf(commandBuffer)) == null)) return captured;
        // Both halves of an ownership transfer name its change of layout, which must happen only once.
        boolean acquires = !withOutside
                && src != dst
                && context.creation(pool.id(), CreateCommandPool.class)
                                .pCreateInfo()
                                .queueFamilyIndex()
                        == dst;
        return new Transition(
                VK_QUEUE_FAMILY_IGNORED,
                VK_QUEUE_FAMILY_IGNORED,
                acquires ? captured.newLayout() : captured.oldLayout(),
                captured.newLayout());
    }
}
