package dev.vkreel.trace.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.vkreel.trace.TraceException;
import java.util.ArrayList;
import java.util.List;
import net.openhft.chronicle.bytes.Bytes;
import net.openhft.chronicle.wire.BinaryWire;
import net.openhft.chronicle.wire.BinaryWireCode;
import net.openhft.chronicle.wire.ValueIn;
import net.openhft.chronicle.wire.Wire;

/**
 * Named fields in Chronicle's binary Wire. A name may repeat, and a value is a 64-bit integer or a byte array, which
 * holds UTF-8 text or another document. Wire's typed objects are never read, since a trace could name any class.
 */
final class WireDocument {
    private final List<Field> fields = new ArrayList<>();

    /** The value is a {@code Long} or a {@code byte[]}. */
    private record Field(String name, Object value) {}

    static {
        System.getProperties().putIfAbsent("chronicle.announcer.disable", "true");
        System.getProperties().putIfAbsent("chronicle.analytics.disable", "true");
    }

    WireDocument put(String name, long number) {
        fields.add(new Field(name, number));
        return this;
    }

    WireDocument put(String name, String text) {
        fields.add(new Field(name, text.getBytes(UTF_8)));
        return this;
    }

    WireDocument put(String name, WireDocument document) {
        fields.add(new Field(name, document.toBytes()));
        return this;
    }

    long number(String name) {
        return values(name, Long.class).stream().findFirst().orElse(0L);
    }

    String text(String name) {
        return texts(name).stream().findFirst().orElse("");
    }

    List<String> texts(String name) {
        return values(name, byte[].class).stream()
                .map(text -> new String(text, UTF_8))
                .toList();
    }

    List<WireDocument> documents(String name) {
        return values(name, byte[].class).stream().map(WireDocument::parse).toList();
    }

    private <T> List<T> values(String name, Class<T> type) {
        return fields.stream()
                .filter(field -> field.name().equals(name))
                .map(Field::value)
                .filter(type::isInstance)
                .map(type::cast)
                .toList();
    }

    byte[] toBytes() {
        Bytes<byte[]> bytes = Bytes.allocateElasticOnHeap();
        Wire wire = new BinaryWire(bytes);
        for (Field field : fields) {
            if (field.value() instanceof Long number) wire.write(field.name()).fixedInt64(number);
            else wire.write(field.name()).bytes((byte[]) field.value());
        }
        return bytes.toByteArray();
    }

    static WireDocument parse(byte[] content) {
        WireDocument document = new WireDocument();
        Bytes<byte[]> bytes = Bytes.wrapForRead(content);
        Wire wire = new BinaryWire(bytes);
        try {
            while (bytes.readRemaining() > 0) {
                int code = bytes.peekUnsignedByte();
                if (code < BinaryWireCode.FIELD_NAME0 || code > BinaryWireCode.FIELD_NAME31)
                    throw new IllegalArgumentException("no field name");
                StringBuilder name = new StringBuilder();
                ValueIn value = wire.read(name);
                document.fields.add(new Field(
                        name.toString(),
                        bytes.peekUnsignedByte() == BinaryWireCode.INT64
                                ? (Object) value.int64()
                                : array(bytes, value)));
            }
        } catch (RuntimeException e) {
            throw new TraceException(
                    "the trace is damaged: its header, index or edit history cannot be read; copy it again", e);
        }
        return document;
    }

    private static byte[] array(Bytes<byte[]> bytes, ValueIn value) {
        int code = bytes.peekUnsignedByte();
        boolean sized = code == BinaryWireCode.BYTES_LENGTH8
                || code == BinaryWireCode.BYTES_LENGTH16
                || code == BinaryWireCode.BYTES_LENGTH32;
        long length = sized ? value.readLength() : -1;
        if (length < 1 || length > bytes.readRemaining() || bytes.readUnsignedByte() != BinaryWireCode.U8_ARRAY)
            throw new IllegalArgumentException("no byte array");
        byte[] array = new byte[(int) length - 1];
        bytes.read(array);
        return array;
    }
}
