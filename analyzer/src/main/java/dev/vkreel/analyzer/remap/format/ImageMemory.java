package dev.vkreel.analyzer.remap.format;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.remap.memory.Buffers;
import dev.vkreel.analyzer.remap.pass.Lists;
import dev.vkreel.analyzer.remap.pass.Pass;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.objects.TrackedObject;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.*;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Gives each image whose format changed memory of its own, since it no longer fits where the program put it. */
final class ImageMemory {
    private final Pass pass;
    /** The new size of each such image. */
    private final Map<Long, Moved> moved = new HashMap<>();

    private final Set<TrackedObject.Binding> aliasable = new HashSet<>();

    private record Moved(String subject, long size) {}

    ImageMemory(Pass pass) {
        this.pass = pass;
    }

    /** Emits the creation of an image in another format. {@code subject} is the feature or format that a refusal names. */
    void create(CreateImage create, VkImageCreateInfo changed, String subject) {
        if (changed.tiling() != VK_IMAGE_TILING_OPTIMAL)
            throw pass.blocked(
                    subject, "makes an image with linear tiling, whose bytes the host reads and writes in place");
        if ((changed.flags() & VK_IMAGE_CREATE_SPARSE_BINDING_BIT) != 0)
            throw pass.blocked(subject, "makes a sparse image, whose blocks would change shape in another format");
        Format format = Format.of(changed.format());
        long size = 0;
        for (int rest = format.aspects(); rest != 0; rest &= rest - 1) {
            for (int level = 0; level < Math.min(changed.mipLevels(), Integer.SIZE); level++)
                size += Buffers.align(Box.level(changed, format, Integer.lowestOneBit(rest), level)
                                .size()
                        * changed.samples());
        }
        moved.put(create.pImage(), new Moved(subject, size));
        pass.atEndOf(create.pImage(), () -> moved.remove(create.pImage()));
        pass.emit(create.withPCreateInfo(changed));
    }

    Event follow(Event event) {
        Moved image = event instanceof Event.ResourceLayout layout ? moved.get(layout.resource()) : null;
        if (image == null || !(event instanceof Event.ResourceLayout layout)) return event;
        return new Event.ResourceLayout(layout.resource(), layout.requirements().withSize(image.size), List.of());
    }

    /** Emits the allocations that a call needs first, and returns the call to emit. */
    Call follow(Call call) {
        return switch (call) {
            case BindImageMemory bind
            when moved.containsKey(bind.image()) ->
                bind.withMemory(allocate(bind.device(), bind.image(), bind.memory()))
                        .withMemoryOffset(0);
            case BindImageMemory2 bind ->
                bind.withPBindInfos(Lists.map(
                        bind.pBindInfos(),
                        info -> moved.containsKey(info.image())
                                ? info.withMemory(allocate(bind.device(), info.image(), info.memory()))
                                        .withMemoryOffset(0)
                                : info));
            case AllocateMemory allocate -> {
                VkMemoryAllocateInfo info = allocate.pAllocateInfo();
                yield allocate.withPAllocateInfo(info.withPNext(info.pNext()
                        .filter(struct -> !(struct instanceof VkMemoryDedicatedAllocateInfo dedicated
                                && moved.containsKey(dedicated.image())))));
            }
            default -> call;
        };
    }

    private long allocate(long device, long image, long original) {
        Moved needs = Objects.requireNonNull(moved.get(image));
        TrackedObject.Binding binding = pass.object(image).binding();
        if (binding != null
                && (pass.creation(image, CreateImage.class).pCreateInfo().flags() & VK_IMAGE_CREATE_ALIAS_BIT) != 0) {
            if (!aliasable.add(binding))
                throw pass.blocked(
                        needs.subject,
                        "makes two images share their contents, and each needs memory of its own in the new format");
            pass.atEndOf(image, () -> aliasable.remove(binding));
        }
        long memory = pass.newId();
        int type = pass.creation(original, AllocateMemory.class).pAllocateInfo().memoryTypeIndex();
        pass.own(
                image,
                new AllocateMemory(device, new VkMemoryAllocateInfo(Chain.EMPTY, needs.size, type), memory, VK_SUCCESS),
                new FreeMemory(device, memory));
        return memory;
    }
}
