package dev.vkreel.trace.storage;

import static org.assertj.core.api.Assertions.*;

import dev.vkreel.trace.Event;
import dev.vkreel.trace.Trace;
import dev.vkreel.trace.TraceException;
import dev.vkreel.vulkan.call.CmdDraw;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Bytes spelled out from docs/trace-format.md. */
class FormatTest {
    private static final String DRAW =
            "%s 05000000 0703010000".formatted(tag(64 + CmdDraw.ZERO.command().id(), true));

    @TempDir
    Path folder;

    @Test
    void anUnknownOptionalRecordIsSkipped() throws IOException {
        assertThat(read(tag(60, false) + "02000000 ffff" + DRAW))
                .containsExactly(Event.Called.of(new CmdDraw(7, 3, 1, 0, 0)));
    }

    @Test
    void anUnknownRequiredCallIsReportedAndKeepsItsNumber() throws IOException {
        assertThat(read(tag(5000, true) + "00000000" + DRAW))
                .containsExactly(new Event.Unknown(5000), new Event.Called(1, 1, 0, new CmdDraw(7, 3, 1, 0, 0), true));
    }

    @Test
    void aRecordLongerThanItsChunkIsDamage() {
        assertThatThrownBy(() -> read(tag(8, false) + "ffffff7f 00"))
                .isInstanceOf(TraceException.class)
                .hasMessageContaining("damaged");
    }

    @Test
    void dataCannotReferToALaterChunk() {
        assertThatThrownBy(() -> read(tag(3, true) + "05000000 01 00 09 05 00"))
                .isInstanceOf(TraceException.class)
                .hasMessageContaining("does not come before");
    }

    @Test
    void aDocumentIsNamedIntegersAndByteArrays() {
        assertThat(new WireDocument().put("n", 258).put("text", "hi").toBytes())
                .isEqualTo(bytes("c1 6e a7 0201000000000000" + "c4 74657874 80 03 8a 6869"));
    }

    @Test
    void aDocumentIsPackedAndParsedAsChronicleWireWritesIt() {
        for (int length : new int[] {0, 1, 253, 254, 255, 256, 65533, 65534, 65535, 65536, 100_000}) {
            String text = "x".repeat(length);
            WireDocument document = new WireDocument().put("number", -length).put("text", text);
            WireDocument parsed = WireDocument.parse(document.throughWire());

            assertThat(document.toBytes()).as("%d bytes", length).isEqualTo(document.throughWire());
            assertThat(parsed.number("number")).isEqualTo(-length);
            assertThat(parsed.text("text")).isEqualTo(text);
        }
    }

    @Test
    void aDocumentThatNamesAClassIsRefused() {
        assertThatThrownBy(() -> WireDocument.parse(bytes("c1 6e b6 03 466f6f 8000")))
                .isInstanceOf(TraceException.class);
    }

    private static String tag(int kind, boolean required) {
        int tag = kind * 2 + (required ? 1 : 0);
        return tag < 128 ? "%02x".formatted(tag) : "%02x%02x".formatted(128 + tag % 128, tag / 128);
    }

    private static byte[] bytes(String hex) {
        return HexFormat.of().parseHex(hex.replace(" ", ""));
    }

    private List<Event> read(String records) throws IOException {
        Path file = folder.resolve("trace.reel");
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            ChunkWriter chunks = new ChunkWriter(channel, file);
            chunks.write(Layout.HEADER_CHUNK, new byte[0], 0);
            chunks.write(Layout.RECORDS_CHUNK, bytes(records), bytes(records).length);
        }
        List<Event> events = new ArrayList<>();
        Trace.open(file).forEach(events::add);
        return events;
    }
}
