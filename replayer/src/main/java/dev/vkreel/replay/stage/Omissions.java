package dev.vkreel.replay.stage;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.call.*;
import java.util.EnumSet;
import java.util.Set;

/** Leaves out the calls that no picture or result depends on: questions, debugging aids, hints and failed calls. */
public final class Omissions extends Stage {
    /** The {@code vkGet} commands that name objects, order the replay, or have effects. */
    private static final Set<Command> NEEDED_QUESTIONS = EnumSet.of(
            Command.vkEnumeratePhysicalDevices,
            Command.vkEnumeratePhysicalDeviceGroups,
            Command.vkGetDeviceQueue,
            Command.vkGetDeviceQueue2,
            Command.vkGetSwapchainImagesKHR,
            Command.vkGetFenceStatus,
            Command.vkGetEventStatus,
            Command.vkGetQueryPoolResults,
            Command.vkGetSemaphoreCounterValue,
            Command.vkGetBufferDeviceAddress,
            Command.vkGetSemaphoreFdKHR,
            Command.vkGetFenceFdKHR);

    private static final String[] SUBJECTS = {
        "Debug",
        "Surface",
        "Display",
        "PrivateData",
        "ValidationCache",
        "DeferredOperation",
        "Latency",
        "AntiLag",
        "OutOfBand",
        "HdrMetadata",
        "LocalDimming",
        "WaitForPresent",
        "PresentTiming",
        "ReleaseSwapchainImages",
        "MemoryPriority",
        "PerfHint",
        "MergePipelineCaches"
    };

    private final Set<Command> omitted = EnumSet.noneOf(Command.class);

    public Omissions(Context context) {
        super(context);
        for (Command command : Command.values()) {
            if (isOmitted(command.canonical())) omitted.add(command);
        }
    }

    private static boolean isOmitted(Command command) {
        String name = command.name();
        if (name.startsWith("vkGet") || name.startsWith("vkEnumerate")) return !NEEDED_QUESTIONS.contains(command);
        for (String subject : SUBJECTS) {
            if (name.contains(subject)) return true;
        }
        return false;
    }

    @Override
    public boolean watches(Command command) {
        return omitted.contains(command);
    }

    @Override
    public Call execute(Call call) {
        return omitted.contains(call.command()) || hadNoEffect(call) ? call : pass(call);
    }

    /** A failed present still consumes its semaphores, and a call that lost the device is the one to reproduce. */
    private static boolean hadNoEffect(Call call) {
        return call.result() < VK_SUCCESS
                && call.result() != VK_ERROR_DEVICE_LOST
                && !(call instanceof QueuePresentKHR)
                && !(Pipelines.createsSeveral(call) && call.created().stream().anyMatch(id -> id != 0));
    }
}
