package dev.vkreel.analyzer.remap.older;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.table.Members;
import java.lang.reflect.ParameterizedType;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Copies between Vulkan's records by the names of their members, which is how newer structs relate to older ones. */
final class Records {
    private Records() {}

    /** A record of an older type with the members that it shares with a newer one, all the way down. */
    static <T> T convert(Class<T> type, Object source) {
        if (type.isInstance(source)) return type.cast(source);
        Map<String, @Nullable Object> values = new HashMap<>();
        for (Members.Member member : Members.of(type)) {
            for (Members.Member given : Members.of(source.getClass())) {
                if (given.name().equals(member.name())) values.put(member.name(), value(member, given.get(source)));
            }
        }
        return Members.with(type, Members.zero(type), values);
    }

    private static @Nullable Object value(Members.Member member, @Nullable Object given) {
        if (given instanceof List<?> list
                && member.accessor().getGenericReturnType() instanceof ParameterizedType listType
                && listType.getActualTypeArguments()[0] instanceof Class<?> element)
            return list.stream().map(item -> convert(element, item)).toList();
        return given instanceof Struct ? convert(member.type(), given) : given instanceof Chain ? Chain.EMPTY : given;
    }

    /** The first struct in any chain of a record or of its parts, or null. */
    static @Nullable Chained firstChained(@Nullable Object value) {
        if (value instanceof Chain chain)
            return chain.isEmpty() ? null : chain.structs().getFirst();
        Stream<?> parts = value instanceof List<?> list
                ? list.stream()
                : value instanceof Struct || value instanceof Call
                        ? Members.of(value.getClass()).stream().map(member -> member.get(value))
                        : Stream.empty();
        return parts.map(Records::firstChained)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }
}
