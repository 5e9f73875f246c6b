package dev.vkreel.replay.picture;

import dev.vkreel.replay.memory.Addresses;
import dev.vkreel.replay.memory.Memory;
import dev.vkreel.replay.memory.ShiftedAddresses;
import dev.vkreel.replay.stage.Context;
import dev.vkreel.trace.Event;
import dev.vkreel.vulkan.value.IdMap;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** Compares what the replay produces with the screenshots and checksums that the capture stored. */
public final class Verifier {
    /** The subject of an edit that put in contents from a device other than the capture's. */
    public static final String FOREIGN_CONTENTS = "contents";

    private static final int MOST_SENTENCES = 10;
    private static final int PIECE = 1 << 20;

    private final Context context;
    private final Memory memory;
    private final Addresses addresses;
    private final ShiftedAddresses shifted;
    private final IdMap<Event.Screenshot> expected = new IdMap<>();

    /** By image, the checksums of what the host has copied from it and the trace has yet to speak of. */
    private final IdMap<List<Integer>> downloads = new IdMap<>();

    private final List<String> differences = new ArrayList<>();
    private boolean approximate;
    private boolean edited;
    private boolean foreign;
    private long same;
    private long different;
    private long close;
    private long voided;

    public Verifier(Context context, Memory memory, Addresses addresses, ShiftedAddresses shifted) {
        this.context = context;
        this.memory = memory;
        this.addresses = addresses;
        this.shifted = shifted;
        context.onEnd(object -> downloads.remove(object.id()));
    }

    public Verification result() {
        return new Verification(same, different, close, voided, differences);
    }

    public void note(Event.Edit edit) {
        approximate |= !edit.exact();
        edited |= edit.tool().equals("remap");
        foreign |= edit.subject().equals(FOREIGN_CONTENTS);
    }

    public void expect(Event.Screenshot screenshot) {
        if (screenshot.swapchain() != 0) expected.put(screenshot.swapchain(), screenshot);
    }

    public boolean expects(long swapchain) {
        return expected.get(swapchain) != null;
    }

    public void compare(long swapchain, Picture frame) {
        Event.Screenshot stored = expected.remove(swapchain);
        if (stored == null) return;
        Picture captured =
                new Picture(frame.name(), frame.call(), stored.width(), stored.height(), stored.rgba()).opaque();
        double share = frame.differingShare(captured, 0);
        boolean exact = !edited && roundsAsCaptured(swapchain);
        double beyond = exact || share == 0 ? share : frame.differingShare(captured, Picture.MATCHING_TOLERANCE);
        if (share == 0 || (!exact && beyond <= Picture.MATCHING_SHARE)) {
            same++;
            if (share > 0) close++;
        } else {
            differs(String.format(
                    Locale.ROOT,
                    "%s, at call %d, differs in %.2f%% of its pixels",
                    frame.name(),
                    frame.call(),
                    100 * beyond));
        }
    }

    public void compare(Event.Readback readback) {
        Integer checksum = checksum(readback, false);
        if (checksum == null) {
            context.warn("a readback lies in memory that the replay cannot read, and is not compared");
        } else if (checksum == readback.checksum()
                || Integer.valueOf(readback.checksum()).equals(checksum(readback, true))) {
            same++;
        } else {
            checksumDiffers(readback.resource());
        }
    }

    void downloaded(long image, MemorySegment texels) {
        CRC32C checksum = new CRC32C();
        for (long at = 0; at < texels.byteSize(); at += PIECE)
            checksum.update(
                    texels.asSlice(at, Math.min(PIECE, texels.byteSize() - at)).toArray(ValueLayout.JAVA_BYTE));
        List<Integer> waiting = downloads.get(image);
        if (waiting == null) {
            waiting = new ArrayList<>();
            downloads.put(image, waiting);
        }
        waiting.add((int) checksum.getValue());
    }

    /** Threads that copy from one image at once may report in any order. */
    public void compare(Event.Download download) {
        List<Integer> waiting = downloads.get(download.image());
        if (waiting == null || waiting.isEmpty()) {
            context.warn("a readback follows no copy, and is not compared");
        } else if (waiting.remove(Integer.valueOf(download.checksum()))) {
            same++;
        } else {
            waiting.removeFirst();
            checksumDiffers(download.image());
        }
    }

    private void checksumDiffers(long resource) {
        differs("the readback of object " + resource + " after call " + context.callIndex() + " differs"
                + (edited
                        ? " (a checksum allows no rounding, which even an exact remap may bring; 'vkreel compare' does)"
                        : roundsAsCaptured(resource) ? "" : " (a checksum allows no rounding between devices)"));
    }

    /** A readback's rows, packed, and with the capture's buffer addresses; null when the host cannot see them. */
    public byte @Nullable [] rows(Event.Readback readback) {
        if (!fits(readback)) return null;
        byte[] rows = new byte[Math.toIntExact(readback.rows() * readback.rowBytes())];
        for (long row = 0; row < readback.rows() && rows.length > 0; row++) {
            MemorySegment target = MemorySegment.ofArray(rows).asSlice(row * readback.rowBytes(), readback.rowBytes());
            if (!memory.read(readback.resource(), readback.offset() + row * readback.rowPitch(), target)) return null;
        }
        if (readback.rows() == 1) restoreAddresses(readback.resource(), readback.offset(), rows);
        return rows;
    }

    /** A result is the bytes that changed, so it may begin or end inside an address. */
    private void restoreAddresses(long resource, long offset, byte[] bytes) {
        if (addresses.areNone()) return;
        long from = Math.max(0, (offset & -Integer.BYTES) - Integer.BYTES);
        for (int beyond = Long.BYTES - 1; beyond >= 0; beyond--) {
            byte[] wider = new byte[(int) (offset - from) + bytes.length + beyond];
            if (!memory.read(resource, from, MemorySegment.ofArray(wider))) continue;
            addresses.restore(wider);
            shifted.restore(resource, from, wider);
            System.arraycopy(wider, (int) (offset - from), bytes, 0, bytes.length);
            return;
        }
    }

    /** Rows that overlap could make a small resource a readback of any size. */
    private boolean fits(Event.Readback readback) {
        long size = memory.readableSize(readback.resource());
        return size >= 0
                && readback.rows() >= 0
                && readback.rowBytes() >= 0
                && readback.rows() <= Math.max(1, size) / Math.max(1, readback.rowBytes());
    }

    private @Nullable Integer checksum(Event.Readback readback, boolean withCapturedAddresses) {
        if (!fits(readback)) return null;
        CRC32C checksum = new CRC32C();
        for (long row = 0; row < readback.rows() && readback.rowBytes() > 0; row++) {
            for (long at = 0; at < readback.rowBytes(); at += PIECE) {
                byte[] piece = new byte[(int) Math.min(PIECE, readback.rowBytes() - at)];
                long offset = readback.offset() + row * readback.rowPitch() + at;
                if (!memory.read(readback.resource(), offset, MemorySegment.ofArray(piece))) return null;
                if (withCapturedAddresses) restoreAddresses(readback.resource(), offset, piece);
                checksum.update(piece);
            }
        }
        return (int) checksum.getValue();
    }

    private boolean roundsAsCaptured(long object) {
        return !foreign && context.isThisDevice(context.captured(object));
    }

    private void differs(String sentence) {
        if (approximate) voided++;
        else if (++different <= MOST_SENTENCES) differences.add(sentence);
    }
}
