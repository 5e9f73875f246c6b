package dev.vkreel.vulkan.codec;

import dev.vkreel.vulkan.call.Call;
import dev.vkreel.vulkan.value.Bytes;

/** Visits or replaces every handle of a call, however deep it lies. Null handles are left out. */
public final class Handles {
    private Handles() {}

    public interface Visitor {
        void visit(int objectType, Origin origin, long handle);
    }

    public interface Mapping {
        long map(int objectType, Origin origin, long handle);
    }

    public static void forEach(Call call, Visitor visitor) {
        call.write(new Encoder() {
            @Override
            public void handle(int objectType, Origin origin, long handle) {
                if (handle != 0) visitor.visit(objectType, origin, handle);
            }

            @Override
            public void bytes(Bytes data) {}
        });
    }

    public static Call map(Call call, Mapping mapping) {
        Encoder out = new Encoder() {
            @Override
            public void handle(int objectType, Origin origin, long handle) {
                u64(handle == 0 ? 0 : mapping.map(objectType, origin, handle));
            }
        };
        call.write(out);
        Decoder in = new Decoder();
        in.reset(out.array(), 0, out.size());
        return call.command().read(in);
    }
}
