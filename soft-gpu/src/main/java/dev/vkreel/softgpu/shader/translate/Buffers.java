package dev.vkreel.softgpu.shader.translate;

import dev.vkreel.softgpu.shader.ir.Action;
import dev.vkreel.softgpu.shader.ir.Action.Field;
import dev.vkreel.softgpu.shader.ir.Builder;
import dev.vkreel.softgpu.shader.ir.Kind;
import dev.vkreel.softgpu.shader.ir.Node;
import dev.vkreel.softgpu.shader.ir.Operation;
import dev.vkreel.softgpu.shader.ir.Rate;
import dev.vkreel.softgpu.shader.translate.Value.Memory;
import dev.vkreel.spirv.Type;
import dev.vkreel.spirv.grammar.StorageClass;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Moves objects to and from memory, a scalar at a time, in any layout. */
final class Buffers {
    private final Context context;
    private final Builder b;
    /** What has been read from memory that is fixed for the draw: by handle, address and kind. */
    private final Map<List<Object>, Node> fixed = new HashMap<>();

    Buffers(Context context) {
        this.context = context;
        this.b = context.builder;
    }

    /** Whether other draws can see a storage class. */
    static boolean isVisible(int storageClass) {
        return storageClass != StorageClass.Private
                && storageClass != StorageClass.Workgroup
                && storageClass != StorageClass.Output;
    }

    List<Node> load(Memory pointer) {
        List<Kind> kinds = new ArrayList<>(context.shapes.kinds(pointer.type()));
        List<Field> fields = fields(pointer);
        probe(pointer, fields, false);
        for (int i = 0; i < kinds.size(); i++) {
            if (isHalf(kinds.get(i), fields.get(i))) {
                kinds.set(i, Kind.INT);
            }
        }
        Rate rate = Rate.of(pointer.handle(), pointer.address())
                .max(pointer.layout().readOnly() ? Rate.DRAW : Rate.UNIFORM);
        List<Node> nodes = new ArrayList<>();
        if (rate.isFixed()) {
            for (int i = 0; i < kinds.size(); i++) {
                nodes.add(loadFixed(pointer, fields.get(i), kinds.get(i)));
            }
        } else {
            nodes.addAll(b.call(
                    new Action.Load(fields),
                    List.of(b.mask().guard().lanes(), pointer.handle(), pointer.address()),
                    rate,
                    kinds));
        }
        for (int i = 0; i < kinds.size(); i++) {
            if (kinds.get(i) != context.shapes.kinds(pointer.type()).get(i)) {
                nodes.set(i, b.cast(Operation.FROM_HALF, Kind.FLOAT, nodes.get(i)));
            }
        }
        return nodes;
    }

    /** This runs for every draw, so it counts as an access only where every invocation would make it. */
    private Node loadFixed(Memory pointer, Field field, Kind kind) {
        Node address = b.add(pointer.address(), field.offset());
        return fixed.computeIfAbsent(List.of(pointer.handle(), address, kind, field.bytes()), _ -> {
            List<Node> operands = List.of(b.integer(b.mask() == b.root() ? -1 : 0), pointer.handle(), address);
            return b.call(new Action.Load(List.of(new Field(0, field.bytes()))), operands, Rate.DRAW, List.of(kind))
                    .getFirst();
        });
    }

    void store(Memory pointer, List<Node> nodes) {
        boolean visible = isVisible(pointer.storageClass());
        context.hasSideEffects |= visible;
        List<Field> fields = fields(pointer);
        probe(pointer, fields, true);
        List<Node> operands = new ArrayList<>(List.of(
                visible ? context.writingLanes() : b.mask().guard().lanes(), pointer.handle(), pointer.address()));
        for (int i = 0; i < nodes.size(); i++) {
            Node node = visible ? b.canonical(nodes.get(i)) : nodes.get(i);
            operands.add(isHalf(node.kind(), fields.get(i)) ? b.cast(Operation.TO_HALF, Kind.INT, node) : node);
        }
        b.call(new Action.Store(fields), operands, Rate.VARYING, List.of());
    }

    private void probe(Memory pointer, List<Field> fields, boolean writes) {
        if (context.probes == null) {
            return;
        }
        int bytes = 0;
        for (Field field : fields) {
            bytes = Math.max(bytes, field.offset() + field.bytes());
        }
        context.probes.memory(pointer, bytes, writes);
    }

    private static boolean isHalf(Kind kind, Field field) {
        return kind == Kind.FLOAT && field.bytes() == Short.BYTES;
    }

    private List<Field> fields(Memory pointer) {
        List<Field> fields = new ArrayList<>(context.shapes.count(pointer.type()));
        collect(pointer.type(), pointer.layout(), 0, fields);
        context.spend(fields.size());
        return fields;
    }

    private void collect(Type type, Layout layout, int offset, List<Field> fields) {
        for (int i = 0; i < type.parts(); i++) {
            collect(type.part(i), layout.inside(type, i), offset + layout.offset(type, i, context.shapes), fields);
        }
        if (type.parts() == 0) {
            List<Kind> kinds = context.shapes.kinds(type);
            for (int i = 0; i < kinds.size(); i++) {
                int bytes = type instanceof Type.Scalar || kinds.get(i).isWide() ? Layout.bytes(type) : Integer.BYTES;
                fields.add(new Field(offset + i * bytes, bytes));
            }
        }
    }
}
