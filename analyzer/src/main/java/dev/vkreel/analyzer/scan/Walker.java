package dev.vkreel.analyzer.scan;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.feature.AddedValue;
import dev.vkreel.vulkan.feature.Provider;
import dev.vkreel.vulkan.feature.Spellings;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.table.Members;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.lang.reflect.ParameterizedType;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Visits a call and the structs and values in it. It plans each type once and leaves out the members that nothing
 * listens to, so that a plain draw costs an array lookup.
 */
final class Walker {
    /** Masks of stages may hold bits of any extension, and the other types describe rather than ask. */
    private static final Set<String> UNWATCHED =
            Set.of("VkShaderStageFlags", "VkStructureType", "VkResult", "VkObjectType", "VkDebugReportObjectTypeEXT");

    private final Scan scan;
    /** By the name of the struct or command. */
    private final Map<String, List<Consumer<Object>>> listeners = new HashMap<>();

    private final Map<Class<?>, UnaryOperator<Object>> effective = new HashMap<>();
    private final Map<Class<?>, Plan> plans = new HashMap<>();
    private final Map<String, Values> values = new HashMap<>();
    private final Map<Command, Plan> byCommand = new EnumMap<>(Command.class);
    private String owner = "";
    private String member = "";

    private record Plan(
            String name,
            @Nullable ApiItem item,
            @Nullable ApiItem inertItem,
            @Nullable UnaryOperator<Object> effective,
            List<Consumer<Object>> listeners,
            List<Slot> slots) {}

    /** A member worth a look: symbolic values, or else structs. */
    private record Slot(Members.Member member, @Nullable Values values) {}

    Walker(Scan scan) {
        this.scan = scan;
    }

    <T> void on(Class<T> type, Consumer<T> listener) {
        listeners
                .computeIfAbsent(
                        (Call.class.isAssignableFrom(type) ? "vk" : "") + type.getSimpleName(), _ -> new ArrayList<>())
                .add(value -> listener.accept(type.cast(value)));
    }

    void on(Command command, Consumer<Object> listener) {
        listeners
                .computeIfAbsent(command.canonical().name(), _ -> new ArrayList<>())
                .add(listener);
    }

    <T> void ignoring(Class<T> type, UnaryOperator<T> change) {
        effective.put(type, value -> change.apply(type.cast(value)));
    }

    Values values(String cType) {
        return values.computeIfAbsent(AddedValue.typeName(cType), type -> new Values(scan, type));
    }

    /** The struct or command being visited, as VUIDs name it. */
    String owner() {
        return owner;
    }

    String member() {
        return member;
    }

    void walk(Call call) {
        Plan plan = byCommand.get(call.command());
        if (plan == null) {
            Command command = call.command();
            Set<Provider> providers = new LinkedHashSet<>(Provider.of(command.name()));
            // Where the command became core, a replay can call it by that name.
            Provider.of(command.canonical().name()).stream()
                    .filter(provider -> !provider.isExtension())
                    .forEach(providers::add);
            plan = plan(
                    call.getClass(),
                    command.canonical().name(),
                    item("it calls " + command, List.copyOf(providers), !Inert.isInert(command)),
                    null);
            byCommand.put(command, plan);
        }
        if (plan.item != null) scan.use(plan.item);
        visit(plan, call);
    }

    void walk(Struct struct) {
        visit(plan(struct.getClass()), struct);
    }

    private void visit(Plan plan, Object given) {
        Object value = plan.effective == null ? given : plan.effective.apply(given);
        for (int i = 0; i < plan.listeners.size(); i++) {
            owner = plan.name;
            plan.listeners.get(i).accept(value);
        }
        for (int i = 0; i < plan.slots.size(); i++) {
            Slot slot = plan.slots.get(i);
            Object content = slot.member.get(value);
            if (slot.values != null) {
                owner = plan.name;
                member = slot.member.name();
                see(slot.values, content);
            } else if (content instanceof List<?> structs) {
                Longs made = value instanceof Call call ? call.created() : Longs.EMPTY;
                for (int j = 0; j < structs.size(); j++) {
                    if (made.size() == structs.size()) scan.subject(made.get(j));
                    walk((Struct) structs.get(j));
                }
            } else if (content instanceof Chain chain) {
                for (Chained struct : chain) chained(struct);
            } else if (content instanceof Struct struct) {
                walk(struct);
            }
        }
    }

    private static void see(Values values, @Nullable Object content) {
        if (content instanceof Integer value) {
            values.see(Integer.toUnsignedLong(value));
        } else if (content instanceof Long value) {
            values.see(value);
        } else if (content instanceof Ints array) {
            for (int i = 0; i < array.size(); i++) values.see(Integer.toUnsignedLong(array.get(i)));
        }
    }

    private void chained(Chained struct) {
        if (struct instanceof UnknownStruct) {
            scan.device()
                    .blind(
                            "a struct of type " + struct.sType() + " is unknown to this vkreel",
                            scan.site(),
                            _ -> false);
            return;
        }
        Plan plan = plan(struct.getClass());
        ApiItem item = plan.item != null && Inert.isInert(struct) ? plan.inertItem : plan.item;
        if (item != null) scan.use(item);
        visit(plan, struct);
    }

    private Plan plan(Class<?> type) {
        Plan plan = plans.get(type);
        if (plan == null) {
            String name = type.getSimpleName();
            List<Provider> providers = Chained.class.isAssignableFrom(type) ? Spellings.providers(name) : List.of();
            plan = plan(
                    type,
                    name,
                    item("it chains " + name, providers, true),
                    item("it chains " + name, providers, false));
            plans.put(type, plan);
        }
        return plan;
    }

    private Plan plan(Class<?> type, String name, @Nullable ApiItem item, @Nullable ApiItem inertItem) {
        List<Slot> slots = new ArrayList<>();
        for (Members.Member each : Members.of(type)) {
            if (each.output() || UNWATCHED.contains(each.cType())) continue;
            Class<?> content = each.accessor().getGenericReturnType() instanceof ParameterizedType list
                    ? (Class<?>) list.getActualTypeArguments()[0]
                    : each.type();
            if (content == Chain.class || (Struct.class.isAssignableFrom(content) && matters(content)))
                slots.add(new Slot(each, null));
            else if (AddedValue.isSymbolic(each.cType()) && values(each.cType()).matter())
                slots.add(new Slot(each, values(each.cType())));
        }
        return new Plan(name, item, inertItem, effective.get(type), listeners.getOrDefault(name, List.of()), slots);
    }

    private boolean matters(Class<?> type) {
        if (!type.isRecord()) return false;
        Plan plan = plan(type);
        return !plan.listeners.isEmpty() || !plan.slots.isEmpty();
    }

    private @Nullable ApiItem item(String what, List<Provider> providers, boolean required) {
        boolean always = providers.isEmpty() || providers.getFirst().version() == VK_API_VERSION_1_0;
        return always ? null : new ApiItem(scan.nextId(), what, providers, required);
    }
}
