package dev.vkreel.analyzer.fit;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.scan.Inert;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.feature.AddedValue;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.feature.Provider;
import dev.vkreel.vulkan.feature.Spellings;
import dev.vkreel.vulkan.profile.Target;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.table.Members;
import dev.vkreel.vulkan.value.Ints;
import java.lang.reflect.ParameterizedType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Rewrites calls without the inert flags and structs, and the pipeline stages, that a target does not know. */
final class Stripper {
    private static final Map<String, Integer> STAGES = Map.of(
            "geometryShader", VK_PIPELINE_STAGE_GEOMETRY_SHADER_BIT,
            "tessellationShader",
                    VK_PIPELINE_STAGE_TESSELLATION_CONTROL_SHADER_BIT
                            | VK_PIPELINE_STAGE_TESSELLATION_EVALUATION_SHADER_BIT,
            "conditionalRendering", VK_PIPELINE_STAGE_CONDITIONAL_RENDERING_BIT_EXT,
            "transformFeedback", VK_PIPELINE_STAGE_TRANSFORM_FEEDBACK_BIT_EXT,
            "fragmentDensityMap", VK_PIPELINE_STAGE_FRAGMENT_DENSITY_PROCESS_BIT_EXT);

    private final Target target;
    private final Map<Class<?>, List<Slot>> plans = new HashMap<>();
    private final Map<String, Long> masks = new HashMap<>();
    private final Map<Class<?>, Boolean> unknownTypes = new HashMap<>();

    /** A member that holds structs, or else flags of which some must go. {@code instead} fills a mask that may not be empty. */
    private record Slot(Members.Member member, long lacking, long instead) {}

    Stripper(Target target) {
        this.target = target;
    }

    static boolean isStage(Feature feature) {
        return STAGES.containsKey(feature.name());
    }

    boolean lacks(List<Provider> providers) {
        return !providers.isEmpty()
                && providers.stream().noneMatch(provider -> target.has(provider) || provider.isLeftToReplay());
    }

    Call strip(Call call) {
        return (Call) record(call);
    }

    private Object record(Object value) {
        Map<String, Object> changes = null;
        for (Slot slot : plan(value.getClass())) {
            Object old = slot.member.get(value);
            Object changed = old == null ? null : slot.lacking != 0 ? flags(old, slot) : structs(old);
            if (changed != null) {
                if (changes == null) changes = new HashMap<>();
                changes.put(slot.member.name(), changed);
            }
        }
        return changes == null ? value : with(value.getClass(), value, changes);
    }

    static <T> T with(Class<T> type, Object value, Map<String, ?> changes) {
        return Members.with(type, type.cast(value), changes);
    }

    /** Null when nothing changes. */
    private static @Nullable Object flags(Object old, Slot slot) {
        Object changed = switch (old) {
            case Integer flags -> (int) kept(flags, slot);
            case Long flags -> kept(flags, slot);
            case Ints array ->
                Ints.wrap(array.stream().map(flags -> (int) kept(flags, slot)).toArray());
            default -> old;
        };
        return changed.equals(old) ? null : changed;
    }

    private static long kept(long flags, Slot slot) {
        long kept = flags & ~slot.lacking;
        return kept == 0 && flags != 0 ? slot.instead : kept;
    }

    /** Null when nothing changes. */
    private @Nullable Object structs(Object old) {
        List<?> before =
                old instanceof Chain chain ? chain.structs() : old instanceof List<?> list ? list : List.of(old);
        List<Object> after = new ArrayList<>();
        boolean changed = false;
        for (Object struct : before) {
            boolean dropped = old instanceof Chain && isUnknown(struct.getClass()) && Inert.isInert((Chained) struct);
            if (!dropped) after.add(record(struct));
            changed |= dropped || after.getLast() != struct;
        }
        if (!changed) return null;
        return old instanceof Chain
                ? new Chain(after.stream().map(Chained.class::cast).toList())
                : old instanceof List ? after : after.getFirst();
    }

    private boolean isUnknown(Class<?> type) {
        return unknownTypes.computeIfAbsent(type, _ -> lacks(Spellings.providers(type.getSimpleName())));
    }

    private List<Slot> plan(Class<?> type) {
        List<Slot> slots = plans.get(type);
        if (slots != null) return slots;
        slots = new ArrayList<>();
        for (Members.Member member : type.isRecord() ? Members.of(type) : List.<Members.Member>of()) {
            if (member.output()) continue;
            Class<?> content = member.accessor().getGenericReturnType() instanceof ParameterizedType list
                    ? (Class<?>) list.getActualTypeArguments()[0]
                    : member.type();
            String flags = AddedValue.typeName(member.cType());
            if (content == Chain.class
                    || (Struct.class.isAssignableFrom(content) && !plan(content).isEmpty()))
                slots.add(new Slot(member, 0, 0));
            else if (flags.contains("Flags") && masks.computeIfAbsent(flags, this::lackingBits) != 0)
                slots.add(new Slot(member, masks.get(flags), instead(flags)));
        }
        plans.put(type, slots);
        return slots;
    }

    private long lackingBits(String type) {
        long bits = 0;
        for (Map.Entry<Long, AddedValue> added : AddedValue.of(type).entrySet()) {
            if (Inert.isInertFlag(type, added.getKey())
                    && lacks(added.getValue().providers())) bits |= added.getKey();
        }
        if (type.startsWith("VkPipelineStageFlags")) {
            for (Map.Entry<String, Integer> stage : STAGES.entrySet())
                bits |= target.has(Feature.named(stage.getKey())) ? 0 : stage.getValue();
        }
        if (type.startsWith("VkBufferUsageFlags") && !target.has(Feature.named("bufferDeviceAddress")))
            bits |= VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT;
        if (type.startsWith("VkAccessFlags") && !target.has(Feature.named("transformFeedback")))
            bits |= VK_ACCESS_TRANSFORM_FEEDBACK_WRITE_BIT_EXT
                    | VK_ACCESS_TRANSFORM_FEEDBACK_COUNTER_READ_BIT_EXT
                    | VK_ACCESS_TRANSFORM_FEEDBACK_COUNTER_WRITE_BIT_EXT;
        return bits;
    }

    private static long instead(String type) {
        if (type.startsWith("VkPipelineStageFlags")) return VK_PIPELINE_STAGE_ALL_GRAPHICS_BIT;
        return type.startsWith("VkBufferUsageFlags") ? VK_BUFFER_USAGE_TRANSFER_DST_BIT : 0;
    }
}
