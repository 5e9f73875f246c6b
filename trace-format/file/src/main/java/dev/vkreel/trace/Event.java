package dev.vkreel.trace;

import dev.vkreel.vulkan.call.Call;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import java.util.List;

/** One step of a trace: a call that the program made, or something that vkreel adds beside the calls. */
public sealed interface Event {
    /**
     * A call. A reader fills in its index (from 0) and frame (from 1); a writer ignores both.
     *
     * @param thread numbered from 0, in order of first call
     * @param returned false when the program ended inside it; its outputs and result then mean nothing
     */
    record Called(long index, int frame, int thread, Call call, boolean returned) implements Event {
        public static Called of(Call call) {
            return new Called(0, 1, 0, call, true);
        }

        /** Another call at the same place. */
        public Called with(Call other) {
            return new Called(index, frame, thread, other, returned);
        }

        /** How messages name it: {@code call 12 (vkCmdDraw)}. */
        public String label() {
            return "call " + index + " (" + call.command() + ")";
        }
    }

    /** Bytes that the host wrote into device memory, at an offset from the start of the allocation. */
    record MemoryWrite(long memory, long offset, Bytes data) implements Event {}

    /** Describes a physical device, before the first {@code vkCreateDevice} on it. */
    record DeviceSeen(long physicalDevice, DeviceDescription description) implements Event {}

    /**
     * How the capture device laid out a buffer or image, after the call that created it.
     *
     * @param subresources for an image with linear tiling, each of its subresources
     */
    record ResourceLayout(long resource, VkMemoryRequirements requirements, List<Subresource> subresources)
            implements Event {
        public ResourceLayout {
            subresources = List.copyOf(subresources);
        }

        /** Where one level of one layer of one aspect lies in a linear image. */
        public record Subresource(VkImageSubresource which, VkSubresourceLayout layout) {}
    }

    /** What the next present showed on a swapchain: rows of 8-bit red, green, blue and alpha, from the top. */
    record Screenshot(long swapchain, int width, int height, Bytes rgba) implements Event {}

    /**
     * A result that the program could read from here on: the calls before it have waited for the work that wrote it.
     *
     * @param resource a buffer or a linear image in host-visible memory
     * @param offset of the first row from the start of the resource, in the capture device's layout
     * @param checksum the CRC-32C of all rows, without the bytes between them
     */
    record Readback(long resource, long offset, long rowBytes, long rowPitch, long rows, int checksum)
            implements Event {}

    /**
     * What {@code vkCopyImageToMemory} gave the program. One follows the call for each of its regions, unless the copy
     * was raw. Events of other threads may come between.
     *
     * @param checksum the CRC-32C of all rows, without the bytes between them
     */
    record Download(long image, int checksum) implements Event {}

    /** Something that the user should know about the capture, such as an extension that was hidden. */
    record Note(String text) implements Event {}

    /**
     * One change that a tool made to an earlier trace.
     *
     * @param tool the command that made it, such as {@code remap}
     * @param origin the earlier trace's file name, without its folder
     * @param subject what it is about: for a remap, the feature
     * @param exact false when pictures and results may differ from the captured ones
     * @param calls how many calls it changed
     */
    record Edit(String tool, String origin, String subject, boolean exact, long calls, String how) implements Event {}

    /** The last call of this thread never returned, although it was written as if it had. */
    record Unfinished(int thread) implements Event {}

    /** The last event of a capture. */
    record Ended(Ending how) implements Event {}

    /**
     * A required record from a newer vkreel. Replaying or rewriting the trace without it would be wrong.
     *
     * @param kind the record's number in the file format
     */
    record Unknown(int kind) implements Event {
        public TraceException refusal() {
            return new TraceException(
                    "the trace holds a record of kind " + kind + " that only a newer vkreel knows; upgrade vkreel");
        }
    }
}
