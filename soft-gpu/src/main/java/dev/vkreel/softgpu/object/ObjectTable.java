package dev.vkreel.softgpu.object;

import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.value.IdMap;
import dev.vkreel.vulkan.value.Longs;
import org.jspecify.annotations.Nullable;

/** The device's objects, by the ids that the caller gave them. */
public final class ObjectTable {
    private final IdMap<Object> objects = new IdMap<>();

    public void put(long id, Object object) {
        if (id == 0) throw new InvalidCall("the object that it makes has no handle");
        remove(id);
        objects.put(id, object);
    }

    public <T> T get(long id, Class<T> type) {
        T object = find(id, type);
        if (object == null) {
            throw new InvalidCall(
                    (id == 0 ? "VK_NULL_HANDLE" : "handle " + id) + " is no live " + type.getSimpleName());
        }
        return object;
    }

    /** Null unless the id names a live object of this type. */
    public <T> @Nullable T find(long id, Class<T> type) {
        Object object = objects.get(id);
        return type.isInstance(object) ? type.cast(object) : null;
    }

    public void remove(long id) {
        Object removed = objects.remove(id);
        if (removed instanceof Memory memory) memory.free();
        else if (removed instanceof Buffer buffer) buffer.destroy();
        else if (removed instanceof Pool pool) empty(pool);
    }

    public void empty(Pool pool) {
        for (long member : pool.members()) remove(member);
        pool.members().clear();
    }

    public void clear() {
        for (Object object : objects.values()) {
            if (object instanceof Memory memory) memory.free();
            else if (object instanceof Buffer buffer) buffer.destroy();
        }
    }

    public void free(long pool, Longs members) {
        for (long id : members.toArray()) {
            if (get(pool, Pool.class).members().remove(id)) remove(id);
        }
    }
}
