package dev.vkreel.cli.output;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.vkreel.vulkan.call.Call;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.table.EnumNames;
import dev.vkreel.vulkan.table.Members;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Floats;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.io.IOException;
import java.math.BigInteger;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A call's arguments as people know them from C: with counts, {@code sType}s and symbolic enums. */
public record Arguments(
        SequencedMap<String, @Nullable Object> values,
        @Nullable Object result) {
    /** Data up to this size is shown; push constants always fit. */
    private static final int SHOWN_BYTES = 256;

    /** The name of an enum value or of flags. Unlike a string, it is not quoted in text. */
    private record Symbol(String name) {}

    public static Arguments of(Call call) {
        SequencedMap<String, @Nullable Object> values = members(call);
        Object result = values.containsKey("result") ? values.remove("result") : values.remove("returnValue");
        return new Arguments(values, result);
    }

    /** As in {@code vertexCount=3, pInfo={...}}. */
    public String text() {
        String text = text(values);
        return text.substring(1, text.length() - 1);
    }

    /** The result's name or number, or empty for a command that returns nothing. */
    public String resultText() {
        return result == null ? "" : text(result);
    }

    public void write(JsonGenerator json) throws IOException {
        write(json, values);
    }

    private static SequencedMap<String, @Nullable Object> members(Object owner) {
        SequencedMap<String, @Nullable Object> values = new LinkedHashMap<>();
        if (owner instanceof Chained chained) values.put("sType", number("VkStructureType", chained.sType()));
        else if (owner instanceof Extensible head) values.put("sType", number("VkStructureType", head.sType()));
        if (owner instanceof UnknownStruct) values.put("unknown", true);
        for (Members.Member member : Members.of(owner.getClass())) {
            Object raw = member.get(owner);
            Object value = value(member.cType(), raw);
            if (!member.count().isEmpty())
                values.put(
                        member.count(),
                        raw instanceof Bytes data ? data.size() : value instanceof List<?> list ? list.size() : 0);
            if (!(raw instanceof Chain chain && chain.isEmpty())) values.put(member.name(), value);
        }
        return values;
    }

    private static @Nullable Object value(String type, @Nullable Object value) {
        return switch (value) {
            case null -> null;
            case Integer number -> number(type, number);
            case Long number ->
                EnumNames.isSymbolic(type)
                        ? new Symbol(EnumNames.of(type, number))
                        : number >= 0 || type.equals("int64_t")
                                ? number
                                : new BigInteger(Long.toUnsignedString(number));
            case Ints ints ->
                ints.stream().mapToObj(element -> number(type, element)).toList();
            case Longs longs ->
                longs.stream().mapToObj(element -> value(type, element)).toList();
            case Floats floats ->
                IntStream.range(0, floats.size()).mapToObj(floats::get).toList();
            case Bytes data ->
                new Symbol(
                        data.size() <= SHOWN_BYTES && !data.isEmpty()
                                ? HexFormat.of().formatHex(data.toArray())
                                : data.toString());
            case Chain chain -> value(type, chain.structs());
            case List<?> list ->
                list.stream().map(element -> value(type, element)).toList();
            case VkClearValue clear -> clearValue(clear.words());
            case VkClearColorValue clear -> clearValue(clear.words());
            case Struct struct -> members(struct);
            default -> value;
        };
    }

    private static Object number(String type, int number) {
        if (EnumNames.isSymbolic(type)) return new Symbol(EnumNames.of(type, number));
        if (type.equals("VkBool32")) return number != 0;
        return type.equals("int32_t") || type.equals("int") ? number : Integer.toUnsignedLong(number);
    }

    /** Which member of the union is live depends on a format elsewhere, so both readings are shown. */
    private static Object clearValue(Ints words) {
        Map<String, Object> readings = new LinkedHashMap<>();
        readings.put("float32", words.stream().mapToObj(Float::intBitsToFloat).toList());
        readings.put("uint32", words.stream().mapToObj(Integer::toUnsignedLong).toList());
        return readings;
    }

    private static String text(@Nullable Object value) {
        return switch (value) {
            case null -> "NULL";
            case Symbol symbol -> symbol.name();
            case String text -> '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
            case List<?> list ->
                "[" + String.join(", ", list.stream().map(Arguments::text).toList()) + "]";
            case Map<?, ?> map ->
                "{"
                        + String.join(
                                ", ",
                                map.entrySet().stream()
                                        .map(entry -> entry.getKey() + "=" + text(entry.getValue()))
                                        .toList())
                        + "}";
            default -> value.toString();
        };
    }

    private static void write(JsonGenerator json, @Nullable Object value) throws IOException {
        switch (value) {
            case Symbol symbol -> json.writeString(symbol.name());
            case List<?> list -> {
                json.writeStartArray();
                for (Object element : list) write(json, element);
                json.writeEndArray();
            }
            case Map<?, ?> map -> {
                json.writeStartObject();
                for (Map.Entry<?, ?> entry : map.entrySet()) {
                    json.writeFieldName(String.valueOf(entry.getKey()));
                    write(json, entry.getValue());
                }
                json.writeEndObject();
            }
            case null, default -> json.writeObject(value);
        }
    }
}
