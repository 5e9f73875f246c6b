package dev.vkreel.capture.recorder;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.trace.Event;
import dev.vkreel.trace.TraceWriter;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.codec.Origin;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.format.Rgba8;
import dev.vkreel.vulkan.profile.ProfileException;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;

/** Turns whole messages, already in order, into the events of a trace. */
final class Transcriber {
    private final TraceWriter trace;
    private final Consumer<String> answers;
    private final Identities in = new Identities();
    private final Set<String> notes = new HashSet<>();

    Transcriber(TraceWriter trace, Consumer<String> answers) {
        this.answers = answers;
        this.trace = trace;
    }

    void write(Message kind, byte[] bytes, int from, int end, boolean returned) {
        if (kind != Message.CALL || !copied(bytes, from, end)) unpack(kind, bytes, from, end, returned);
    }

    private void unpack(Message kind, byte[] bytes, int from, int end, boolean returned) {
        in.begin(bytes, from, end);
        switch (kind) {
            case CALL, INPUTS, EARLY_INPUTS -> call(returned);
            case MEMORY_WRITE -> memoryWrites();
            case DEVICE_SEEN ->
                trace.write(new Event.DeviceSeen(given(VK_OBJECT_TYPE_PHYSICAL_DEVICE), DeviceDescription.read(in)));
            case LAYOUT -> layout();
            case SCREENSHOT, IF_LAST_FRAME -> screenshot();
            case READBACK ->
                trace.write(new Event.Readback(resource(), in.u64(), in.u64(), in.u64(), in.u64(), in.u32()));
            case DOWNLOAD -> trace.write(new Event.Download(onDevice(VK_OBJECT_TYPE_IMAGE), in.u32()));
            case NOTE -> note(in.text());
            case ASK_TARGET -> answers.accept(lesserDevice());
            case OUTPUTS, END -> throw new IllegalArgumentException(kind + " is no event");
        }
    }

    void unfinished(int thread) {
        trace.write(new Event.Unfinished(thread));
    }

    /** Most of a trace is commands of which only the handles change. */
    private boolean copied(byte[] bytes, int from, int end) {
        in.begin(bytes, from, end);
        return trace.copy(in.u32(), command(), in);
    }

    private Command command() {
        return Objects.requireNonNull(Command.byId(in.u32()), "the layer and the recorder are of different builds");
    }

    private void call(boolean returned) {
        int thread = in.u32();
        Command command = command();
        if (command.objectType() != VK_OBJECT_TYPE_UNKNOWN) in.expect(command);
        Call call = command.read(in);
        trace.write(thread, call, returned);
        if (!(call instanceof Cmd)) in.follow(call);
    }

    private void memoryWrites() {
        long memory = onDevice(VK_OBJECT_TYPE_DEVICE_MEMORY);
        while (memory != 0 && in.remaining() > 0) trace.write(new Event.MemoryWrite(memory, in.u64(), in.bytes()));
    }

    private void layout() {
        long resource = resource();
        VkMemoryRequirements requirements = VkMemoryRequirements.read(in);
        List<Event.ResourceLayout.Subresource> subresources = new ArrayList<>();
        while (in.remaining() > 0) {
            subresources.add(
                    new Event.ResourceLayout.Subresource(VkImageSubresource.read(in), VkSubresourceLayout.read(in)));
        }
        trace.write(new Event.ResourceLayout(resource, requirements, subresources));
    }

    private void screenshot() {
        long swapchain = onDevice(VK_OBJECT_TYPE_SWAPCHAIN_KHR);
        Format format = Format.of(in.u32());
        int width = in.u32();
        int height = in.u32();
        byte[] rgba = Rgba8.convert(format, in.bytes().segment(), (long) width * format.blockSize(), width, height);
        trace.write(new Event.Screenshot(swapchain, width, height, Bytes.wrap(rgba)));
    }

    private String lesserDevice() {
        LesserDevice lesser = new LesserDevice(in.text(), in.text(), in.text());
        try {
            String changes = lesser.changesTo(DeviceDescription.read(in));
            note("the program was shown only what " + lesser.name() + " offers");
            return changes;
        } catch (IllegalArgumentException | ProfileException e) {
            String warning = "the target was ignored, and the program sees the whole device";
            if (!notes.contains(warning)) System.err.println("vkreel: " + e.getMessage() + "; " + warning);
            note(warning);
            return "";
        }
    }

    private void note(String text) {
        if (notes.add(text)) trace.write(new Event.Note(text));
    }

    private long resource() {
        given(VK_OBJECT_TYPE_DEVICE);
        return given(in.u32());
    }

    private long onDevice(int objectType) {
        given(VK_OBJECT_TYPE_DEVICE);
        return given(objectType);
    }

    private long given(int objectType) {
        return in.handle(objectType, Origin.GIVEN);
    }
}
