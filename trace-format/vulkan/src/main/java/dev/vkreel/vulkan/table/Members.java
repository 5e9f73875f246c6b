package dev.vkreel.vulkan.table;

import dev.vkreel.vulkan.value.CType;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reaches the components of any generated record by name, for code that treats all structs or calls alike. */
public final class Members {
    private static final ClassValue<List<Member>> MEMBERS = new ClassValue<>() {
        @Override
        protected List<Member> computeValue(Class<?> type) {
            List<Member> members = new ArrayList<>();
            for (RecordComponent component : type.getRecordComponents()) {
                CType c = component.getAnnotation(CType.class);
                if (c != null)
                    members.add(
                            new Member(component.getName(), c.value(), c.count(), c.output(), component.getAccessor()));
            }
            return List.copyOf(members);
        }
    };

    private Members() {}

    /** A member or parameter. */
    public static final class Member {
        /**
         * A method handle takes as long to make as this many native reflective calls, which is how the vkreel command has
         * its JVM reflect. Most members are read only once or twice.
         */
        private static final int OFTEN = 5000;

        private final String name;
        private final String cType;
        private final String count;
        private final boolean output;
        private final Method accessor;
        private int readings;
        private @Nullable MethodHandle handle;

        private Member(String name, String cType, String count, boolean output, Method accessor) {
            this.name = name;
            this.cType = cType;
            this.count = count;
            this.output = output;
            this.accessor = accessor;
        }

        public String name() {
            return name;
        }

        /** Its C type, without pointers. */
        public String cType() {
            return cType;
        }

        /** The C member that holds this array's size and is no component, or empty. */
        public String count() {
            return count;
        }

        public boolean output() {
            return output;
        }

        public Method accessor() {
            return accessor;
        }

        public Class<?> type() {
            return accessor.getReturnType();
        }

        public @Nullable Object get(Object owner) {
            try {
                MethodHandle quick = handle;
                if (quick != null) return (Object) quick.invokeExact(owner);
                if (++readings > OFTEN)
                    handle = MethodHandles.publicLookup().unreflect(accessor).asType(MethodType.genericMethodType(1));
                return accessor.invoke(owner);
            } catch (Error e) {
                throw e;
            } catch (Throwable e) {
                throw new IllegalArgumentException(owner.getClass().getSimpleName() + " has no " + name, e);
            }
        }
    }

    public static List<Member> of(Class<?> recordType) {
        return MEMBERS.get(recordType);
    }

    /** The names of a record's booleans that are true. It reads no annotations, which are slow to start with. */
    public static List<String> setFlags(Object record) {
        List<String> names = new ArrayList<>();
        for (RecordComponent component : record.getClass().getRecordComponents()) {
            Member member = new Member(component.getName(), "", "", false, component.getAccessor());
            if (member.get(record) instanceof Boolean set && set) names.add(member.name());
        }
        return names;
    }

    /** A copy of a record with other values for the named components. */
    public static <T> T with(Class<T> type, T original, Map<String, ? extends @Nullable Object> values) {
        RecordComponent[] components = type.getRecordComponents();
        Class<?>[] types = new Class<?>[components.length];
        @Nullable Object[] arguments = new Object[components.length];
        try {
            for (int i = 0; i < components.length; i++) {
                String name = components[i].getName();
                types[i] = components[i].getType();
                arguments[i] = values.containsKey(name)
                        ? values.get(name)
                        : components[i].getAccessor().invoke(original);
            }
            return type.getConstructor(types).newInstance(arguments);
        } catch (ReflectiveOperationException e) {
            throw new IllegalArgumentException("cannot make a " + type.getSimpleName() + " with " + values, e);
        }
    }

    /** The record whose members are all zero. */
    public static <T> T zero(Class<T> type) {
        try {
            return type.cast(type.getField("ZERO").get(null));
        } catch (ReflectiveOperationException e) {
            throw new IllegalArgumentException(type.getSimpleName() + " is not a generated record", e);
        }
    }
}
