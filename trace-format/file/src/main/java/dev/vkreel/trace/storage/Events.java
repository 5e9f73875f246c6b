package dev.vkreel.trace.storage;

import dev.vkreel.trace.Ending;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Event.Called;
import dev.vkreel.trace.Event.DeviceSeen;
import dev.vkreel.trace.Event.Download;
import dev.vkreel.trace.Event.Edit;
import dev.vkreel.trace.Event.Ended;
import dev.vkreel.trace.Event.MemoryWrite;
import dev.vkreel.trace.Event.Note;
import dev.vkreel.trace.Event.Readback;
import dev.vkreel.trace.Event.ResourceLayout;
import dev.vkreel.trace.Event.Screenshot;
import dev.vkreel.trace.Event.Unfinished;
import dev.vkreel.trace.Event.Unknown;
import dev.vkreel.vulkan.codec.Decoder;
import dev.vkreel.vulkan.codec.Encoder;
import dev.vkreel.vulkan.codec.MalformedException;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The packed form of every event but a call. A later version may append fields, which this one steps over. */
final class Events {
    private static final int RGBA_BYTES = 4;

    private Events() {}

    static int kind(Event event) {
        return switch (event) {
            case MemoryWrite _ -> Layout.MEMORY_WRITE;
            case DeviceSeen _ -> Layout.DEVICE_SEEN;
            case ResourceLayout _ -> Layout.RESOURCE_LAYOUT;
            case Screenshot _ -> Layout.SCREENSHOT;
            case Readback _ -> Layout.READBACK;
            case Download _ -> Layout.DOWNLOAD;
            case Note _ -> Layout.NOTE;
            case Edit _ -> Layout.EDIT;
            case Unfinished _ -> Layout.UNFINISHED;
            case Ended _ -> Layout.ENDED;
            case Called called -> Layout.FIRST_CALL + called.call().command().id();
            case Unknown unknown -> throw unknown.refusal();
        };
    }

    static void write(Event event, Encoder out) {
        switch (event) {
            case MemoryWrite write -> {
                out.u64(write.memory());
                out.u64(write.offset());
                out.bytes(write.data());
            }
            case DeviceSeen seen -> {
                out.u64(seen.physicalDevice());
                seen.description().write(out);
            }
            case ResourceLayout layout -> {
                out.u64(layout.resource());
                layout.requirements().write(out);
                out.u32(layout.subresources().size());
                for (ResourceLayout.Subresource subresource : layout.subresources()) {
                    subresource.which().write(out);
                    subresource.layout().write(out);
                }
            }
            case Screenshot screenshot -> {
                out.u64(screenshot.swapchain());
                out.u32(screenshot.width());
                out.u32(screenshot.height());
                out.bytes(screenshot.rgba());
            }
            case Readback readback -> {
                out.u64(readback.resource());
                out.u64(readback.offset());
                out.u64(readback.rowBytes());
                out.u64(readback.rowPitch());
                out.u64(readback.rows());
                out.fixed32(readback.checksum());
            }
            case Download download -> {
                out.u64(download.image());
                out.fixed32(download.checksum());
            }
            case Note note -> out.text(note.text());
            case Edit edit -> out.bytes(Bytes.wrap(Documents.edit(edit)));
            case Unfinished unfinished -> out.u32(unfinished.thread());
            case Ended ended -> out.text(ended.how().name());
            case Called called -> called.call().write(out);
            case Unknown unknown -> throw unknown.refusal();
        }
    }

    /** Null for a kind that this version does not know. */
    static @Nullable Event read(int kind, Decoder in) {
        return switch (kind) {
            case Layout.MEMORY_WRITE -> new MemoryWrite(in.u64(), in.u64(), in.bytes());
            case Layout.DEVICE_SEEN -> new DeviceSeen(in.u64(), DeviceDescription.read(in));
            case Layout.RESOURCE_LAYOUT ->
                new ResourceLayout(in.u64(), VkMemoryRequirements.read(in), subresources(in));
            case Layout.SCREENSHOT -> checked(new Screenshot(in.u64(), in.u32(), in.u32(), in.bytes()));
            case Layout.READBACK -> new Readback(in.u64(), in.u64(), in.u64(), in.u64(), in.u64(), in.fixed32());
            case Layout.DOWNLOAD -> new Download(in.u64(), in.fixed32());
            case Layout.NOTE -> new Note(in.text());
            case Layout.EDIT -> Documents.readEdit(in.bytes().toArray());
            case Layout.UNFINISHED -> new Unfinished(in.u32());
            case Layout.ENDED -> new Ended(ending(in.text()));
            default -> null;
        };
    }

    static Ending ending(String name) {
        for (Ending ending : Ending.values()) {
            if (ending.name().equals(name)) return ending;
        }
        return Ending.UNKNOWN;
    }

    private static List<ResourceLayout.Subresource> subresources(Decoder in) {
        List<ResourceLayout.Subresource> subresources = new ArrayList<>();
        for (int left = in.count(); left > 0; left--)
            subresources.add(new ResourceLayout.Subresource(VkImageSubresource.read(in), VkSubresourceLayout.read(in)));
        return subresources;
    }

    private static Screenshot checked(Screenshot screenshot) {
        long pixels = (long) screenshot.width() * screenshot.height();
        if (screenshot.width() <= 0
                || screenshot.height() <= 0
                || pixels * RGBA_BYTES != screenshot.rgba().size()) {
            throw new MalformedException("a screenshot does not have the size that it claims");
        }
        return screenshot;
    }
}
