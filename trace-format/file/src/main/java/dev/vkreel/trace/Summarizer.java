package dev.vkreel.trace;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.table.Members;
import dev.vkreel.vulkan.value.IdMap;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/** Folds events into a {@link Summary}. */
final class Summarizer {
    private static final int MAX_NOTES = 1000;

    private final IdMap<DeviceDescription> descriptions = new IdMap<>();
    private final IdMap<LastCall> lastCalls = new IdMap<>();
    private final SortedMap<Long, Summary.InFlight> inFlight = new TreeMap<>();
    private final List<Summary.Device> devices = new ArrayList<>();
    private final Set<String> notes = new LinkedHashSet<>();
    private final List<Event.Edit> edits = new ArrayList<>();
    private Ending ending = Ending.UNKNOWN;
    private long calls;
    private long frames;
    private long submits;
    private long readbacks;
    private long screenshots;
    private long bytesWritten;

    private static final class LastCall {
        long index;
        Command command = Command.vkCreateInstance;
    }

    static Summary of(Trace trace, boolean whole) {
        Summarizer summarizer = new Summarizer();
        trace.forEach(summarizer::add);
        return summarizer.summary(whole);
    }

    void add(Event event) {
        if (event instanceof Event.Called called) add(called.thread(), called.call(), called.returned());
        else addOther(event);
    }

    /** Enough for a call that returned, and that is no present, submission or making of a device. */
    void count(int thread, Command command) {
        LastCall last = lastCalls.get(key(thread));
        if (last == null) {
            last = new LastCall();
            lastCalls.put(key(thread), last);
        }
        last.index = calls++;
        last.command = command;
    }

    void add(int thread, Call call, boolean returned) {
        Command command = call.command();
        count(thread, command);
        if (!returned) unfinished(thread);
        if (FrameBy.PRESENT.endsFrame(command)) frames++;
        else if (FrameBy.SUBMIT.endsFrame(command)) submits++;
        else if (call instanceof CreateDevice create && create.result() == VK_SUCCESS) devices.add(device(create));
    }

    private void addOther(Event event) {
        switch (event) {
            case Event.MemoryWrite write -> bytesWritten += write.data().size();
            case Event.DeviceSeen seen
            when seen.physicalDevice() != 0 -> descriptions.put(seen.physicalDevice(), seen.description());
            case Event.Screenshot _ -> screenshots++;
            case Event.Readback _, Event.Download _ -> readbacks++;
            case Event.Note note when notes.size() < MAX_NOTES -> notes.add(note.text());
            case Event.Edit edit -> edits.add(edit);
            case Event.Unfinished unfinished -> unfinished(unfinished.thread());
            case Event.Ended ended -> ending = ended.how();
            default -> {}
        }
    }

    /** Presents and submissions so far. */
    long milestones() {
        return frames + submits;
    }

    Summary summary(boolean whole) {
        return new Summary(
                whole,
                ending,
                calls,
                frames,
                submits,
                readbacks,
                screenshots,
                bytesWritten,
                lastCalls.size(),
                List.copyOf(inFlight.values()),
                devices,
                List.copyOf(notes),
                edits);
    }

    private static long key(int thread) {
        return Integer.toUnsignedLong(thread) + 1;
    }

    private void unfinished(int thread) {
        LastCall last = lastCalls.get(key(thread));
        if (last != null) inFlight.put(last.index, new Summary.InFlight(last.index, last.command.name()));
    }

    private Summary.Device device(CreateDevice create) {
        VkDeviceCreateInfo info = create.pCreateInfo();
        Set<String> features = new LinkedHashSet<>();
        if (info.pEnabledFeatures() != null) features.addAll(Members.setFlags(info.pEnabledFeatures()));
        for (Chained struct : info.pNext()) {
            if (struct instanceof VkPhysicalDeviceFeatures2 all) features.addAll(Members.setFlags(all.features()));
            else if (struct.getClass().getSimpleName().contains("Features")) features.addAll(Members.setFlags(struct));
        }
        DeviceDescription description = descriptions.get(create.physicalDevice());
        return description == null
                ? new Summary.Device("", "", 0, List.copyOf(features), info.ppEnabledExtensionNames())
                : new Summary.Device(
                        description.name(),
                        driver(description),
                        description.apiVersion(),
                        List.copyOf(features),
                        info.ppEnabledExtensionNames());
    }

    private static String driver(DeviceDescription description) {
        for (Chained struct : description.properties().pNext()) {
            if (struct instanceof VkPhysicalDeviceDriverProperties driver)
                return (driver.driverName() + " " + driver.driverInfo()).strip();
            if (struct instanceof VkPhysicalDeviceVulkan12Properties core)
                return (core.driverName() + " " + core.driverInfo()).strip();
        }
        return "";
    }
}
