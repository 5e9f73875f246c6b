package dev.vkreel.trace.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.vkreel.trace.TraceException;
import dev.vkreel.vulkan.codec.Encoder;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import net.openhft.chronicle.bytes.Bytes;
import net.openhft.chronicle.wire.BinaryWire;
import net.openhft.chronicle.wire.BinaryWireCode;
import net.openhft.chronicle.wire.Wire;

/**
 * Named fields in Chronicle's binary Wire. A name may repeat, and a value is a 64-bit integer or a byte array, which
 * holds UTF-8 text or another document. Wire's typed objects are never read, since a trace could name any class.
 *
 * <p>The library takes as long to start as all the rest of a short capture, so what a program or {@code vkreel info}
 * waits for is packed and parsed here.
 */
final class WireDocument {
    private final List<Field> fields = new ArrayList<>();

    /** The value is a {@code Long} or a {@code byte[]}. */
    private record Field(String name, Object value) {}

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
        Encoder out = new Encoder();
        for (Field field : fields) {
            byte[] name = field.name().getBytes(UTF_8);
            putLittleEndian(out, BinaryWireCode.FIELD_NAME0 + name.length, 1);
            out.raw(name, 0, name.length);
            if (field.value() instanceof byte[] bytes) putArray(out, bytes);
            else putCoded(out, BinaryWireCode.INT64, (Long) field.value(), Long.BYTES);
        }
        return out.toArray();
    }

    private static void putArray(Encoder out, byte[] bytes) {
        int length = bytes.length + 1;
        if (length < 1 << Byte.SIZE) putCoded(out, BinaryWireCode.BYTES_LENGTH8, length, Byte.BYTES);
        else if (length < 1 << Short.SIZE) putCoded(out, BinaryWireCode.BYTES_LENGTH16, length, Short.BYTES);
        else putCoded(out, BinaryWireCode.BYTES_LENGTH32, length, Integer.BYTES);
        putLittleEndian(out, BinaryWireCode.U8_ARRAY, 1);
        out.raw(bytes, 0, bytes.length);
    }

    private static void putCoded(Encoder out, int code, long value, int size) {
        putLittleEndian(out, code, 1);
        putLittleEndian(out, value, size);
    }

    private static void putLittleEndian(Encoder out, long value, int size) {
        out.raw(Layout.buffer(Long.BYTES).putLong(value).array(), 0, size);
    }

    /** The same document, written by the library. */
    byte[] throughWire() {
        return Library.write(fields);
    }

    /** A class of its own, so that only a run that uses Wire loads it. */
    private static final class Library {
        static {
            System.getProperties().putIfAbsent("chronicle.announcer.disable", "true");
            System.getProperties().putIfAbsent("chronicle.analytics.disable", "true");
        }

        static byte[] write(List<Field> fields) {
            Bytes<byte[]> bytes = Bytes.allocateElasticOnHeap();
            Wire wire = new BinaryWire(bytes);
            for (Field field : fields) {
                if (field.value() instanceof Long number)
                    wire.write(field.name()).fixedInt64(number);
                else wire.write(field.name()).bytes((byte[]) field.value());
            }
            return bytes.toByteArray();
        }
    }

    static WireDocument parse(byte[] content) {
        WireDocument document = new WireDocument();
        ByteBuffer in = ByteBuffer.wrap(content).order(ByteOrder.LITTLE_ENDIAN);
        try {
            while (in.hasRemaining()) {
                int code = Byte.toUnsignedInt(in.get());
                if (code < BinaryWireCode.FIELD_NAME0 || code > BinaryWireCode.FIELD_NAME31)
                    throw new IllegalArgumentException("no field name");
                document.fields.add(new Field(
                        new String(take(in, code - BinaryWireCode.FIELD_NAME0), UTF_8), value(in)));
            }
        } catch (IllegalArgumentException | BufferUnderflowException e) {
            throw new TraceException(
                    "the trace is damaged: its header, index or edit history cannot be read; copy it again", e);
        }
        return document;
    }

    private static Object value(ByteBuffer in) {
        int code = Byte.toUnsignedInt(in.get());
        if (code == BinaryWireCode.INT64) return in.getLong();
        int length = switch (code) {
            case BinaryWireCode.BYTES_LENGTH8 -> Byte.toUnsignedInt(in.get());
            case BinaryWireCode.BYTES_LENGTH16 -> Short.toUnsignedInt(in.getShort());
            case BinaryWireCode.BYTES_LENGTH32 -> in.getInt();
            default -> 0;
        };
        if (length < 1 || Byte.toUnsignedInt(in.get()) != BinaryWireCode.U8_ARRAY)
            throw new IllegalArgumentException("no byte array");
        return take(in, length - 1);
    }

    private static byte[] take(ByteBuffer in, int length) {
        if (length > in.remaining()) throw new BufferUnderflowException();
        byte[] bytes = new byte[length];
        in.get(bytes);
        return bytes;
    }
}
