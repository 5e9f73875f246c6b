package dev.vkreel.vulkan.profile;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.feature.ApiVersion;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.table.EnumNames;
import dev.vkreel.vulkan.table.Members;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Floats;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.io.IOException;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Writes devices as Vulkan Profiles JSON. */
public final class ProfileWriter {
    private final JsonGenerator json;

    private ProfileWriter(JsonGenerator json) {
        this.json = json;
    }

    /** Writes the fields of a document with one profile for each device. */
    public static void write(JsonGenerator json, List<DeviceDescription> devices) throws IOException {
        Map<String, DeviceDescription> named = new LinkedHashMap<>();
        for (DeviceDescription device : devices) {
            String plain = device.name().replaceAll("[^A-Za-z0-9]+", "_").replaceAll("^_|_$", "");
            String name = "VP_VKREEL_" + (plain.isEmpty() ? "device" : plain);
            named.put(named.containsKey(name) ? name + "_" + named.size() : name, device);
        }
        json.writeStringField("$schema", "https://schema.khronos.org/vulkan/profiles-0.8-latest.json");
        json.writeObjectFieldStart("capabilities");
        for (Map.Entry<String, DeviceDescription> each : named.entrySet())
            new ProfileWriter(json).capabilities(named.size() == 1 ? "device" : each.getKey(), each.getValue());
        json.writeEndObject();
        json.writeObjectFieldStart("profiles");
        for (Map.Entry<String, DeviceDescription> each : named.entrySet()) {
            json.writeObjectFieldStart(each.getKey());
            json.writeNumberField("version", 1);
            json.writeStringField(
                    "api-version", ApiVersion.fullText(each.getValue().apiVersion()));
            json.writeStringField("label", each.getValue().name());
            json.writeStringField("description", "Written by vkreel profile");
            json.writeArrayFieldStart("capabilities");
            json.writeString(named.size() == 1 ? "device" : each.getKey());
            json.writeEndArray();
            json.writeEndObject();
        }
        json.writeEndObject();
    }

    private void capabilities(String name, DeviceDescription device) throws IOException {
        json.writeObjectFieldStart(name);
        json.writeObjectFieldStart("extensions");
        for (VkExtensionProperties extension : device.extensions())
            json.writeNumberField(extension.extensionName(), extension.specVersion());
        json.writeEndObject();
        structs("features", device.features().features(), device.features().pNext());
        structs(
                "properties",
                device.properties().properties(),
                device.properties().pNext());
        json.writeObjectFieldStart("formats");
        for (Map.Entry<Integer, VkFormatProperties3> format : device.formats().entrySet()) {
            if (isNameless(format.getKey(), "VkFormat")) continue;
            VkFormatProperties3 wide = format.getValue();
            VkFormatProperties narrow = new VkFormatProperties(
                    narrow(wide.linearTilingFeatures()),
                    narrow(wide.optimalTilingFeatures()),
                    narrow(wide.bufferFeatures()));
            structs(EnumNames.of("VkFormat", format.getKey()), narrow, Chain.of(wide));
        }
        json.writeEndObject();
        json.writeArrayFieldStart("queueFamiliesProperties");
        // The schema allows no two alike.
        for (VkQueueFamilyProperties family : new LinkedHashSet<>(device.queueFamilies())) {
            json.writeStartObject();
            named(family);
            json.writeEndObject();
        }
        json.writeEndArray();
        json.writeEndObject();
    }

    private static int narrow(long features) {
        return (int) features & Integer.MAX_VALUE;
    }

    private void structs(String field, Struct first, Chain rest) throws IOException {
        json.writeObjectFieldStart(field);
        named(first);
        // The schema has no place for the members of this one.
        for (Chained struct : rest.without(VkPhysicalDeviceLayeredApiPropertiesListKHR.class)) named(struct);
        json.writeEndObject();
    }

    private void named(Struct struct) throws IOException {
        json.writeFieldName(struct.getClass().getSimpleName());
        value(struct, "");
    }

    private void value(@Nullable Object value, String cType) throws IOException {
        switch (value) {
            case Boolean flag -> json.writeBoolean(flag);
            case Float number -> json.writeNumber(number);
            case String text -> json.writeString(text);
            case Integer number ->
                number(
                        cType.equals("int32_t") || (EnumNames.isSymbolic(cType) && !cType.contains("Flags"))
                                ? number
                                : Integer.toUnsignedLong(number),
                        cType);
            case Long number -> number(number, cType);
            case Ints array -> array(array.stream().boxed().toList(), cType);
            case Longs array -> array(array.stream().boxed().toList(), cType);
            case Floats array ->
                array(IntStream.range(0, array.size()).mapToObj(array::get).toList(), cType);
            case Bytes array ->
                array(
                        IntStream.range(0, array.size())
                                .mapToObj(i -> Byte.toUnsignedInt(array.get(i)))
                                .toList(),
                        cType);
            case List<?> list -> array(list, cType);
            case Struct struct -> {
                json.writeStartObject();
                for (Members.Member member : Members.of(struct.getClass())) {
                    if (member.type() == Chain.class || isNameless(member.get(struct), member.cType())) continue;
                    json.writeFieldName(member.name());
                    value(member.get(struct), member.cType());
                }
                json.writeEndObject();
            }
            case null, default -> json.writeNull();
        }
    }

    /** The schema takes an enum by its name alone, and every member may be left out. */
    private static boolean isNameless(@Nullable Object value, String cType) {
        return value instanceof Integer number
                && EnumNames.isSymbolic(cType)
                && !cType.contains("Flags")
                && !EnumNames.of(cType, number).startsWith("VK_");
    }

    private void number(long number, String cType) throws IOException {
        if (cType.contains("Flags")) {
            List<String> names = number == 0
                    ? List.of()
                    : Arrays.stream(flagNames(cType, number))
                            .filter(name -> name.startsWith("VK_"))
                            .toList();
            array(names, "");
        } else if (EnumNames.isSymbolic(cType)) {
            json.writeString(EnumNames.of(cType, number));
        } else {
            json.writeNumber(
                    cType.startsWith("int")
                            ? BigInteger.valueOf(number)
                            : new BigInteger(Long.toUnsignedString(number)));
        }
    }

    private static String[] flagNames(String cType, long flags) {
        return BitSet.valueOf(new long[] {flags}).stream()
                .mapToObj(bit -> EnumNames.of(cType, 1L << bit))
                .toArray(String[]::new);
    }

    private void array(List<?> elements, String cType) throws IOException {
        json.writeStartArray();
        for (Object element : elements) value(element, cType);
        json.writeEndArray();
    }
}
